import { jest } from "@jest/globals";
import { clientLimits } from "../../src/runtime/core/limits.js";
import {
  attribute,
  choice,
  element,
  MANY,
  OPTIONAL,
  rootKit,
  rootOf,
  sequence,
} from "../support/contract.js";

const derived = `
  <xs:simpleType name="flags"><xs:list itemType="xs:boolean"/></xs:simpleType>
  <xs:simpleType name="either"><xs:union memberTypes="xs:int xs:date"/></xs:simpleType>
  <xs:simpleType name="loose"><xs:union memberTypes="xs:int xs:string"/></xs:simpleType>
  <xs:simpleType name="level"><xs:restriction base="xs:int"><xs:enumeration value="1"/></xs:restriction></xs:simpleType>`;
const kitOf = (type, more = OPTIONAL, options = {}) =>
  rootKit(
    rootOf(
      sequence([element("v", type, more), element("z", "xs:int", OPTIONAL)]),
    ) + derived,
    options,
  );
const server = { side: "server" };
const tolerant = { side: "server", tolerant: true };

test.each([
  ["xs:boolean", " True ", true],
  ["xs:boolean", "FALSE", false],
  ["xs:int", "1.0", 1],
  ["xs:int", "-1.50E2", -150],
  ["xs:int", "12-", -12],
  ["xs:long", "9.007199254740993E15", 9007199254740993n],
  ["xs:decimal", "1.25E-7", "0.000000125"],
  ["xs:decimal", "0E-8", "0.00000000"],
  ["xs:decimal", "1.2e+3", "1200"],
  ["xs:decimal", "12.50-", "-12.50"],
  ["xs:double", "Infinity", Infinity],
  ["xs:double", "-inf", -Infinity],
  ["xs:float", "nan", NaN],
  ["xs:dateTime", "2024-03-09T10:11:12+0100", "2024-03-09T10:11:12+01:00"],
  ["xs:dateTime", "2024-03-09 10:11:12.5-05", "2024-03-09T10:11:12.5-05:00"],
  ["xs:dateTime", "2024-03-09t10:11z", "2024-03-09T10:11:00Z"],
  ["xs:dateTime", "2024-03-09", "2024-03-09"],
  ["xs:date", "2024-03-09T23:30:00-05:00", "2024-03-09T23:30:00-05:00"],
  ["xs:date", "2024-03-09-0500", "2024-03-09-05:00"],
  ["xs:date", "20240309", "2024-03-09"],
  ["xs:date", "2024-3-9", "2024-03-09"],
  ["xs:time", "9:30", "09:30:00"],
  ["xs:gMonth", "--07--", "--07"],
  ["xs:gMonth", "--07---05:00", "--07-05:00"],
  ["xs:duration", "P2W", "P14D"],
  ["t:flags", "true False 1", [true, false, true]],
  ["t:either", "7.0", 7],
  ["t:level", "1.0", 1],
])("reads the %s %j, which has one meaning", async (type, text, v) => {
  const kit = await kitOf(type);
  const xml = `<v>${text}</v>`;
  const read = { value: { v }, warnings: ["NONSTANDARD_VALUE root.v"] };
  expect(kit.readAll(xml)).toEqual(read);
  expect(kit.readAll(xml, tolerant)).toEqual(read);
  for (const strict of [server, { validate: true }, { signed: true }])
    expect(() => kit.readAll(xml, strict)).toThrow(/^root\.v/);
});

test.each([
  ["xs:decimal", "1,5"],
  ["xs:decimal", "1e999999999"],
  ["xs:boolean", "X"],
  ["xs:int", "3.7"],
  ["xs:int", "1e-1"],
  ["xs:byte", "300.0"],
  ["xs:dateTime", "2024-03-09T10:61:00"],
  ["xs:date", "2024-03-09T10:61:00"],
  ["xs:date", "2024-02-30"],
  ["xs:date", "2024-03-09-10"],
  ["xs:date", "2024-00-00"],
  ["xs:date", "03/09/2024"],
  ["xs:base64Binary", "!"],
  ["t:flags", "true X"],
])("does not guess at the %s %j", async (type, text) => {
  const kit = await kitOf(type);
  const xml = `<v>${text}</v><z>1</z>`;
  expect(() => kit.readAll(xml)).toThrow(/^root\.v.*set onInvalidValue/);
  expect(kit.readAll(xml, { onInvalidValue: "skip" })).toEqual({
    value: { z: 1 },
    warnings: ["INVALID_VALUE root.v"],
  });
});

test.each([
  ["xs:date", "0000-00-00"],
  ["xs:date", "00000000"],
  ["xs:dateTime", "0000-00-00 00:00:00"],
  ["xs:dateTime", "0000-00-00T00:00:00.000Z"],
  ["t:either", "0000-00-00"],
  ["xs:int", "NULL"],
])("reads the %s %j as absent", async (type, text) => {
  const kit = await kitOf(type);
  expect(kit.readAll(`<v>${text}</v><z>1</z>`)).toEqual({
    value: { z: 1 },
    warnings: ["EMPTY_VALUE root.v"],
  });
});

