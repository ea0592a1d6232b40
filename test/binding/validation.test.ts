import { parseXml } from "../../src/runtime/index.js";
import {
  attribute,
  choice,
  complexType,
  element,
  extension,
  MANY,
  OPTIONAL,
  rootKit,
  rootOf,
  sequence,
} from "../support/contract.js";
import { agree, VALIDATE } from "../support/judged.js";
import { describeXmllint } from "../support/xmllint.js";

const [a, b, c] = ["a", "b", "c"].map((name) => element(name));
const any = (more: string) => `<xs:any ${more}/>`;

describeXmllint("validate: true", () => {
  test("checks the order, which reading without it does not", async () => {
    const kit = await agree(rootOf(sequence([a, b])), ["<a/><b/>"], {
      "<b/><a/>":
        "root: has the element b out of order or once too often; expected a",
    });
    expect(kit.read("<b/><a/>")).toEqual({ a: "", b: "" });
  });

  test("takes xs:all in any order, also through an extension", async () => {
    await agree(
      rootOf(extension("t:Base", attribute("x"))) +
        complexType("Base", `<xs:all>${a}${b}</xs:all>`),
      ["<a/><b/>", "<b/><a/>"],
      { "<b/>": "root.a: is required" },
    );
  });

  test("checks mixed content both ways", async () => {
    const kit = await agree(
      rootOf(sequence([a, b]), 'mixed="true"'),
      ["x<a/>y<b/>z"],
      {
        "<b/><a/>": "out of order",
        "x<a/>": "ends too early; expected b",
      },
    );
    expect(() => kit.write({ $content: [{ b: "" }] }, VALIDATE)).toThrow(
      expect.objectContaining({ code: "INVALID_VALUE", path: "root" }),
    );
  });

  test("divides a run of elements into rounds that are all valid", async () => {
    const seat = element("s", "xs:string", 'minOccurs="2" maxOccurs="3"');
    const kit = await agree(
      rootOf(choice([seat, b], 'maxOccurs="unbounded"')),
      [2, 3, 4, 5, 7].map((count) => "<s/>".repeat(count)),
      { "<s/><b/>": "at least 2" },
    );
    const sizes = (count: number) =>
      kit.read("<s/>".repeat(count)).$items.map(({ s }) => s.length);
    expect([4, 6, 7].map(sizes)).toEqual([
      [2, 2],
      [3, 3],
      [3, 2, 2],
    ]);
  });

  test("knows that pairs never make three", async () => {
    const pair = element("a", "xs:string", 'minOccurs="2" maxOccurs="2"');
    await agree(rootOf(sequence([pair], MANY)), ["", "<a/>".repeat(4)], {
      "<a/><a/><a/>": "ends too early",
    });
  });

  test.each([
    ['block="extension"', ""],
    ["", 'block="#all"'],
  ])(
    "enforces block on the element (%s) or its type (%s)",
    async (onElement, onType) => {
      const kit = await agree(
        rootOf(sequence([element("p", "t:Pay", onElement)])) +
          complexType("Pay", "", onType) +
          complexType("Card", extension("t:Pay", "")),
        ["<p/>", '<p xsi:type="t:Pay"/>'],
        {
          '<p xsi:type="t:Card"/>':
            "root.p: has the type Card, but the contract blocks extension",
        },
      );
      expect(() => kit.write({ p: { $type: "Card" } }, VALIDATE)).toThrow(
        "blocks extension",
      );
    },
  );

  const globals =
    element("due", "xs:date") +
    `<xs:element name="pair"><xs:complexType>${sequence([a, b])}</xs:complexType></xs:element>`;
  const flawed = {
    "<t:due>soon</t:due>": "not a valid xs:date",
    "<t:pair><b/><a/></t:pair>": "out of order",
  };

  test("checks what a strict wildcard holds, both ways", async () => {
    const kit = await agree(
      rootOf(sequence([any("")])) + globals,
      ["<t:due>2026-01-02</t:due>", "<t:pair><a/><b/></t:pair>"],
      { ...flawed, "<t:nothing/>": "root.$any[0]: the wildcard is strict" },
    );
    expect(() => kit.write({ $any: [parseXml("<x/>")] }, VALIDATE)).toThrow(
      "is strict",
    );
    kit.read(
      '<diffgram xmlns="urn:schemas-microsoft-com:xml-diffgram-v1"/>',
      VALIDATE,
    );
  });

  test("checks what is declared in a lax wildcard or an anyType, at any depth", async () => {
    const deep = { "<x><t:due>soon</t:due></x>": "not a valid xs:date" };
    await agree(
      rootOf(sequence([any('processContents="lax"')])) + globals,
      ["<x><y/></x>"],
      {
        ...flawed,
        ...deep,
        '<x xsi:type="xs:int">y</x>': "not a valid xs:int",
      },
    );
    await agree(
      rootOf(sequence([element("x", "xs:anyType")])) + globals,
      ["<x><y/></x>"],
      deep,
    );
    await agree(
      rootOf(sequence([any('processContents="skip"')])) + globals,
      Object.keys(flawed),
    );
  });

  test("gives a wildcard the declared name that stands in its place", async () => {
    const skip = 'processContents="skip"';
    const kit = await agree(
      rootOf(sequence([any(skip), element("n", "xs:int")])),
      ["<n>x</n><n>9</n>"],
    );
    const value = kit.read("<n>1</n><n>9</n>");
    expect(value).toMatchObject({ n: 9, $any: [{ children: ["1"] }] });
    expect(kit.write(value)).toMatch(/>1<.*>9</);
    expect(kit.readAll("<n>9</n>").value).toEqual({ n: 9, $any: [] });
    await agree(
      rootOf(sequence([element("n", "xs:int", OPTIONAL), c, any(skip)])),
      ["<c/><n>x</n>"],
    );
  });

  const constraint = (
    kind: string,
    name: string,
    selector: string,
    fields: string[],
    more = "",
  ) =>
    `<xs:${kind} name="${name}" ${more}><xs:selector xpath="${selector}"/>${fields.map((it) => `<xs:field xpath="${it}"/>`).join("")}</xs:${kind}>`;
  const constrained = (constraints: string) =>
    `<xs:element name="root" type="t:Row">${constraints}</xs:element>` +
    complexType(
      "Row",
      sequence([
        element("n", "xs:decimal", MANY),
        element("row", "t:Row", MANY),
      ]) +
        attribute("id", "xs:int") +
        attribute("to", "xs:long") +
        attribute("kind", "xs:token", 'default="x"'),
    );

  test("checks unique by value, with defaults, both ways", async () => {
    const kit = await agree(
      constrained(constraint("unique", "U", ".//row", ["n", "@kind"])),
      ["<row/><row/>", '<row><n>1</n></row><row kind="y"><n>1</n></row>'],
      {
        '<row><n>1.0</n><row kind=" x"><n>01</n></row></row>':
          "root: breaks the unique constraint U",
        "<row><n>1</n><n>2</n></row>": "n of row has several values",
      },
    );
    expect(() =>
      kit.write({ row: [{ n: ["1"] }, { n: ["1.0"] }] }, VALIDATE),
    ).toThrow("occurs twice");
  });

  test("checks key and keyref", async () => {
    await agree(
      constrained(
        constraint("keyref", "R", "*", ["@to"], 'refer="t:K"') +
          constraint("key", "K", "./row | row/row", ["attribute::id"]),
      ),
      ['<row id="1" to="02"><row id="2"/></row>'],
      {
        "<row/>": "@id of row has no simple value",
        '<row id="1"/><row id="+1"/>': '"+1" occurs twice',
        '<row id="1" to="3"/>': 'K has no "3"',
      },
    );
  });
});

test("nested counts do not multiply the work", async () => {
  const counted = 'maxOccurs="1000"';
  const kit = await rootKit(
    rootOf(
      sequence(
        [
          element("a", "xs:string", counted),
          element("b", "xs:string", OPTIONAL),
        ],
        counted,
      ),
    ),
  );
  expect(kit.read("<a/>".repeat(5000), VALIDATE).$items).toHaveLength(5);
});
