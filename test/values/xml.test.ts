import { jest } from "@jest/globals";
import { serializeXml } from "../../src/runtime/index.js";
import {
  complexType,
  element,
  MANY,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
  XS,
  XSI,
} from "../support/contract.js";
import { describeXmllint, xmllint } from "../support/xmllint.js";
import { errorOf, valuesOf } from "./kit.js";

const SCHEMA =
  rootOf(
    sequence([
      element("name"),
      element("line", "t:Line", MANY),
      element("note", "t:Note", OPTIONAL),
      element("open", "xs:anyType", OPTIONAL),
      `<xs:any namespace="##other" processContents="skip" ${MANY}/>`,
    ]),
  ) +
  complexType("Line", sequence([element("id", "xs:long")])) +
  complexType("Note", sequence([element("b", "t:Line", MANY)]), 'mixed="true"');
const OTHER = `<xs:schema ${XS} targetNamespace="urn:a">${element("root", "xs:duration")}</xs:schema>`;

let types, elements;
beforeAll(
  async () => ({ types, elements } = await valuesOf(SCHEMA, {}, OTHER)),
);

const documentIn = (encoding) =>
  `<?xml version="1.0" encoding="${encoding}"?>\n<!-- before --><?style x?>
  <t:root xmlns:t="urn:t" ${XSI} xsi:schemaLocation="urn:t t.xsd"><!-- in --><name>Zoë</name></t:root>\n<!-- after -->`;

test.each([
  ["a string", documentIn("ISO-8859-1")],
  ["a string with a byte-order mark", `\ufeff${documentIn("UTF-8")}`],
  ["UTF-8 with a byte-order mark", Buffer.from(`\ufeff${documentIn("UTF-8")}`)],
  ["Latin-1", Buffer.from(documentIn("ISO-8859-1"), "latin1")],
  ["UTF-16", Buffer.from(`\ufeff${documentIn("UTF-16")}`, "utf16le")],
  ["UTF-16BE", Buffer.from(documentIn("UTF-16"), "utf16le").swap16()],
])("parse reads %s", (_, xml) => {
  for (const validate of [false, true])
    expect(elements.root.parse(xml, { validate })).toEqual({ name: "Zoë" });
});

test.each([
  ["another root", "<other/>", "INVALID_MESSAGE"],
  ["a second root", `${documentIn("UTF-8")}<more/>`, "MALFORMED_XML"],
  ["nothing", "", "MALFORMED_XML"],
  ["what is no XML", {}, "INVALID_VALUE"],
])("parse refuses %s", (_, xml, code) => {
  expect(errorOf(() => elements.root.parse(xml)).code).toBe(code);
});

test("a flaw is a warning, or an error under validate", () => {
  const xml = '<t:root xmlns:t="urn:t"><name/><odd/></t:root>';
  const codes = [];
  elements.root.parse(xml, { onWarning: ({ code }) => codes.push(code) });
  expect(codes).toEqual(["UNKNOWN_ELEMENT"]);
  expect(() => elements.root.parse(xml, { validate: true })).toThrow("odd");
  expect(() => elements.root.parse(xml, { valid: true })).toThrow(
    "Unknown option",
  );
});

test("a document in another namespace prints that once, and still what was skipped", () => {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
  try {
    elements.root.parse(
      '<root xmlns="urn:v2"><name xmlns=""/><line xmlns=""><id xmlns="urn:v2">1</id><odd/></line></root>',
    );
    expect(warn.mock.calls.flat()).toEqual([
      expect.stringMatching(/^wsimport: root: .*WRONG_NAMESPACE/),
      expect.stringMatching(/odd.*UNKNOWN_ELEMENT/),
    ]);
  } finally {
    warn.mockRestore();
  }
});

test("fromJson checks its options, and serves as a callback of map", () => {
  const { fromJson } = types.Line;
  for (const options of [{ valid: false }, { validate: "no" }, null])
    expect(errorOf(() => fromJson({ id: 1 }, options)).code).toBe(
      "INVALID_OPTION",
    );
  expect([{ id: 1 }].map(fromJson)).toEqual([{ id: 1n }]);
});

