import { readFileSync } from "node:fs";
import { diffContracts } from "../../src/toolbox/diff.js";
import { loadContract } from "../../src/contract/load.js";
import {
  attribute,
  choice,
  complexType,
  element,
  extension,
  MANY,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";

async function changes(before: string, after: string) {
  const [old, now] = await Promise.all(
    [before, after].map((text) => loadContract({ text })),
  );
  return diffContracts(old.contract, now.contract).changes;
}

/** The directions that break, where one type is both the request and the response. */
async function verdict(before: string, after: string) {
  const found = await changes(
    wsdlOf(schemaOf(before)),
    wsdlOf(schemaOf(after)),
  );
  const breaks = [...new Set(found.flatMap((it) => it.breaks))].sort();
  return breaks.length > 1 ? "both" : (breaks[0] ?? found[0]?.impact ?? "same");
}

const mirrored = { request: "response", response: "request" };
const [a, b, c] = ["a", "b", "c"].map((name) => element(name));
const content = (...items) => rootOf(sequence(items));
const all = (...items) => rootOf(`<xs:all>${items.join("")}</xs:all>`);
const simple = (inner) =>
  content(element("a", "t:S")) +
  `<xs:simpleType name="S">${inner}</xs:simpleType>`;
const facets = (base, values = {}) =>
  simple(
    `<xs:restriction base="xs:${base}">${Object.entries(values)
      .flatMap(([name, value]) =>
        [value].flat().map((it) => `<xs:${name} value="${it}"/>`),
      )
      .join("")}</xs:restriction>`,
  );
const typed = (type, more = "") => content(element("a", type, more));

describe("changes whose reverse breaks the other direction", () => {
  test.each([
    ["made optional", typed("xs:int"), typed("xs:int", OPTIONAL), "response"],
    [
      "made to repeat",
      typed("xs:int", OPTIONAL),
      typed("xs:int", MANY),
      "response",
    ],
    [
      "made nillable",
      typed("xs:int"),
      typed("xs:int", 'nillable="true"'),
      "response",
    ],
    ["fixed", typed("xs:int"), typed("xs:int", 'fixed="1"'), "request"],
    ["int to long", typed("xs:int"), typed("xs:long"), "response"],
    ["long to decimal", typed("xs:long"), typed("xs:decimal"), "response"],
    ["float to double", typed("xs:float"), typed("xs:double"), "response"],
    ["date to string", typed("xs:date"), typed("xs:string"), "response"],
    ["int to anyType", typed("xs:int"), typed("xs:anyType"), "response"],
    ["int to date", typed("xs:int"), typed("xs:date"), "both"],
    ["int to unsignedInt", typed("xs:int"), typed("xs:unsignedInt"), "both"],
    [
      "a value added",
      facets("string", { enumeration: ["x"] }),
      facets("string", { enumeration: ["x", "y"] }),
      "response",
    ],
    [
      "an enumeration set",
      facets("string"),
      facets("string", { enumeration: ["x"] }),
      "request",
    ],
    [
      "values respelled",
      facets("decimal", { enumeration: ["1.0"] }),
      facets("decimal", { enumeration: ["1"] }),
      "same",
    ],
    [
      "a limit that all values meet",
      facets("string", { enumeration: ["x"] }),
      facets("string", { enumeration: ["x"], maxLength: 3 }),
      "compatible",
    ],
    [
      "shorter",
      facets("string", { maxLength: 9 }),
      facets("string", { maxLength: 8 }),
      "request",
    ],
    [
      "length to a range",
      facets("string", { length: 2 }),
      facets("string", { minLength: 1, maxLength: 3 }),
      "response",
    ],
    [
      "a higher bound",
      facets("long", { maxInclusive: "9007199254740992" }),
      facets("long", { maxInclusive: "9007199254740993" }),
      "response",
    ],
    [
      "a bound opened",
      facets("decimal", { minInclusive: 0 }),
      facets("decimal", { minExclusive: 0 }),
      "request",
    ],
    [
      "a bound respelled",
      facets("int", { minInclusive: 1 }),
      facets("int", { minExclusive: 0 }),
      "compatible",
    ],
    [
      "a wider base within bounds",
      facets("int", { minInclusive: 0, maxInclusive: 9 }),
      facets("long", { minInclusive: 0, maxInclusive: 9 }),
      "code",
    ],
    [
      "a later date",
      facets("date", { minInclusive: "2020-01-01" }),
      facets("date", { minInclusive: "2021-01-01" }),
      "request",
    ],
    [
      "a pattern set",
      facets("string"),
      facets("string", { pattern: "a+" }),
      "request",
    ],
    [
      "a pattern's alternative",
      facets("string", { pattern: "a+" }),
      facets("string", { pattern: ["a+", "b+"] }),
      "response",
    ],
    [
      "another pattern",
      facets("string", { pattern: "a+" }),
      facets("string", { pattern: "b+" }),
      "both",
    ],
    [
      "a list's items",
      simple('<xs:list itemType="xs:int"/>'),
      simple('<xs:list itemType="xs:long"/>'),
      "response",
    ],
    [
      "a union's member",
      facets("int"),
      simple('<xs:union memberTypes="xs:int xs:date"/>'),
      "response",
    ],
    ["a sequence reordered", content(a, b), content(b, a), "both"],
    [
      "a choice reordered",
      content(choice([a, b])),
      content(choice([b, a])),
      "same",
    ],
    ["an xs:all reordered", all(a, b), all(b, a), "same"],
    ["a sequence to xs:all", content(a, b), all(a, b), "response"],
    [
      "a branch added",
      content(choice([a, b])),
      content(choice([a, b, c])),
      "response",
    ],
    [
      "a choice made optional",
      content(choice([a, b])),
      content(choice([a, b], OPTIONAL)),
      "response",
    ],
    [
      "options made exclusive",
      content(
        element("a", "xs:string", OPTIONAL),
        element("b", "xs:string", OPTIONAL),
      ),
      content(choice([a, b], OPTIONAL)),
      "request",
    ],
    [
      "options tied together",
      content(
        element("a", "xs:string", OPTIONAL),
        element("b", "xs:string", OPTIONAL),
      ),
      content(sequence([a, b], OPTIONAL)),
      "request",
    ],
    ["a needless group", content(a, b), content(sequence([a]), b), "same"],
    [
      "an attribute made required",
      rootOf(attribute("x")),
      rootOf(attribute("x", "xs:string", 'use="required"')),
      "request",
    ],
    [
      "an element qualified",
      typed("xs:int"),
      typed("xs:int", 'form="qualified"'),
      "both",
    ],
  ])("%s", async (_, before, after, expected) => {
    expect(await verdict(before, after)).toBe(expected);
    expect(await verdict(after, before)).toBe(mirrored[expected] ?? expected);
  });
});

test.each([
  [
    "an optional element",
    content(a),
    content(a, element("b", "xs:int", OPTIONAL)),
    "compatible",
    "request",
  ],
  ["a required element", content(a), content(a, b), "request", "both"],
  [
    "an optional attribute",
    rootOf(""),
    rootOf(attribute("x")),
    "compatible",
    "request",
  ],
  [
    "a wildcard",
    content(a),
    content(a, `<xs:any namespace="##other" ${MANY}/>`),
    "compatible",
    "request",
  ],
])("adding and removing %s", async (_, before, after, added, removed) => {
  expect(await verdict(before, after)).toBe(added);
  expect(await verdict(after, before)).toBe(removed);
});

describe("recursive and derived types", () => {
  const tree = (name, leaf) =>
    typed(`t:${name}`) +
    complexType(
      name,
      sequence([element("leaf", leaf), element("child", `t:${name}`, MANY)]),
    );
  const family = (base, ...names) =>
    typed("t:Base") +
    complexType("Base", sequence(base)) +
    names
      .map((name) => complexType(name, extension("t:Base", sequence([c]))))
      .join("");
  const summary = async (before, after) =>
    (await changes(wsdlOf(schemaOf(before)), wsdlOf(schemaOf(after)))).map(
      (it) => `${it.impact} ${it.kind} ${it.place} ${it.breaks}`,
    );

  test("a renamed type breaks only code, and changes inside it are still found", async () => {
    expect(
      await summary(tree("Node", "xs:int"), tree("Tree", "xs:int")),
    ).toEqual(["code rename Node "]);
    expect(
      await summary(tree("Node", "xs:int"), tree("Tree", "xs:short")),
    ).toEqual(["breaking type Tree.leaf request", "code rename Node "]);
  });

  test("a derived type's name is on the wire", async () => {
    expect(await summary(family([a], "Cat"), family([a], "Dog"))).toEqual([
      "breaking derived-type Cat request",
      "breaking derived-type Dog response",
    ]);
  });

  test("a change in a base is reported once", async () => {
    expect(
      await summary(family([a], "Cat", "Dog"), family([a, b], "Cat", "Dog")),
    ).toEqual(["breaking element Base.b request"]);
  });

  test("a type that no operation uses breaks no client", async () => {
    const unused = (...items) =>
      content(a) + complexType("Spare", sequence(items));
    expect(await summary(unused(a, b), unused(a))).toEqual([
      "code element Spare.b ",
    ]);
  });
});

describe("ports and operations", () => {
  const shop = readFileSync("examples/shop/shop.wsdl", "utf8");
  test.each([
    [
      'soapAction="urn:example:shop:placeOrder"',
      'soapAction="x"',
      ["breaking action placeOrder"],
    ],
    [":8080/shop", ":8080/v2", ["breaking address ShopPort"]],
    ['name="ShopPort"', 'name="StorePort"', ["code rename ShopPort"]],
    [
      /ShopPort|ShopBinding|8080/g,
      (it) => `${it}1`,
      ["breaking address ShopPort", "code rename ShopPort"],
    ],
    ["wsdl/soap/", "wsdl/soap12/", ["breaking protocol ShopPort"]],
    [
      /<operation name="cancelOrder">.*?<\/operation>/gs,
      "",
      ["breaking operation cancelOrder"],
    ],
    [
      /operation name="cancelOrder"/g,
      'operation name="cancel"',
      ["code rename cancelOrder"],
    ],
    [
      /<soap:header [^>]*"account"[^>]*>/,
      "",
      ["breaking header request header account"],
    ],
    [
      /(?<=<soap:header [^>]*"account"[^>]*use=")literal/,
      "encoded",
      ["breaking protocol request header account"],
    ],
    [
      /<soap:header [^>]*"callsLeft"[^>]*>/,
      "",
      ["code header response header callsLeft"],
    ],
    [
      /<fault name="OutOfStock"(?: [^>]*|>.*)>/g,
      "",
      ["code fault OutOfStockFault"],
    ],
    [
      'name="available" type="xs:int"',
      'name="available" type="xs:long"',
      ["breaking type OutOfStock.available"],
    ],
    [
      /"urn:example:shop"/g,
      '"urn:example:shop:2"',
      ["breaking namespace namespace urn:example:shop"],
    ],
    ['<xs:enumeration value="accepted"/>', "", ["code enumeration Status"]],
    [
      'maxLength value="12"',
      'maxLength value="20"',
      ["compatible facet Line.sku"],
    ],
  ])("%s to %s", async (from, to, expected) => {
    const found = await changes(shop, shop.replace(from, to));
    expect(found.map((it) => `${it.impact} ${it.kind} ${it.place}`)).toEqual(
      expected,
    );
  });

  test("a response's WS-Addressing action", async () => {
    const wsaw = 'xmlns:w="http://www.w3.org/2006/05/addressing/wsdl"';
    const withAction = (action) =>
      shop
        .replace("<soap:binding", `<w:UsingAddressing ${wsaw}/>$&`)
        .replace(
          "<output message",
          `<output ${wsaw} w:Action="${action}" message`,
        );
    expect(
      await changes(withAction("urn:a"), withAction("urn:b")),
    ).toMatchObject([
      { impact: "breaking", kind: "action", place: "placeOrder" },
    ]);
  });

  test("SOAP encoding sends a type's name", async () => {
    const library = readFileSync("fixtures/encoded/library.wsdl", "utf8");
    const found = await changes(
      library,
      library.replace(/(?<=[":])Book(?=["[])/g, "Volume"),
    );
    expect(found).toMatchObject([
      { impact: "breaking", kind: "rename", place: "Book" },
    ]);
  });
});