test("leaves alone what a member of a union takes", async () => {
  expect((await kitOf("t:loose")).read("<v>1.0</v>")).toEqual({ v: "1.0" });
});

test("makes a Date of a date, at midnight", async () => {
  const kit = await kitOf("xs:dateTime", OPTIONAL, { dateTime: "date" });
  const { value } = kit.readAll("<v>2024-03-09+01:00</v>");
  expect(value.v.toISOString()).toBe("2024-03-08T23:00:00.000Z");
});

test("repairs attributes too", async () => {
  const kit = await rootKit(rootOf(attribute("on", "xs:boolean")));
  expect(kit.readAll('<t:root on="True"/>').value).toEqual({ on: true });
});

describe("markup in a string", () => {
  test("is kept, with the text around it and the prefixes that it uses", async () => {
    const kit = await kitOf("xs:string");
    expect(
      kit.readAll(
        '<v>a &amp; <b k="&quot;">c<br/></b><t:d>e</t:d>.</v><z>1</z>',
      ),
    ).toEqual({
      value: {
        v: 'a &amp; <b k="&quot;">c<br/></b><t:d xmlns:t="urn:t">e</t:d>.',
        z: 1,
      },
      warnings: ["NONSTANDARD_VALUE root.v"],
    });
    expect(() => kit.readAll("<v><b/></v>", server)).toThrow("the element b");
  });

  test("cannot outgrow the limit on a message", async () => {
    const kit = await kitOf("xs:string");
    const xml = `<v xmlns:p="${"u".repeat(500)}">${"<p:a/>".repeat(50)}</v>`;
    const limits = { ...clientLimits, maxXmlBytes: 5000 };
    expect(() => kit.readAll(xml, { limits })).toThrow("maxXmlBytes");
  });
});

describe("onInvalidValue", () => {
  test("corrects text, and sees the markup in a number", async () => {
    const kit = await kitOf("xs:decimal");
    const onInvalidValue = jest.fn(() => "1.5");
    for (const text of ["1,5", "<n>1.5</n>"]) {
      expect(kit.readAll(`<v>${text}</v>`, { onInvalidValue })).toEqual({
        value: { v: "1.5" },
        warnings: ["INVALID_VALUE root.v"],
      });
      expect(onInvalidValue).toHaveBeenLastCalledWith({
        path: "root.v",
        text,
        type: "decimal",
      });
    }
  });

  test("must give valid text, and is not asked under validate", async () => {
    const kit = await kitOf("xs:decimal");
    const read = (given, more = {}) =>
      kit.readAll("<v>1,5</v>", { onInvalidValue: () => given, ...more });
    expect(() => read("x")).toThrow('onInvalidValue gave that for "1,5"');
    expect(() => read(1.5)).toThrow("must return a string");
    expect(() => read("1.5", { validate: true })).toThrow("is not asked");
  });
});

describe("a required value that turns out absent", () => {
  test("is null where it may be nil", async () => {
    const kit = await kitOf("xs:date", 'nillable="true"');
    for (const options of [{}, tolerant])
      expect(kit.readAll("<v>0000-00-00</v>", options).value).toEqual({
        v: null,
      });
  });

  const day = element("v", "xs:date");
  test.each([
    [sequence([day]), "<v>0000-00-00</v>"],
    [sequence([day]), "<v>soon</v>"],
    [sequence([day]), "<v/>"],
    [sequence([day]), ""],
    [choice([day, element("w")]), "<v/>"],
    [attribute("a", "xs:int", 'use="required"'), '<t:root a="x"/>'],
    [
      '<xs:simpleContent><xs:extension base="xs:int"><xs:attribute name="a"/></xs:extension></xs:simpleContent>',
      "x",
    ],
  ])("never reaches an implementation (%#)", async (content, xml) => {
    const kit = await rootKit(rootOf(content));
    const options = { ...tolerant, onInvalidValue: "skip" };
    expect(() => kit.readAll(xml, options)).toThrow(/required/);
  });
});

describe("a warning's content", () => {
  async function contents(xml, more = OPTIONAL) {
    const warnings = [];
    const kit = await kitOf("xs:string", more);
    kit.readAll(xml, { onWarning: (it) => warnings.push(it) });
    return warnings.map((it) => it.content);
  }

  test("holds whatever was skipped", async () => {
    expect(
      await contents(
        '<t:root x="1"><v>a</v><v>b</v>text<t:new k="2"><i>3</i></t:new><z xsi:nil="true">4<i/></z></t:root>',
      ),
    ).toEqual([
      "1",
      "<v>b</v>",
      "text",
      '<t:new xmlns:t="urn:t" k="2"><i>3</i></t:new>',
      undefined,
      "4<i/>",
    ]);
  });

  test("is bounded for one warning and for all", async () => {
    const all = await contents(`<n>${"x".repeat(70_000)}</n>`.repeat(20), MANY);
    expect(all[0]).toHaveLength(65_536);
    expect(all[0]).toMatch(/^<n>x+…$/);
    expect(all.join("")).toHaveLength(1_048_576);
    expect(all).toHaveLength(20);
  });
});