test("in a clash the entry document's namespace keeps the name", () => {
  const [own, other] = Object.keys(elements).sort(
    (a, b) => a.length - b.length,
  );
  expect([own, elements[own].name.namespace]).toEqual(["root", "urn:t"]);
  expect(other).toMatch(/^\w+:root$/);
  expect(elements[other].parse(elements[other].serialize("P1D"))).toBe("P1D");
});

test("a type goes to an element of any name and back", () => {
  const xml = types.Line.toXml(
    { id: 1n },
    { namespace: "urn:x", localName: "l" },
  );
  expect(xml).toMatchObject({ namespace: "urn:x", localName: "l" });
  expect(types.Line.fromXml(xml)).toEqual({ id: 1n });
  expect(types.Line.fromXml(serializeXml(xml))).toEqual({ id: 1n });
  expect(() => types.Line.toXml({ id: 1 }, "l")).toThrow(/^Line\.id: /);
});

describe("serialize", () => {
  const inner =
    '<name> </name><line><id>1</id></line><note><b><id>2</id></b></note><open><i/></open><o:p xmlns:o="urn:o"><q/></o:p>';
  const value = () =>
    elements.root.parse(`<t:root xmlns:t="urn:t">${inner}</t:root>`);

  test.each([false, true])(
    "indents only where no value changes (validate: %s)",
    (validate) => {
      const text = elements.root.serialize(value(), { indent: 2, validate });
      expect(text.replace(/ xmlns\S*="[^"]*"/g, ""))
        .toBe(`<?xml version="1.0" encoding="UTF-8"?>
<t:root>
  <name> </name>
  <line>
    <id>1</id>
  </line>
  <note><b><id>2</id></b></note>
  <open><i/></open>
  <o:p><q/></o:p>
</t:root>
`);
      expect(elements.root.parse(text)).toEqual(value());
    },
  );

  describe("with qualified elements", () => {
    const schema = `<xs:schema ${XS} xmlns:q="urn:q" targetNamespace="urn:q" elementFormDefault="qualified">
      <xs:element name="Document"><xs:complexType>${sequence([
        element("item", "q:Base", MANY),
        element("code", "xs:QName", OPTIONAL),
        `<xs:any namespace="##local" processContents="skip" ${OPTIONAL}/>`,
      ])}</xs:complexType></xs:element>
      ${complexType("Base", sequence([element("id")]))}
      ${complexType("Derived", '<xs:complexContent><xs:extension base="q:Base"/></xs:complexContent>')}
    </xs:schema>`;
    let Document;
    beforeAll(async () => {
      ({ Document } = (await valuesOf(SCHEMA, {}, schema)).elements);
    });

    test.each([
      [undefined, '<Document xmlns="urn:q"><item><id>1</id></item></Document>'],
      [
        { "urn:other": "o" },
        '<Document xmlns="urn:q"><item><id>1</id></item></Document>',
      ],
      [
        { "urn:q": "d" },
        '<d:Document xmlns:d="urn:q"><d:item><d:id>1</d:id></d:item></d:Document>',
      ],
    ])("spells the root by the prefixes %j", (prefixes, text) => {
      const options = { declaration: false, prefixes };
      expect(Document.serialize({ item: [{ id: "1" }] }, options)).toBe(text);
    });

    test.each([false, true])(
      "keeps what a default namespace could change (validate: %s)",
      (validate) => {
        const value = Document.parse(
          `<q:Document xmlns:q="urn:q" ${XSI}><q:item xsi:type="q:Derived"><q:id>1</q:id></q:item>
          <q:item><q:id>2</q:id></q:item><q:code>bare</q:code><raw/></q:Document>`,
        );
        const text = Document.serialize(value, { validate });
        expect(text).toMatch(/<Document [^]*<item><id>2<\/id><\/item>/);
        expect(Document.parse(text, { validate })).toMatchObject({
          item: [{ $type: "Derived", id: "1" }, { id: "2" }],
          code: { namespace: "", localName: "bare" },
          $any: [{ namespace: "", localName: "raw" }],
        });
      },
    );
  });

  describeXmllint("by xmllint", () => {
    test("is valid", () => {
      const options = { indent: "\t", schemaLocation: "urn:t t.xsd" };
      const text = elements.root.serialize(value(), options);
      expect(text).toContain('schemaLocation="urn:t t.xsd"');
      expect(xmllint({ "main.xsd": schemaOf(SCHEMA) }, [text])).toEqual([[]]);
    });
  });
});
