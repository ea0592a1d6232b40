import { DataHandler, parseXml } from "../../src/runtime/index.js";
import {
  attribute,
  choice,
  complexType,
  element,
  extension,
  MANY,
  OPTIONAL,
  rootOf,
  sequence,
} from "../support/contract.js";
import { strictAjv } from "../support/json-schema.js";
import { errorOf, valuesOf } from "./kit.js";

const viaText = (json) => JSON.parse(JSON.stringify(json));
const rootWith = async (items, more = "", options = {}) =>
  (await valuesOf(rootOf(sequence(items)) + more, options)).elements.root;
const restricted = (name, base, facets) =>
  `<xs:simpleType name="${name}"><xs:restriction base="${base}">${facets}</xs:restriction></xs:simpleType>`;

function expectTrip(root, value, json) {
  expect(viaText(root.toJson(value))).toEqual(json);
  expect(root.fromJson(json)).toEqual(value);
  expect(root.validate(value)).toEqual([]);
  const accepts = strictAjv().compile(root.jsonSchema());
  expect(accepts(json) || accepts.errors).toBe(true);
}

test.each([
  ["xs:long", {}, 9007199254740993n, "9007199254740993"],
  ["xs:long", { long: "number" }, 5, 5],
  ["xs:decimal", {}, "0.10", "0.10"],
  ["xs:decimal", { decimal: "number" }, 0.1 + 0.2, 0.1 + 0.2],
  ["xs:double", {}, -0, "-0"],
  ["xs:double", {}, -Infinity, "-INF"],
  ["xs:float", {}, NaN, "NaN"],
  ["xs:hexBinary", {}, Uint8Array.of(0, 255), "00FF"],
  [
    "xs:dateTime",
    { dateTime: "date" },
    new Date(5),
    "1970-01-01T00:00:00.005Z",
  ],
  [
    "xs:anyType",
    {},
    { $type: "xs:long", $value: 1n },
    { $type: "xs:long", $value: "1" },
  ],
  [
    "xs:decimal",
    { xsiType: "keep" },
    { $type: "xs:long", $value: 1n },
    { $type: "xs:long", $value: "1" },
  ],
])("%s with %j survives JSON text", async (type, options, v, json) => {
  expectTrip(
    await rootWith([element("v", type)], "", options),
    { v },
    { v: json },
  );
});

test.each([
  ["xs:long", {}, "5", 5n],
  ["xs:long", { long: "string" }, "5", "5"],
  ["xs:decimal", {}, "19.99", "19.99"],
  ["xs:decimal", {}, "1e-7", "0.0000001"],
  ["xs:int", {}, '"5"', 5],
])("%s with %j takes %s", async (type, options, text, v) => {
  const root = await rootWith([element("v", type)], "", options);
  expect(root.fromJson({ v: JSON.parse(text) })).toEqual({ v });
});

test.each([
  ["xs:long", {}, "9007199254740993", "may have lost digits"],
  ["xs:long", { long: "number" }, "9007199254740993", "may have lost digits"],
  ["xs:decimal", {}, "0.12345678901234567891", "may have lost digits"],
  [
    "xs:decimal",
    { decimal: "number" },
    '"0.12345678901234567891"',
    "cannot be kept exactly",
  ],
  ["xs:double", {}, "1e999", "JSON has no number Infinity"],
  ["xs:dateTime", { dateTime: "date" }, '"2026-01-01T00:00:00"', "no offset"],
  ["xs:long", {}, "1.5", "not a valid xs:long"],
  ["xs:int", {}, "3000000000", "at most 2147483647"],
  ["xs:string", {}, '"\\u0000"', "U+0000"],
  ["xs:string", {}, "null", "not nillable"],
])("%s with %j refuses %s", async (type, options, text, message) => {
  const root = await rootWith([element("v", type)], "", options);
  expect(errorOf(() => root.fromJson({ v: JSON.parse(text) })).issues).toEqual([
    { path: "root.v", message: expect.stringContaining(message) },
  ]);
});

