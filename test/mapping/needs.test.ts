// Every test that runs a contract does so with only the parts that it names.
// These show that they suffice for all of it, and that few are named.
import fc from "fast-check";
import { Schema } from "../../src/runtime/binding/schema.js";
import { DescriptorTable } from "../../src/runtime/binding/type-table.js";
import { loadContract } from "../../src/contract/load.js";
import { everyPart, neededParts } from "../../src/toolbox/support.js";
import { roots, toSchema } from "../binding/random-schema.js";
import {
  attribute,
  element,
  rootKit,
  rootOf,
  sequence,
} from "../support/contract.js";
import { corpus, describeCorpus } from "../support/corpus.js";

const holding = (type) => rootOf(sequence([element("a", type)]));
const simple = (content) =>
  holding("t:S") + `<xs:simpleType name="S">${content}</xs:simpleType>`;
/** Every literal contract names `structure`. */
const named = ({ needs }) =>
  Object.keys(neededParts(needs)).filter((it) => it !== "structure");

/** Builds all that is otherwise built on first use. A missing part throws. */
function buildAll(contract, support = neededParts(contract.needs)) {
  const table = new DescriptorTable(contract.schema, support);
  for (const key of Object.keys(contract.schema.types)) {
    const type = table.byKey(key);
    if (type.kind === "complex") type.plan();
    if (type.kind === "array") type.item();
  }
  const schema = new Schema(contract.schema, support);
  for (const { descriptor } of contract.bindings) {
    for (const operation of Object.values(descriptor.operations)) {
      const { input, output, faults = [] } = operation;
      const encoded = operation.encoded && descriptor.soapVersion;
      for (const message of output ? [input, output] : [input]) {
        schema.body(message, encoded);
        table.struct(message.parts ?? []).plan();
        for (const header of message.headers ?? [])
          schema.element(header, encoded);
      }
      for (const { detail } of faults)
        if (detail) schema.element(detail, encoded);
    }
  }
}

test("strings, booleans and integers need no part", async () => {
  const types = ["token", "anyURI", "boolean", "long"];
  const { contract } = await rootKit(
    rootOf(sequence(types.map((it) => element(it, `xs:${it}`)))),
  );
  expect(named(contract)).toEqual([]);
  buildAll(contract);
});

test.each(
  [
    ["calendars", holding("xs:gYear")],
    ["dates", holding("xs:dateTime"), { dateTime: "date" }],
    ["durations", holding("xs:duration")],
    ["fractions", holding("xs:decimal")],
    ["qnames", holding("xs:QName")],
    ["binary", holding("xs:hexBinary")],
    ["lists", holding("xs:NMTOKENS")],
    ["lists", simple('<xs:list itemType="xs:int"/>')],
    ["unions", simple('<xs:union memberTypes="xs:int xs:boolean"/>')],
    [
      "enumerations",
      simple(
        '<xs:restriction base="xs:int"><xs:enumeration value="1"/></xs:restriction>',
      ),
    ],
    ["attributes", rootOf(attribute("a"))],
    ["attributes", rootOf("<xs:anyAttribute/>")],
    ["mixed", rootOf(sequence([element("a")]), 'mixed="true"')],
  ].map(([part, schema, options]) => ({ part, schema, options })),
)(
  "$part is named alone, and its absence is an error",
  async ({ part, schema, options }) => {
    const { contract } = await rootKit(schema, options);
    expect(named(contract)).toEqual([part]);
    buildAll(contract);
    expect(() =>
      buildAll(contract, { ...everyPart, [part]: undefined }),
    ).toThrow(/The generated tables refer to .* Generate them again/);
  },
);

test("an anyType takes built-in types that its contract never mentions", async () => {
  const kit = await rootKit(holding("xs:anyType"), { dateTime: "date" });
  for (const [type, $value] of [
    ["date", "2030-01-31"],
    ["dateTime", new Date(0)],
    ["duration", "P1D"],
    ["double", 0.5],
    ["QName", { namespace: "urn:t", localName: "a" }],
    ["base64Binary", new Uint8Array([1])],
    ["IDREFS", ["a", "b"]],
  ])
    kit.roundTrip({ a: { $type: `xs:${type}`, $value } });
});

test("the named parts suffice for random schemas", async () => {
  await fc.assert(
    fc.asyncProperty(roots, async (tree) => {
      const { contract } = await rootKit(toSchema(structuredClone(tree)));
      expect(() => buildAll(contract)).not.toThrow();
    }),
    { seed: 20, numRuns: 60 },
  );
});

describeCorpus("the named parts", () => {
  // These are slow to load.
  const largest = ["e-conomic", "virtualbox", "vmware-vim25"];

  test("suffice for vendors' contracts", async () => {
    for (const { name, wsdl, catalogs } of corpus) {
      if (largest.includes(name)) continue;
      const { contract } = await loadContract(wsdl, {
        catalogs,
        offline: true,
      });
      expect(() => buildAll(contract)).not.toThrow();
    }
  }, 240_000);
});
