import { diffContracts } from "../../src/toolbox/diff.js";
import { envelopeFor } from "../../src/toolbox/envelope.js";
import { jsonText, parseJson } from "../../src/toolbox/json-text.js";
import { loadContract } from "../../src/contract/load.js";
import { MessageForm } from "../../src/toolbox/messages.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { ContractTypes } from "../../src/toolbox/types.js";
import { element, rootKit, rootOf, sequence } from "../support/contract.js";
import { corpus, describeCorpus } from "../support/corpus.js";

const XMIME =
  'xmlns:m="http://www.w3.org/2005/05/xmlmime" m:expectedContentTypes="image/png"';
const SIMPLE = `<xs:simpleType name="Longs"><xs:list itemType="xs:long"/></xs:simpleType>
  <xs:simpleType name="Either"><xs:union memberTypes="xs:long xs:boolean xs:date"/></xs:simpleType>`;

async function valueOf(type, more = "") {
  const kit = await rootKit(
    rootOf(sequence([element("v", type, more)])) + SIMPLE,
  );
  const { echo } = kit.contract.bindings[0].descriptor.operations;
  const form = new MessageForm(new ContractTypes(kit.contract), echo, "input");
  return {
    send: (json) =>
      kit
        .write(form.fromJson(parseJson(`{"v":${json}}`, "data")).body)
        .replace(/^<v[^>]*>|<\/v>$/g, ""),
    receive: async (xml) =>
      jsonText((await form.toJson({ body: kit.read(xml) })).v).replace(
        /\n */g,
        "",
      ),
  };
}

test.each([
  [
    "xs:long",
    "9223372036854775807",
    "9223372036854775807",
    '"9223372036854775807"',
  ],
  ["xs:integer", "1.2e30", `12${"0".repeat(29)}`, `"12${"0".repeat(29)}"`],
  ["xs:int", "5.0", "5", "5"],
  [
    "xs:decimal",
    "0.10000000000000000000010",
    "0.10000000000000000000010",
    '"0.10000000000000000000010"',
  ],
  ["xs:decimal", "-1.25E-7", "-0.000000125", '"-0.000000125"'],
  ["xs:double", '"-INF"', "-INF", '"-INF"'],
  ["xs:float", '"NaN"', "NaN", '"NaN"'],
  ["xs:double", "-0", "-0", "-0"],
  ["xs:base64Binary", '"AP8="', "AP8=", '"AP8="'],
  ["xs:hexBinary", '"00ff"', "00FF", '"00FF"'],
  [
    "t:Longs",
    '[9007199254740993,"1"]',
    "9007199254740993 1",
    '["9007199254740993","1"]',
  ],
  ["t:Either", "9007199254740993", "9007199254740993", '"9007199254740993"'],
  ["t:Either", "true", "true", "true"],
])("%s %s keeps its value", async (type, json, text, printed) => {
  const { send, receive } = await valueOf(type);
  expect(send(json)).toBe(text);
  expect(await receive(`<v>${text}</v>`)).toBe(printed);
  expect(send(printed)).toBe(text);
});

test.each([
  [
    "xs:long",
    "9223372036854775808",
    'root.v: "9223372036854775808" is not a valid xs:long',
  ],
  ["xs:int", "1.5", 'root.v: "1.5" is not a valid xs:int'],
  ["xs:double", "1e999", 'root.v: "1e999" is out of the range'],
  ["xs:decimal", "1e999999999", "too many digits"],
  ["xs:string", "7", "root.v: expected a string (xs:string), got the number 7"],
  ["xs:base64Binary", '"%"', "not a valid xs:base64Binary"],
  ["t:Longs", '[1,"x"]', "root.v: item 1:"],
  ["t:Either", "[]", "fits no member"],
  ["xs:anyType", '{"$xml":"<a>"}', "root.v: "],
  [
    "xs:anyType",
    '{"$ref":"#/nowhere"}',
    'root.v: "#/nowhere" points at no object',
  ],
  ["xs:int", '1,"__proto__":{}', "root.__proto__: is not a property here"],
])("%s refuses %s", async (type, json, message) => {
  const { send } = await valueOf(type);
  expect(() => send(json)).toThrow(message);
});

test("a DataHandler has its type", async () => {
  const { receive } = await valueOf("xs:base64Binary", XMIME);
  expect(JSON.parse(await receive("<v>AP8=</v>"))).toEqual({
    contentType: "image/png",
    base64: "AP8=",
  });
});

test("an anyType keeps its type, or its XML", async () => {
  const { send, receive } = await valueOf("xs:anyType");
  expect(send('{"$type":"xs:long","$value":9007199254740993}')).toBe(
    "9007199254740993",
  );
  expect(send(await receive("<v>a<b>&lt;</b></v>"))).toBe("a<b>&lt;</b>");
});

test("bad JSON is placed by line and column", () => {
  expect(() => parseJson('{\n  "a": 1\n  "b": 2 }', "order.json")).toThrow(
    /^order.json:3:3: error: This is not valid JSON/,
  );
  expect(() => parseJson('{"a":1,"a":2}', "x")).toThrow("Duplicate key");
});

const withoutPrefixes = (key, value) =>
  key === "prefix" || key === "namespaces"
    ? undefined
    : typeof value === "string"
      ? value.replace(/^ns\d+:/, "")
      : value;

async function expectSamplesSurvive(wsdl, catalogs = [], most = Infinity) {
  const { contract, model } = await loadContract(wsdl, {
    catalogs,
    offline: true,
  });
  expect(diffContracts(contract, contract).changes).toEqual([]);
  const [types, schema] = [
    new ContractTypes(contract),
    contractSchema(contract),
  ];
  const builder = new SampleBuilder(contract.schema, model.schemas);
  const [port] = contract.ports;
  for (const [name, operation] of Object.entries(
    port.binding.descriptor.operations,
  ).slice(0, most)) {
    for (const side of operation.output ? ["input", "output"] : ["input"]) {
      const form = new MessageForm(types, operation, side);
      const values = form.sample(
        builder,
        { full: true, maxValues: 200, onInvalid() {} },
        true,
      );
      const text = jsonText(await form.toJson(values));
      const again = form.fromJson(parseJson(text, name));
      expect(jsonText(await form.toJson(again))).toBe(text);
      const xml = (it) =>
        JSON.stringify(
          envelopeFor(schema, { port, operation }, side, it, false),
          withoutPrefixes,
        );
      expect(xml(again)).toBe(xml(values));
    }
  }
}

test.each(["samples/shapes", "encoded/library", "depot/depot"])(
  "samples of %s give the same XML after a trip through JSON",
  (name) => expectSamplesSurvive(`fixtures/${name}.wsdl`),
);

describeCorpus("vendors' samples survive a trip through JSON", () => {
  const all = process.env.WSIMPORT_THOROUGH;
  const some =
    /^(exchange-ews|jira|onvif-events|ihe-xdsb|metro-|salesforce-partner)/;
  for (const { name, wsdl, catalogs } of corpus.filter(
    (it) => all || some.test(it.name),
  ))
    test(name, () => expectSamplesSurvive(wsdl, catalogs, all ? Infinity : 10));
});