test("every problem is found, and JSON Schema refuses each too", async () => {
  const root = await rootWith(
    [
      element("code", "t:Code"),
      element("few", "xs:int", 'maxOccurs="2"'),
      element("needed"),
      choice([element("a"), sequence([element("b"), element("c")])]),
      element("fixed", "xs:string", 'fixed="x"'),
    ],
    restricted("Code", "xs:string", '<xs:pattern value="[A-Z]{2}-\\d+"/>'),
  );
  const valid = { code: "AB-1", few: [1], needed: "", a: "", fixed: "x" };
  expectTrip(root, valid, valid);
  const flaws = [
    [{ code: "xAB-1" }, "root.code"],
    [{ fixed: "y" }, "root.fixed"],
    [{ other: 1 }, "root.other"],
    [{ needed: undefined }, "root.needed"],
    [{ few: [1, 2, 3] }, "root.few"],
    [{ b: "" }, "root"],
  ];
  const accepts = strictAjv().compile(root.jsonSchema());
  for (const [flaw] of flaws)
    expect(accepts(viaText({ ...valid, ...flaw }))).toBe(false);
  const bad = Object.assign({ ...valid }, ...flaws.map(([flaw]) => flaw));
  const error = errorOf(() => root.fromJson(bad));
  expect(error).toMatchObject({ code: "INVALID_VALUE", path: "root.code" });
  expect(error.issues.map((it) => it.path)).toEqual(flaws.map(([, at]) => at));
  expect(root.validate(bad)).toEqual(error.issues);
  expect(root.fromJson(bad, { validate: false })).toEqual(bad);
});

test("nil, mixed content, wildcards and awkward names survive", async () => {
  const root = await rootWith(
    [
      element("toString", "xs:long"),
      element("nil", "t:Tagged", 'nillable="true" maxOccurs="2"'),
      element("note", "t:Note"),
      `<xs:any namespace="##other" processContents="skip" ${MANY}/>`,
    ],
    complexType(
      "Tagged",
      sequence([element("x")]) + attribute("id", "xs:long"),
    ) +
      complexType(
        "Note",
        sequence([element("n", "xs:long", MANY)]),
        'mixed="true"',
      ),
  );
  const xml = '<o:p xmlns:o="urn:o">1</o:p>';
  expectTrip(
    root,
    {
      toString: 1n,
      nil: [null, { $nil: true, id: 2n }],
      note: { $content: ["a", { n: 3n }] },
      $any: [parseXml(xml)],
    },
    {
      toString: "1",
      nil: [null, { $nil: true, id: "2" }],
      note: { $content: ["a", { n: "3" }] },
      $any: [{ $xml: xml }],
    },
  );
});

test("a required array may not be empty", async () => {
  const root = await rootWith([
    element("v", "xs:int", 'maxOccurs="unbounded"'),
  ]);
  expect(root.validate({ v: [1] })).toEqual([]);
  for (const v of [[], null, undefined])
    expect(root.validate({ v })).toMatchObject([{ path: "root.v" }]);
});

test("__proto__ is a property like any other", async () => {
  const root = await rootWith([element("__proto__", "xs:long")]);
  const text = '{"__proto__":"1"}';
  const value = root.fromJson(JSON.parse(text));
  expect(Object.entries(value)).toEqual([["__proto__", 1n]]);
  expect(JSON.stringify(root.toJson(value))).toBe(text);
});

test("an identity constraint is a problem too", async () => {
  const { elements } = await valuesOf(
    `<xs:element name="root"><xs:complexType>${sequence([element("id", "xs:int", MANY)])}</xs:complexType>
      <xs:unique name="u"><xs:selector xpath="id"/><xs:field xpath="."/></xs:unique></xs:element>`,
  );
  expect(elements.root.validate({ id: [1, 2] })).toEqual([]);
  expect(elements.root.validate({ id: [1, 1] })).toHaveLength(1);
  expect(errorOf(() => elements.root.fromJson({ id: [1, "1"] })).path).toBe(
    "root",
  );
});

