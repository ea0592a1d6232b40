import {
  bodyOf,
  complexType,
  element,
  MANY,
  OPTIONAL,
  rootKit,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";

describe("the only wrapper", () => {
  const members = [element("a"), element("b", "xs:int", OPTIONAL)];
  const body = () => bodyOf(wsdlOf(schemaOf(rootOf(sequence(members)))));

  test("is read under another name if its children are the expected ones", async () => {
    const { readAll } = await body();
    const xml = "<t:other><a>x</a></t:other>";
    expect(readAll(xml)).toEqual({
      value: { a: "x" },
      warnings: ["UNKNOWN_ELEMENT root"],
    });
    for (const strict of [
      { signed: true },
      { validate: true },
      { side: "server" },
    ])
      expect(() => readAll(xml, strict)).toThrow("but found");
  });

  test.each([
    "<t:Error><a>x</a></t:Error>",
    "<t:other><a>x</a><code>5</code></t:other>",
    "<t:other>denied</t:other>",
    "<t:deniedResponse/>",
    "<t:other><a>x</a></t:other><t:more/>",
  ])("is not %s", async (xml) => {
    const { readAll } = await body();
    expect(() => readAll(xml)).toThrow("but found");
  });
});

describe("the only part", () => {
  test.each([
    ["", "<answer>5</answer>", { v: 5 }],
    [OPTIONAL, "<getResult>5</getResult>", { v: 5 }],
    [OPTIONAL, "<elapsed>5</elapsed>", {}],
    ["", "<errorCode>5</errorCode>", {}],
    ["", "<answer>five</answer>", {}],
    ["", "<x>5</x><y>6</y>", {}],
    ["", "<x>5</x><x>6</x>", {}],
    ["", "<x>5</x><v>6</v>", { v: 6 }],
  ])("[%s] in %s gives %j", async (more, xml, expected) => {
    const kit = await rootKit(rootOf(sequence([element("v", "xs:int", more)])));
    const { value, warnings } = kit.readAll(xml);
    expect(value).toEqual(expected);
    expect(warnings[0]).toMatch(/^UNKNOWN_ELEMENT/);
  });
});

describe("a list's items", () => {
  const person = "<enc:Struct><name>Ann</name></enc:Struct>";
  test.each([
    ["t:Person", person + person, [{ name: "Ann" }, { name: "Ann" }]],
    ["t:Person", "<paging><next>2</next></paging>", undefined],
    ["xs:string", "<item>a</item>", ["a"]],
    ["xs:string", "<s>a</s><s>b</s>", ["a", "b"]],
    ["xs:string", "<count>0</count>", undefined],
    ["xs:string", "<item>a</item><v>b</v>", ["b"]],
    ["xs:string", "<v>b</v><item>a</item>", ["b"]],
  ])("of %s in %s", async (type, xml, v) => {
    const kit = await rootKit(
      rootOf(sequence([element("list", "t:List")])) +
        complexType("List", sequence([element("v", type, MANY)])) +
        complexType("Person", sequence([element("name")])),
    );
    const { value, warnings } = kit.readAll(`<list>${xml}</list>`);
    expect(value.list.v).toEqual(v);
    expect(warnings).toHaveLength(1);
  });
});
