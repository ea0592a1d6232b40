import { loadContract } from "../../src/contract/load.js";
import {
  complexType,
  definitionsOf,
  element,
  extension,
  schemaOf,
  sequence,
} from "../support/contract.js";

const load = async (text, options) =>
  (await loadContract({ text }, options)).contract;

/** XML name → TypeScript name. */
function typeNames({ schema }) {
  return Object.fromEntries(
    Object.entries(schema.types).flatMap(([key, { name }]) => {
      const [prefix, local] = name?.split(":") ?? [];
      return name ? [[`${schema.namespaces[prefix]} ${local}`, key]] : [];
    }),
  );
}

const literal = '<soap:body use="literal"/>';
const message = (name, ...parts) =>
  `<message name="${name}">${parts.map(([part, of]) => `<part name="${part}" element="t:${of}"/>`).join("")}</message>`;
const binding = (name, operations) =>
  `<binding name="${name}" type="t:P"><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>${operations}</binding>`;
const service = (name, port, of) =>
  `<service name="${name}"><port name="${port}" binding="t:${of}"><soap:address location="http://127.0.0.1:1/"/></port></service>`;

test("clashes are settled the same in any document order", async () => {
  const parts = [
    "order",
    "Order",
    "Order2",
    "Error",
    "stock-fault",
    "名前",
    "a.b_c",
  ].map((name) => complexType(name, ""));
  parts.push(
    `<xs:element name="Order"><xs:complexType>${sequence(['<xs:element name="line"><xs:complexType/></xs:element>'])}</xs:complexType></xs:element>`,
    element("f", "t:stock-fault"),
  );
  const other = `<xs:schema targetNamespace="urn:u">${complexType("Order", "")}</xs:schema>`;
  const rest = `${message("m")}${message("stock", ["p", "f"])}
    <portType name="P"><operation name="o"><input message="t:m"/><output message="t:m"/><fault name="f" message="t:stock"/></operation></portType>
    ${binding("B", `<operation name="o"><input>${literal}</input><output>${literal}</output></operation>`)}`;
  const forward = await load(
    definitionsOf(schemaOf(parts.join("")) + other, rest),
  );
  const backward = await load(
    definitionsOf(other + schemaOf(parts.toReversed().join("")), rest),
  );

  expect(typeNames(forward)).toEqual({
    "urn:t Order": "Order",
    "urn:t Order2": "Order2",
    "urn:u Order": "Order3",
    "urn:t order": "Order4",
    "urn:t Error": "ErrorType",
    "urn:t stock-fault": "StockFaultDetail",
    "urn:t 名前": "名前",
    "urn:t a.b_c": "ABC",
  });
  expect(Object.keys(forward.schema.types)).toEqual(
    expect.arrayContaining(["OrderElement", "OrderElementLine"]),
  );
  expect(forward.faults.map(({ name }) => name)).toEqual(["StockFault"]);
  expect(backward.declarations).toEqual(forward.declarations);
});

describe("operations", () => {
  const bound = (name, input = literal, label = "") =>
    `<operation name="${name}"><input ${label}>${input}</input></operation>`;
  const header = (of) =>
    `<soap:header message="t:${of}" part="h" use="literal"/><soap:body parts="body" use="literal"/>`;
  const operations =
    bound("find", literal, 'name="byName"') +
    bound("find", literal, 'name="byId"') +
    bound("put", header("put")) +
    bound("drop", header("drop"));
  const text = definitionsOf(
    schemaOf(
      complexType("Query", "") +
        complexType("Wide", extension("t:Query", "")) +
        complexType("Item", "") +
        complexType("Unused", "") +
        element("byName", "t:Query") +
        element("byId", "t:Query") +
        element("item", "t:Item") +
        element("Token") +
        element("Audit"),
    ),
    `${message("byName", ["p", "byName"])}${message("byId", ["p", "byId"])}
    ${message("put", ["h", "Token"], ["body", "item"])}${message("drop", ["h", "Audit"], ["body", "item"])}
    <portType name="P">
      <operation name="find"><input name="byName" message="t:byName"/></operation>
      <operation name="find"><input name="byId" message="t:byId"/></operation>
      <operation name="put"><input message="t:put"/></operation>
      <operation name="drop"><input message="t:drop"/></operation>
    </portType>
    ${binding("B", operations)}${binding("spare", operations)}${service("Live", "Main", "B")}${service("Test", "Main", "B")}`,
  );

  test("overloads are all callable, each with its own element", async () => {
    const { find, find2 } = (await load(text)).bindings[0].descriptor
      .operations;
    expect(find.input).toEqual({
      element: "t:byId",
      type: "Query",
      action: "urn:t:P:byId",
    });
    expect(find2).toMatchObject({
      name: "find",
      input: { element: "t:byName", type: "Query" },
    });
  });

  test("a first part may be a header; a shared part name gives way to the elements'", async () => {
    const [{ descriptor, headers }] = (await load(text)).bindings;
    expect(descriptor.operations.put.input).toEqual({
      element: "t:item",
      type: "Item",
      headers: [{ element: "t:Token", type: "xs:string" }],
    });
    expect(headers.map(({ name }) => name)).toEqual(["Token", "Audit"]);
  });

  test("ports and portless bindings get distinct names, and share an interface", async () => {
    const { ports } = await load(text);
    expect(
      ports.map((port) => [
        port.typeName,
        port.address,
        port.binding.interfaceName,
      ]),
    ).toEqual([
      ["LiveMain", "http://127.0.0.1:1/", "P"],
      ["TestMain", "http://127.0.0.1:1/", "P"],
      ["Spare", undefined, "P"],
    ]);
  });

  test("a selection keeps only what it reaches, subtypes included", async () => {
    const contract = await load(text, {
      operations: ["find"],
      ports: ["spare"],
    });
    expect(Object.keys(contract.schema.types)).toEqual(["Query", "Wide"]);
    expect(
      contract.ports.map((port) =>
        port.binding.operations.map(({ name }) => name),
      ),
    ).toEqual([["find2", "find"]]);
    expect(Object.keys((await load(text)).schema.types)).toContain("Unused");
  });

  test("an unknown selection lists what there is", async () => {
    await expect(load(text, { operations: ["Find"] })).rejects.toThrow(
      /no operation named "Find".*\n.*find\./,
    );
    await expect(load(text, { ports: ["x"] })).rejects.toThrow(
      /no port named "x".*\n.*Main/,
    );
  });
});
