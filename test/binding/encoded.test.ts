import { clientLimits } from "../../src/runtime/core/limits.js";
import {
  bodyOf,
  complexType,
  definitionsOf,
  element,
  extension,
  OPTIONAL,
  schemaOf,
  sequence,
} from "../support/contract.js";

const array = (name, of) =>
  complexType(
    name,
    `<xs:complexContent><xs:restriction base="enc:Array"><xs:attribute ref="enc:arrayType" wsdl:arrayType="${of}"/></xs:restriction></xs:complexContent>`,
  );
const use =
  '<soap:body use="encoded" namespace="urn:t" encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"/>';

function kit(type, body = use) {
  const types =
    complexType(
      "Node",
      sequence([
        element("name", "enc:string"),
        element("next", "t:Node", `nillable="true" ${OPTIONAL}`),
      ]),
    ) +
    complexType(
      "Leaf",
      extension("t:Node", sequence([element("size", "xs:long")])),
    ) +
    array("Nodes", "t:Node[]") +
    array("Jagged", "xs:int[][]") +
    array("Table", "xs:int[,]");
  return bodyOf(
    definitionsOf(
      schemaOf(types),
      `<message name="m"><part name="value" type="${type}"/></message>
      <portType name="P"><operation name="echo"><input message="t:m"/><output message="t:m"/></operation></portType>
      <binding name="B" type="t:P"><soap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>
        <operation name="echo"><input>${body}</input><output>${body}</output></operation></binding>`,
    ),
  );
}
const reply = (inside, after = "") =>
  `<t:echoResponse>${inside}</t:echoResponse>${after}`;

test("hrefs to sibling multiRefs give typed values, shared and cyclic", async () => {
  const { value } = (await kit("t:Nodes")).read(
    reply(
      '<value href="#list"/>',
      `<multiRef id="list" enc:root="0" enc:arrayType="t:Node[3]"><i href="#a"/><i href="#b"/><i href="#a"/></multiRef>
       <multiRef id="a" xmlns:own="urn:t" xsi:type="own:Leaf"><name>a</name><next href="#b"/><size href="#n"/></multiRef>
       <multiRef id="b"><name xsi:type="enc:string">b</name><next href="#a"/></multiRef>
       <multiRef id="n" xsi:type="xs:long">9007199254740993</multiRef>`,
    ),
  );
  expect(value[0]).toMatchObject({
    $type: "Leaf",
    name: "a",
    size: 9007199254740993n,
  });
  expect(value[2]).toBe(value[0]);
  expect(value[0].next).toBe(value[1]);
  expect(value[1].next).toBe(value[0]);
});

test("shared values may come first, and the reply's names are free", async () => {
  const { read } = await kit("t:Node");
  expect(
    read(
      '<multiRef id="a"><t:name>a</t:name></multiRef><Reply><return href="#a"/></Reply>',
    ),
  ).toEqual({ value: { name: "a" } });
});

test("shared and cyclic values are sent once", async () => {
  const { write, read } = await kit("t:Nodes");
  const loop = { name: "a" };
  loop.next = loop;
  const xml = write({ value: [loop, null, loop] });
  expect(xml.match(/<name/g)).toHaveLength(1);
  const { value } = read(xml, { side: "server" });
  expect(value[1]).toBeNull();
  expect(value[2]).toBe(value[0]);
  expect(value[0].next).toBe(value[0]);
});

test("an error in a shared value names where it was first used", async () => {
  const bad = { name: 1 };
  const { write } = await kit("t:Nodes");
  expect(() => write({ value: [null, bad, bad] })).toThrow(
    "echo.value[1].name: expected a string",
  );
});

