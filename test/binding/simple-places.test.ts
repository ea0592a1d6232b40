// What an element of a simple type may carry beside its value: a type, a namespace, a spelling.
import { join } from "node:path";
import { generate } from "../../src/index.js";
import {
  attribute,
  complexType,
  element,
  OPTIONAL,
  rootKit,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { agree, VALIDATE } from "../support/judged.js";
import { compile } from "../support/typescript.js";
import { temporaryFolder, writeFiles } from "../support/workspace.js";
import { describeXmllint } from "../support/xmllint.js";

const restriction = (name: string, base: string, facets: string) =>
  `<xs:simpleType name="${name}"><xs:restriction base="${base}">${facets}</xs:restriction></xs:simpleType>`;
const typed =
  rootOf(
    sequence([
      element("any", "xs:anySimpleType", OPTIONAL),
      element("code", "xs:string", OPTIONAL),
      element("sum", "xs:decimal", OPTIONAL),
      element("iban", "t:Iban", OPTIONAL),
      element("extra", "xs:anyType", `${OPTIONAL} nillable="true"`),
    ]),
  ) +
  restriction("Iban", "xs:string", '<xs:maxLength value="6"/>') +
  complexType(
    "Price",
    `<xs:simpleContent><xs:extension base="xs:decimal">${attribute("currency")}</xs:extension></xs:simpleContent>`,
  );

const cases = [
  [
    '<any xsi:type="xs:unsignedInt">30</any>',
    "any",
    "30",
    { $type: "xs:unsignedInt", $value: 30 },
  ],
  [
    '<any xsi:type="xs:QName">t:eco</any>',
    "any",
    "t:eco",
    { $type: "xs:QName", $value: { namespace: "urn:t", localName: "eco" } },
  ],
  [
    '<code xsi:type="t:Iban">DE12</code>',
    "code",
    "DE12",
    { $type: "Iban", $value: "DE12" },
  ],
  [
    '<sum xsi:type="xs:byte">7</sum>',
    "sum",
    "7",
    { $type: "xs:byte", $value: 7 },
  ],
  [
    '<sum xsi:type="t:Price" currency="EUR">9.50</sum>',
    "sum",
    "9.50",
    { $type: "Price", $value: "9.50", currency: "EUR" },
  ],
  [
    '<extra xsi:nil="true" why="x"/>',
    "extra",
    null,
    { attributes: [{ localName: "nil" }, { value: "x" }] },
  ],
  [
    '<extra xsi:nil="true" xsi:type="xs:date"/>',
    "extra",
    null,
    { attributes: [{}, { value: "xs:date" }] },
  ],
] as const;
const valid = cases.map(([xml]) => xml);
const invalid = {
  '<code xsi:type="t:Iban">far too long</code>': "maxLength is 6",
  '<code xsi:type="t:None">x</code>': "not known to derive",
  '<code xsi:type="xs:int">1</code>': "not known to derive",
  '<iban xsi:type="xs:string">x</iban>': "not known to derive",
  '<sum xsi:type="t:Price" other="x">1</sum>': "no attribute other",
};

describeXmllint("xsi:type on a simple or nil element", () => {
  test("is checked, and dropped with a warning that is never an error", async () => {
    const kit = await agree(typed, valid, invalid);
    for (const [xml, key, plain] of cases)
      for (const options of [{}, VALIDATE, { side: "server" }])
        expect(kit.readAll(xml, options)).toEqual({
          value: { [key]: plain },
          warnings: [`TYPE_DROPPED root.${key}`],
        });
    expect(kit.read('<iban xsi:type="xs:string">x</iban>')).toEqual({
      iban: "x",
    });
  });

  test('is kept with xsiType: "keep"', async () => {
    const kit = await agree(typed, valid, invalid, { xsiType: "keep" });
    for (const [xml, key, , kept] of cases) {
      expect(kit.read(xml)).toMatchObject({ [key]: kept });
      expect(kit.read(kit.whole(kit.read(xml)))).toMatchObject({ [key]: kept });
    }
    expect(() => kit.write({ code: { $type: "xs:int", $value: 1 } })).toThrow(
      "root.code.$type",
    );
  });
});

describeXmllint("a value goes back", () => {
  const holding = (types: string) =>
    rootOf(sequence([element("v", "t:S")])) + types;
  const pattern = (source: string) => `<xs:pattern value="${source}"/>`;
  const bases =
    '<xs:simpleType name="Flags"><xs:list itemType="xs:boolean"/></xs:simpleType>' +
    '<xs:simpleType name="Ints"><xs:list itemType="xs:int"/></xs:simpleType>' +
    restriction("Signed", "xs:int", pattern("[+\\-].*"));

  test.each([
    ["xs:int", "[0-9]{5}", "01067"],
    ["xs:int", "-?[0-9]{3}", "-007"],
    ["xs:long", "[0-9]{20}", "00000000000000000000"],
    ["t:Signed", ".{4}", "+012"],
    ["xs:float", "\\d{3}\\.\\d{2}", "001.50"],
    ["xs:double", "\\.\\d+", ".25"],
    ["xs:double", "[0-9]\\.[0-9]E-?[0-9]", "2.5E-3"],
    ["xs:double", "\\d\\.\\d{3}e[+\\-]\\d\\d", "1.200e+03"],
    ["xs:hexBinary", "[a-f]+", "abcd"],
    ["t:Flags", "[01]( [01])*", "1 0 1"],
    ["t:Flags", "1 false", "1 false"],
    ["t:Ints", "\\d{3}( \\d{3})*", "001 020 300"],
  ])("as %s in a spelling that fits %s", async (base, source, text) => {
    const xml = `<v>${text}</v>`;
    const kit = await agree(
      holding(bases + restriction("S", base, pattern(source))),
      [xml],
    );
    expect(kit.write(kit.read(xml))).toBe(xml);
  });

  test("or fails, where no spelling fits", async () => {
    const kit = await rootKit(
      holding(restriction("S", "xs:int", pattern("[0-9]{5}"))),
    );
    expect(() => kit.write({ v: 123456 })).toThrow(
      'root.v: "123456" does not match the pattern [0-9]{5}',
    );
    expect(() => kit.write({ v: 123456 }, { unchecked: [] })).toThrow(
      '"spelling"',
    );
    expect(kit.write({ v: 123456 }, { unchecked: ["spelling"] })).toBe(
      "<v>123456</v>",
    );
  });

  test("as the NOTATION that it named, under any prefix", async () => {
    const kit = await agree(
      holding(
        restriction(
          "S",
          "xs:NOTATION",
          '<xs:enumeration value="t:png"/><xs:maxLength value="2"/>',
        ),
      ) + '<xs:notation name="png" public="image/png"/>',
      ["<v>t:png</v>"],
      { "<v>xs:png</v>": 'is not one of "t:png"' },
    );
    expect(kit.read('<v xmlns:p="urn:t">p:png</v>')).toEqual({ v: "t:png" });
  });
});

test("the output compiles with a default, a fixed value, constraints or kept types", async () => {
  const folder = temporaryFolder();
  const unique =
    '<xs:unique name="U"><xs:selector xpath="."/><xs:field xpath="."/></xs:unique>';
  const schemas = {
    default: element("root", "xs:string", 'default="x" block="#all"'),
    fixed: `<xs:element name="root" type="xs:int" fixed="1">${unique}</xs:element>`,
    kept: typed,
  };
  writeFiles(folder, {
    "package.json": { type: "module" },
    "use.ts": `import type { Root } from "./kept/index.js";
      export const root: Root = { code: "x", sum: { $type: "Price", $value: "1", currency: "EUR" } };`,
  });
  for (const [name, schema] of Object.entries(schemas)) {
    writeFiles(folder, { [`${name}.wsdl`]: wsdlOf(schemaOf(schema)) });
    await generate({
      wsdl: join(folder, `${name}.wsdl`),
      outDir: join(folder, name),
      platform: "web",
      xsiType: name === "kept" ? "keep" : "drop",
    });
  }
  expect(await compile(folder)).toBe("");
}, 120_000);
