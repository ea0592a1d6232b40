// The short cut to XML text must give the bytes and the errors of the general writer.
import fc from "fast-check";
import { loadContract } from "../../src/contract/load.js";
import { Schema } from "../../src/runtime/binding/schema.js";
import { clientLimits } from "../../src/runtime/core/limits.js";
import { XmlTextWriter } from "../../src/runtime/xml/text-writer.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { schemaOf, wsdlOf, XS } from "../support/contract.js";
import { corpus, describeCorpus } from "../support/corpus.js";

/** The short cut is not taken with a subclass. */
class GeneralWriter extends XmlTextWriter {}

function outcome(Writer, body, value, options = {}) {
  const { spelling, namespaces, ...rest } = options;
  const writer = new Writer(spelling);
  try {
    writer.startElement({ namespace: "urn:e", localName: "Body" }, namespaces);
    body.write(writer, value, {
      validate: false,
      limits: clientLimits,
      ...rest,
    });
    writer.endElement();
    return writer.toString();
  } catch (error) {
    return `${error.code} ${error.path} ${error.message}`;
  }
}

function expectSame(body, value, options) {
  const direct = outcome(XmlTextWriter, body, value, options);
  expect(direct).toBe(outcome(GeneralWriter, body, value, options));
  return direct;
}

const other = `<xs:schema ${XS} xmlns:t="urn:t" targetNamespace="urn:o" elementFormDefault="qualified">
  <xs:import namespace="urn:t"/>
  <xs:attribute name="mark" type="xs:string"/>
  <xs:complexType name="Far"><xs:complexContent><xs:extension base="t:Node">
    <xs:sequence><xs:element name="größe" type="xs:double" maxOccurs="2"/></xs:sequence>
  </xs:extension></xs:complexContent></xs:complexType></xs:schema>`;
const own = schemaOf(
  `<xs:import namespace="urn:o"/>
  <xs:complexType name="Money"><xs:simpleContent><xs:extension base="xs:decimal">
    <xs:attribute name="unit" type="xs:token" use="required"/></xs:extension></xs:simpleContent></xs:complexType>
  <xs:complexType name="Label"><xs:simpleContent><xs:extension base="xs:string">
    <xs:anyAttribute processContents="skip"/></xs:extension></xs:simpleContent></xs:complexType>
  <xs:complexType name="Empty"/>
  <xs:complexType name="Node"><xs:sequence>
      <xs:element name="name" type="xs:string" nillable="true"/>
      <xs:element name="cost" type="t:Money" minOccurs="0" nillable="true"/>
      <xs:element name="fee" type="t:Money" minOccurs="0" fixed="1.0"/>
      <xs:element name="label" type="t:Label" minOccurs="0" form="unqualified"/>
      <xs:choice minOccurs="0"><xs:element name="day" type="xs:date"/><xs:element name="none" type="t:Empty"/></xs:choice>
      <xs:element name="kind" type="xs:QName" minOccurs="0"/>
      <xs:element name="constructor" type="xs:int" minOccurs="0"/>
      <xs:element name="tag" type="xs:string" minOccurs="0" maxOccurs="unbounded" nillable="true"/>
      <xs:element name="node" type="t:Node" minOccurs="0" maxOccurs="unbounded"/>
    </xs:sequence>
    <xs:attribute name="id" type="xs:long"/><xs:attribute name="note" type="xs:string"/><xs:attribute ref="o:mark"/>
  </xs:complexType>
  <xs:complexType name="Near"><xs:complexContent><xs:extension base="t:Node">
    <xs:attribute name="rank" type="xs:int" use="required"/></xs:extension></xs:complexContent></xs:complexType>
  <xs:element name="root" type="t:Node"/>`,
  'elementFormDefault="qualified" xmlns:o="urn:o"',
);
const { contract } = await loadContract({ text: wsdlOf(own + other) });
const body = contractSchema(contract).body(
  contract.bindings[0].descriptor.operations.echo.input,
);

const text = fc.constantFrom(
  ...[
    "a",
    "",
    'a "b" <c> & \t\r\n',
    "Zürich 東京 🎁",
    "x".repeat(95),
    "é".repeat(3000),
  ],
);
const money = fc.record({
  unit: fc.constantFrom("EUR", "€", 'a"'),
  $value: fc.constantFrom("1.0", "1", "+1.00000000000000000000"),
});
const { node } = fc.letrec((tie) => ({
  node: fc
    .tuple(
      fc.constantFrom(
        {},
        {},
        { $type: "Node" },
        { $type: undefined },
        { $type: "Near", rank: 1 },
        { $type: "Far", größe: [0.5, 1e21] },
      ),
      fc.constantFrom({}, { day: "2024-02-29" }, { none: {} }),
      fc.record(
        {
          node: fc.oneof(
            { maxDepth: 3 },
            fc.constant([]),
            fc.array(tie("node"), { maxLength: 3 }),
          ),
          id: fc.constantFrom(
            1n,
            -5_000_000_007n,
            2n ** 31n,
            2n ** 53n - 1n,
            2n ** 62n,
          ),
          name: fc.option(text),
          note: text,
          mark: text,
          cost: fc.option(money),
          fee: money,
          label: fc.record(
            {
              $value: text,
              $attributes: fc.constant([
                { namespace: "urn:a", localName: "b", value: "c" },
              ]),
            },
            { requiredKeys: ["$value"] },
          ),
          kind: fc.record({
            namespace: fc.constantFrom("", "urn:o", "urn:q"),
            localName: fc.constant("q"),
          }),
          constructor: fc.constant(7),
          tag: fc.array(fc.option(text), { maxLength: 2 }),
        },
        { requiredKeys: ["name", "node"] },
      ),
    )
    .map(([type, branch, rest]) => ({ ...rest, ...branch, ...type })),
}));
const options = fc.record(
  {
    spelling: fc.constantFrom(
      ...[{ "urn:t": "" }, { "urn:t": "p", "urn:o": "" }, { "urn:o": "t" }].map(
        (prefixes) => ({ prefixes }),
      ),
    ),
    namespaces: fc.constantFrom(
      { "": "urn:e" },
      { t: "urn:o" },
      { z: "urn:t" },
    ),
    unchecked: fc.subarray(["required", "unknown", "spelling"]),
  },
  { requiredKeys: [] },
);