describe("an object that occurs again", () => {
  const NODE = complexType(
    "Node",
    sequence([
      element("left", "t:Node", OPTIONAL),
      element("right", "t:Node", OPTIONAL),
    ]),
  );
  let Node;
  beforeAll(async () => {
    ({ Node } = (await valuesOf(element("root", "t:Node") + NODE)).types);
  });

  test("is copied, as literal XML would", () => {
    const leaf = {};
    expectTrip(Node, { left: leaf, right: leaf }, { left: {}, right: {} });
  });

  test("is a reference in a cycle", () => {
    const value = { left: {} };
    value.left.right = value.left;
    const json = Node.toJson(value);
    expect(json).toEqual({ left: { right: { $ref: "#/left" } } });
    const { left } = Node.fromJson(json);
    expect(left.right).toBe(left);
    expect(Node.validate(value)).toEqual([
      { path: "Node.left.right", message: expect.stringContaining("itself") },
    ]);
  });

  test("cannot multiply a small input without bound", () => {
    const level = (path) =>
      path.length > 300
        ? {}
        : { left: level(`${path}/left`), right: { $ref: `${path}/left` } };
    const value = Node.fromJson(level("#"));
    expect(Node.validate(value)).toEqual([]);
    expect(JSON.stringify(Node.toJson(value)).length).toBeLessThan(5e6);
    expect(errorOf(() => Node.toXml(value, "n")).code).toBe("LIMIT_EXCEEDED");
  });

  test("endless depth is an issue, and no stack overflow", () => {
    let json = {};
    for (let i = 0; i < 50_000; i++) json = { left: json };
    expect(errorOf(() => Node.fromJson(json)).message).toMatch(/too deeply/);
    expect(errorOf(() => Node.toJson(json)).message).toMatch(/too deeply/);
    expect(Node.validate(json)).toHaveLength(1);
  });
});

test("a streamed DataHandler needs toJsonAsync", async () => {
  const root = await rootWith([element("v", "xs:base64Binary")], "", {
    binary: "data-handler",
  });
  const v = DataHandler.from(new Blob(["hi"], { type: "text/plain" }));
  expect(() => root.toJson({ v })).toThrow(/^root\.v: .*toJsonAsync/);
  const json = await root.toJsonAsync({ v });
  expect(json).toEqual({ v: { contentType: "text/plain", base64: "aGk=" } });
  expect(root.toJson(root.fromJson(json))).toEqual(json);
});

test("a class may keep its values in getters", async () => {
  const root = await rootWith([element("v", "xs:long")]);
  const value = new (class {
    get v() {
      return 1n;
    }
  })();
  expect([root.toJson(value), root.validate(value)]).toEqual([{ v: "1" }, []]);
});

test("is holds of a type and its descendants", async () => {
  const { types } = await valuesOf(
    element("root", "t:Payment") +
      complexType("Payment", sequence([element("sum", "xs:int")])) +
      complexType(
        "Card",
        extension("t:Payment", sequence([element("pin", "xs:int", OPTIONAL)])),
      ) +
      complexType("Visa", extension("t:Card", "")),
  );
  const values = [
    { sum: 1 },
    { sum: 1, pin: 2 },
    { $type: "Card", sum: 1 },
    { $type: "Visa", sum: 1 },
    { sum: "x" },
    null,
  ];
  expect(values.map(types.Payment.is)).toEqual([
    true,
    false,
    true,
    true,
    false,
    false,
  ]);
  expect(values.map(types.Card.is)).toEqual([
    false,
    true,
    true,
    true,
    false,
    false,
  ]);
  expectTrip(types.Payment, values[3], values[3]);
});
