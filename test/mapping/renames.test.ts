import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import {
  attribute,
  bodyOf,
  choice,
  complexType,
  element,
  extension,
  MANY,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { like } from "../support/parse.js";
import { shopWsdl, temporaryFolder } from "../support/workspace.js";

const wsdl = wsdlOf(
  schemaOf(
    element("note") +
      attribute("lang") +
      complexType(
        "Base",
        sequence([element("a"), '<xs:element ref="t:note"/>']) +
          '<xs:attribute ref="t:lang"/>',
      ) +
      complexType("Heir", extension("t:Base", sequence([element("b")]))) +
      rootOf(
        sequence([
          element("item", "t:Base"),
          choice([element("x"), element("y")], MANY),
        ]),
      ),
  ),
);
const plain = {
  item: { $type: "Heir", a: "1", note: "2", b: "3", lang: "en" },
  $items: [{ x: "4" }, { y: "5" }],
};
const renamed = {
  item: { $type: "Child", first: "1", remark: "2", b: "3", language: "en" },
  steps: [{ ex: "4" }, { y: "5" }],
};

async function expectSameWire(options) {
  const xml = (await bodyOf(wsdl)).write(plain);
  const body = await bodyOf(wsdl, options);
  expect(body.defects).toEqual([]);
  expect(body.write(renamed)).toBe(xml);
  expect(body.read(xml)).toEqual(renamed);
}

/** A JAXB file whose first `[node, declaration, attributes]` is on line 2. */
function bindings(rows, schemaLocation = "*") {
  const lines = rows.map(
    ([node, declaration, more = ""]) =>
      `<bindings node="${node}" ${more}>${declaration}</bindings>`,
  );
  const cwd = temporaryFolder({
    "a.xjb": `<bindings xmlns="https://jakarta.ee/xml/ns/jaxb" xmlns:xs="http://www.w3.org/2001/XMLSchema" schemaLocation="${schemaLocation}">\n${lines.join("\n")}</bindings>`,
  });
  return { cwd, bindings: ["a.xjb"] };
}
const named = (name) => `//*[@name='${name}']`;
const property = (name) => `<property name="${name}"/>`;

test("the option changes names, in heirs too, and nothing on the wire", () =>
  expectSameWire({
    rename: {
      types: { Heir: "Child" },
      properties: {
        Base: { a: "first", note: "remark", lang: "language" },
        Root: { $items: "steps", x: "ex" },
      },
    },
  }));

test("so does a binding file", () =>
  expectSameWire(
    bindings([
      ["/xs:schema/xs:complexType[@name='Heir']", '<class name="child"/>'],
      [named("a"), property("first")],
      ["//xs:element[@ref='t:note']", property("remark")],
      ["//xs:attribute[@ref]", property("language")],
      ["//xs:choice", property("steps")],
      [named("x"), property("ex")],
      [named("gone"), property("z"), 'required="false"'],
    ]),
  ));

test("names may be swapped, and what derives from them follows", async () => {
  const { contract } = await loadContract(shopWsdl, {
    rename: {
      types: {
        Card: "Invoice",
        Invoice: "Card",
        Payment: "Pay",
        Shop: "Store",
        OutOfStockFault: "SoldOut",
      },
      ports: { ShopPort: "Till" },
      methods: { placeOrder: "cancelOrder", cancelOrder: "placeOrder" },
    },
  });
  const [{ typeName, binding }] = contract.ports;
  expect(contract.schema.types.Card.name).toMatch(/:Invoice$/);
  expect(contract.declarations.map(({ name }) => name)).toContain("AnyPay");
  expect([typeName, binding.interfaceName, binding.headersName]).toEqual([
    "Till",
    "Store",
    "StoreHeaders",
  ]);
  expect(binding.descriptor.operations.cancelOrder).toMatchObject({
    name: "placeOrder",
    faults: [{ fault: "SoldOut" }],
  });
});

test.each([
  [
    { types: { Lin: "A" } },
    /no type named "Lin", as rename.types expects.\n.*It has: Line/,
  ],
  [
    { types: { Line: "Card" } },
    /Line cannot be renamed to "Card": that name is taken.\n.*rename.types.Line/,
  ],
  [{ types: { Line: "Promise" } }, /is taken/],
  [{ types: { Line: "ShopPortClient" } }, /is taken/],
  [{ types: { Line: "A", Card: "A" } }, /Card gets that name/],
  [{ types: { Line: "class" } }, /begins with a capital/],
  [{ types: { Line: "A {}; //" } }, /must be an identifier/],
  [{ ports: { Shop: "A" } }, /no port named "Shop"/],
  [{ methods: { order: "a" } }, /no method named "order"/],
  [{ methods: { placeOrder: "cancelOrder" } }, /is taken/],
  [{ methods: { placeOrder: "__proto__" } }, /must be an identifier/],
  [{ properties: { Lin: {} } }, /no type named "Lin"/],
  [
    { properties: { Line: { id: "a" } } },
    /no property named "id", as rename.properties.Line/,
  ],
  [{ properties: { Line: { sku: "gift" } } }, /is taken/],
  [{ properties: { Line: { sku: "$type" } } }, /does not begin with \$/],
  [{ properties: { Payment: { amount: "due" } } }, /is taken/],
  [
    { properties: { Card: { amount: "a" } } },
    /Card inherits amount from Payment/,
  ],
])("%j is an error", async (rename, message) => {
  await expect(loadContract(shopWsdl, { rename })).rejects.toThrow(message);
});

test("what a file asks in vain is a warning at its place, and changes nothing", async () => {
  const { defects, contract } = await bodyOf(
    wsdl,
    bindings([
      [named("a"), property("b")],
      [named("Base"), '<class name="Error"/>'],
      [named("note"), '<class name="Note"/>'],
      [named("x"), '<javaType name="int"/>'],
      [named("y"), property("z"), 'scd="~t:Base"'],
    ]),
  );
  const found = defects.map(({ location, message }) => [
    location.file,
    location.line,
    message,
  ]);
  expect(found.sort()).toEqual([
    ["a.xjb", 2, like("taken")],
    ["a.xjb", 3, like("taken")],
    ["a.xjb", 4, like("no class of its own")],
    ["a.xjb", 5, like("<javaType> has no equivalent")],
    ["a.xjb", 6, like("designators")],
  ]);
  expect(contract.schema).toEqual((await bodyOf(wsdl)).contract.schema);
});

test.each([
  [named("gone"), "*", /a.xjb:2:\d+: error: The XPath selects no element/],
  ["//xs:element", "*", /selects 8 elements[^]*multiple="true"/],
  ["//no:element", "*", /a.xjb:2.*XPath cannot be used.*prefix no/],
  ["//[", "*", /a.xjb:2.*XPath cannot be used/],
  [".", "other.xsd", /a.xjb:1.*names no document/],
])("the node %s in %s is an error", async (node, location, message) => {
  await expect(
    bodyOf(wsdl, bindings([[node, property("z")]], location)),
  ).rejects.toThrow(message);
});

test("schemas come from folders and globs, and each is read once", async () => {
  const cwd = temporaryFolder({
    "more/a.xsd": schemaOf(
      `<xs:include schemaLocation="deep/b.xsd"/>${complexType("A", "")}`,
    ),
    "more/deep/b.xsd": schemaOf(complexType("B", "")),
    "more/notes.txt": "Not XML",
    "c.xsd": schemaOf(complexType("Third", extension("t:Base", ""))),
  });
  const { contract, defects } = await bodyOf(wsdl, {
    cwd,
    bindings: ["more", "*.xsd", join(cwd, "c.xsd")],
  });
  expect(defects).toEqual([]);
  expect(Object.keys(contract.schema.types)).toEqual(
    expect.arrayContaining(["A", "B", "Third"]),
  );
  for (const pattern of ["*.xjb", "none.xjb"])
    await expect(bodyOf(wsdl, { cwd, bindings: [pattern] })).rejects.toThrow(
      `${pattern}: error`,
    );
});