test("takes the short cut, and only with the plain writer", () => {
  const value = {
    name: "a",
    node: [{ name: "b", cost: { unit: "EUR", $value: "1" } }],
  };
  const start = XmlTextWriter.prototype.startElement;
  const started = (Writer) => {
    const names = [];
    function Watched() {
      const writer = new Writer();
      writer.startElement = (name, namespaces) => {
        names.push(name.localName);
        start.call(writer, name, namespaces);
      };
      return writer;
    }
    outcome(Watched, body, value);
    return names;
  };
  expect(started(XmlTextWriter)).toEqual(["Body", "root"]);
  expect(started(GeneralWriter)).toContain("cost");
});

test("valid values, under any prefixes", () => {
  fc.assert(
    fc.property(node, options, (value, options) => {
      expect(expectSame(body, value, options)).toMatch(/^</);
    }),
    { seed: 1, numRuns: 600 },
  );
});

function objectsIn(value) {
  if (typeof value !== "object" || value === null) return [];
  const inner = Object.values(value).flatMap(objectsIn);
  return Array.isArray(value) ? inner : [value, ...inner];
}

test("values with a flaw, or with properties that are not enumerable", () => {
  const key = fc.constantFrom(
    ...[
      "name",
      "id",
      "note",
      "mark",
      "cost",
      "unit",
      "$value",
      "day",
      "none",
      "tag",
      "node",
    ],
    ...["$type", "$nil", "$attributes", "rank", "Name"],
  );
  const given = fc.constantFrom(
    ...[
      undefined,
      null,
      true,
      1,
      1n,
      "",
      "x",
      "Node",
      "Money",
      "\x01",
      "\ud800",
      " a",
      {},
      [],
      [undefined],
      ["\0"],
      new Map(),
    ],
  );
  const edit = fc.tuple(fc.nat(), key, given, fc.boolean());
  const maxDepth = fc.constantFrom(2, 3, 100, 100, 100);
  fc.assert(
    fc.property(
      node,
      options,
      fc.array(edit, { maxLength: 2 }),
      maxDepth,
      (valid, options, edits, maxDepth) => {
        const value = structuredClone(valid);
        const objects = objectsIn(value);
        for (const [at, key, given, enumerable] of edits)
          Object.defineProperty(objects[at % objects.length], key, {
            value: given,
            enumerable,
            configurable: true,
          });
        expectSame(body, value, {
          ...options,
          limits: { ...clientLimits, maxDepth },
        });
      },
    ),
    { seed: 2, numRuns: 2500 },
  );
});

test("a name that XML forbids is refused only where it is written", () => {
  const optional = (element, type) => ({ element, type, min: 0 });
  const types = {
    A: { content: [optional("2nd", "xs:int"), optional("b", "B")] },
    B: { attributes: [{ attribute: "x y", type: "xs:int" }] },
    Root: { content: [optional("a", "A")] },
  };
  const schema = new Schema(
    { namespaces: {}, types },
    contractSchema(contract).support,
  );
  const body = schema.element({ element: "root", type: "Root" });
  expect(expectSame(body, { a: { b: {} } })).toContain("<a><b/></a>");
  expect(expectSame(body, { a: { "2nd": 1 } })).toMatch(
    /^INVALID_VALUE root.a.2nd /,
  );
  expect(expectSame(body, { a: { b: { "x y": 1 } } })).toMatch(
    /^INVALID_VALUE root.a.b.x y /,
  );
});

test("a wrapper of the writer sees each element", () => {
  const names = [];
  function Wrapper() {
    const wrapper = Object.create(new XmlTextWriter());
    wrapper.leaf = (name) => names.push(name.localName);
    return wrapper;
  }
  outcome(Wrapper, body, { name: "a", node: [{ name: "b", tag: ["c"] }] });
  expect(names).toEqual(["name", "name", "tag"]);
});

test("a message of many blocks", () => {
  const items = Array.from({ length: 4000 }, (_, index) => ({
    name: "é".repeat(index % 120),
    none: {},
    cost: { unit: "EUR", $value: "+1" },
  }));
  expect(expectSame(body, { name: "a", node: items }).length).toBeGreaterThan(
    500_000,
  );
});

describeCorpus("vendors' full samples", () => {
  const chosen = ["fedex-rate", "onvif-device", "paypal", "sap-byd"];
  const contracts = corpus.filter(
    ({ name }) => process.env.WSIMPORT_WHOLE_CORPUS || chosen.includes(name),
  );
  for (const { name, wsdl, catalogs } of contracts) {
    test(
      name,
      async () => {
        const { contract } = await loadContract(wsdl, {
          catalogs,
          offline: true,
        });
        const schema = contractSchema(contract);
        const builder = new SampleBuilder(contract.schema);
        const { operations } = contract.bindings[0].descriptor;
        for (const { input, output } of Object.values(operations).slice(
          0,
          25,
        )) {
          for (const message of output ? [input, output] : [input]) {
            const value = builder.body(message, { full: true, onInvalid() {} });
            expectSame(schema.body(message), value);
          }
        }
      },
      60_000,
    );
  }
});