test("nested arrays say their rank and sizes", async () => {
  const jagged = await kit("t:Jagged");
  const rows = { value: [[1, 2], [], null, [3]] };
  expect(jagged.write(rows)).toMatch(
    /arrayType="xs:int\[\]\[4\]".*arrayType="xs:int\[2\]"/,
  );
  expect(jagged.read(jagged.write(rows))).toEqual(rows);

  const table = await kit("t:Table");
  const cells = {
    value: [
      [1, 2, 3],
      [4, 5, 6],
    ],
  };
  expect(table.write(cells)).toContain('arrayType="xs:int[2,3]"');
  expect(table.read(table.write(cells))).toEqual(cells);
  expect(() => table.write({ value: [[1, 2], [3]] })).toThrow(
    "echo.value[1]: has 1 items, but the first row has 2",
  );
  expect(
    table.read(reply('<value enc:arrayType="xs:int[999999999,999999999]"/>')),
  ).toEqual({ value: [] });
});

test("items with no xsi:type have their array's", async () => {
  const { read } = await kit("xs:anyType");
  expect(
    read(
      reply(
        '<value xsi:type="enc:Array" enc:arrayType="xs:int[1]"><item>4</item></value>',
      ),
    ).value.$value,
  ).toEqual([{ $type: "xs:int", $value: 4 }]);
});

test("a sparse array is read with a warning", async () => {
  const { readAll } = await kit("t:Nodes");
  expect(
    readAll(reply('<value enc:offset="[2]"><i><name>c</name></i></value>')),
  ).toEqual({
    value: { value: [{ name: "c" }] },
    warnings: ["NONSTANDARD_VALUE echoResponse.value"],
  });
});

test("bad references are errors", async () => {
  const { read } = await kit("t:Node");
  expect(() => read(reply('<value href="#x"/>'))).toThrow(
    'echoResponse.value: refers to "x", but no element has that id',
  );
  expect(() =>
    read(reply('<value href="#x"/>', '<m id="x"/><m id="x"/>')),
  ).toThrow('two elements have the id "x"');
  expect(() =>
    read(reply('<value href="#x"/>', '<m id="x" href="#x"/>')),
  ).toThrow("limits.maxDepth");
});

test("references that double at each step make no more values than were sent", async () => {
  const { read } = await kit("xs:anyType");
  const levels = Array.from(
    { length: 100 },
    (_, i) =>
      `<m id="n${i}" xsi:type="enc:Array"><i href="#n${i + 1}"/><i href="#n${i + 1}"/></m>`,
  );
  const xml = reply(
    '<value href="#n0"/>',
    `${levels.join("")}<m id="n100" xsi:type="xs:int">1</m>`,
  );
  const { value } = read(xml);
  expect(value.$value[0]).toBe(value.$value[1]);
  expect(() =>
    read(xml, { limits: { ...clientLimits, maxDepth: 50 } }),
  ).toThrow("limits.maxDepth");
});

test("shared values inside the wrapper are not the return value (Delphi)", async () => {
  const { read } = await kit("t:Node");
  expect(
    read(
      reply(`<t:Node id="2"><name>inner</name></t:Node>
        <t:Node id="1"><name>outer</name><next href="#2"/></t:Node>
        <value href="#1"/>`),
    ),
  ).toEqual({ value: { name: "outer", next: { name: "inner" } } });
});

test("an empty return value of another name is absent", async () => {
  const { readAll } = await kit("xs:int");
  expect(readAll(reply("<return/>")).value).toStrictEqual({});
});

test.each(["xs:anyType", "enc:Struct"])(
  "raw XML in %s warns that it lacks what it refers to",
  async (type) => {
    const { readAll } = await kit(type);
    const warningsOf = (content) =>
      readAll(
        reply(`<value>${content}</value>`, '<multiRef id="n">5</multiRef>'),
      ).warnings;
    expect(warningsOf('<size href="#n"/>')).toEqual([
      "UNKNOWN_TYPE echoResponse.value",
    ]);
    expect(warningsOf("<size>5</size>")).toEqual([]);
  },
);

test("an empty namespace on soap:body is none; a missing one is the contract's", async () => {
  const sent = async (body) => (await kit("xs:int", body)).write({ value: 1 });
  expect(await sent('<soap:body namespace=""/>')).toBe(
    "<echo><value>1</value></echo>",
  );
  expect(await sent("<soap:body/>")).toMatch(/^<t:echo xmlns:t="urn:t">/);
});
