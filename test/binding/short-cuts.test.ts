// Common values go between bytes and properties with no string between.
import fc from "fast-check";
import { clientLimits } from "../../src/runtime/core/limits.js";
import { FORM_BYTES } from "../../src/runtime/xml/byte-form.js";
import { XmlTextReader } from "../../src/runtime/xml/text-reader.js";
import {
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

const schema =
  complexType("Inner", sequence([element("x", "xs:int"), element("y")])) +
  rootOf(
    sequence([
      element("a", "xs:int"),
      element("a.b", "xs:string", `${OPTIONAL} nillable="true"`),
      element("c", "xs:double", 'default="1.5"'),
      element("inner", "t:Inner", MANY),
      choice([element("d", "xs:QName"), element("e", "xs:boolean")]),
      element("f", "xs:string", OPTIONAL),
    ]),
  );
const kit = await rootKit(schema);
const { readForm } = XmlTextReader.prototype;
let taken = [];
const leaf = (name, text, prefix = "") =>
  `<${prefix}${name}>${text}</${prefix}${name}>`;
const inner = leaf("inner", leaf("x", 1) + leaf("y", "z"));
const whole =
  leaf("a", 1) +
  leaf("a.b", "é") +
  leaf("c", 2.5) +
  inner +
  leaf("e", true) +
  leaf("f", "");

function outcome(xml, quick) {
  taken = [];
  XmlTextReader.prototype.readForm = function (form) {
    const value = quick ? readForm.call(this, form) : undefined;
    if (value !== undefined) taken.push(value);
    return value;
  };
  try {
    return kit.readAll(xml);
  } catch (error) {
    return `${error.code} ${error.message}`;
  }
}

test("reads common values by their forms", () => {
  expect(outcome(whole, true).value).toEqual({
    a: 1,
    "a.b": "é",
    c: 2.5,
    inner: [{ x: 1, y: "z" }],
    e: true,
    f: "",
  });
  expect(taken).toEqual([1, "é", 2.5, 1, "z", true]);
});

test("gives the values, warnings and errors of reading strings", () => {
  const name = fc.constantFrom("a", "a.b", "aXb", "c", "d", "e", "f", "g");
  const text = fc.constantFrom(
    ...[
      "1",
      "1",
      "1",
      "0",
      " 1 ",
      "",
      "t:x",
      "a\r\nb",
      "&#49;",
      "1<!---->",
      "😀",
    ],
    ...["<![CDATA[1]]>", "a>b", "]]>", "\x01", "\uffff", "\ud800", "<a/>"],
  );
  const piece = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(name, text).map((it) => leaf(...it)) },
    fc
      .tuple(name, fc.constantFrom("t:", "xs:"))
      .map(([it, prefix]) => leaf(it, 1, prefix)),
    fc.constantFrom(
      ...[
        "\n  ",
        " stray ",
        "<!-- -->",
        inner,
        "<c/>",
        "<c >1</c >",
        "<c>1</a>",
      ],
      '<a.b xsi:nil="true"></a.b>',
      '<c xmlns="urn:other">1</c>',
    ),
  );
  const pieces = whole.match(/<([\w.]+)>.*?<\/\1>/g);
  const edit = fc.tuple(fc.nat(pieces.length), fc.nat(1), piece);
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const edited = [...pieces];
      for (const splice of edits) edited.splice(...splice);
      const xml = edited.join("");
      expect(outcome(xml, true)).toEqual(outcome(xml, false));
    }),
    { seed: 1, numRuns: 1500 },
  );
});

describe.each([
  {},
  { long: "string", decimal: "number" },
  { long: "number", dateTime: "date" },
])("under %j", (flags) => {
  const samples = Object.entries({
    string: "a b",
    token: "a b",
    boolean: "true",
    byte: "7",
    long: "7",
    negativeInteger: "-7",
    decimal: "7.50",
    float: "7.5",
    date: "2024-02-29",
    dateTime: "2024-02-29T10:00:00Z",
  });
  const restricted = (base, facet) =>
    `><xs:simpleType><xs:restriction base="${base}">${facet}</xs:restriction></xs:simpleType></xs:element>`;
  const elements = samples.flatMap(([name, text]) =>
    [
      `type="xs:${name}" nillable="true"/>`,
      `type="xs:${name}" default="${text}"/>`,
      `type="xs:${name}" fixed="${text}"/>`,
      restricted(`xs:${name}`, `<xs:enumeration value="${text}"/>`),
      restricted(`xs:${name}`, '<xs:whiteSpace value="collapse"/>'),
      restricted(`xs:${name}`, '<xs:pattern value="7"/>'),
    ].map((rest, n) => [`${name}${n}`, rest, text]),
  );
  const texts = [
    ...samples.map(([, text]) => text),
    ...["", " a  b", "07", "-0", "128", "9007199254740993", "2023-02-29"],
  ];
  const values = [
    ...texts,
    null,
    true,
    7,
    -7,
    7.5,
    -0,
    128,
    7n,
    -7n,
    2n ** 63n,
  ];
  // Forms are off where they could pass this limit.
  const general = { limits: { ...clientLimits, maxDigits: FORM_BYTES - 1 } };
  const attempt = (run) => {
    try {
      return run();
    } catch (error) {
      return `${error.code} ${error.message}`;
    }
  };

  test("facets and declared values hold with forms as without", async () => {
    XmlTextReader.prototype.readForm = readForm;
    const declared = elements.map(
      ([name, rest]) => `<xs:element name="${name}" ${OPTIONAL} ${rest}`,
    );
    const { readAll, write } = await rootKit(
      complexType("Row", sequence(declared)) +
        rootOf(sequence([element("row", "t:Row", MANY)])),
      flags,
    );
    const outcomes = (options) =>
      elements.flatMap(([name, , valid]) => [
        ...texts.map((text) =>
          attempt(() => readAll(leaf("row", leaf(name, text)), options)),
        ),
        // A form writes only under a name that has been written before.
        ...values.map((it) =>
          attempt(() => {
            const { row } = readAll(leaf("row", leaf(name, valid))).value;
            return write({ row: [...row, { [name]: it }] }, options);
          }),
        ),
      ]);
    expect(outcomes({})).toEqual(outcomes(general));
  });
});

test("a value is a plain object, however many properties its type has", async () => {
  const names = Array.from({ length: 40 }, (_, i) => `p${39 - i}`);
  const { read } = await rootKit(
    rootOf(sequence(names.map((it) => element(it, "xs:string", OPTIONAL)))),
  );
  for (const sent of [names, names, names.slice(30), [], names]) {
    const value = read(sent.map((it) => leaf(it, it)).join(""));
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(Reflect.ownKeys(value)).toEqual(sent);
  }
});

test("an xsi:type means what its own element's prefixes say", async () => {
  const { readAll } = await rootKit(
    complexType("Base", "") +
      complexType("Sub", extension("t:Base", "")) +
      rootOf(sequence([element("item", "t:Base", MANY)])),
  );
  const items = ["urn:t", "urn:other", "urn:t"].map(
    (it) => `<item xmlns:p="${it}" xsi:type="p:Sub"/>`,
  );
  expect(readAll(items.join(""))).toEqual({
    value: { item: [{ $type: "Sub" }, {}, { $type: "Sub" }] },
    warnings: ["UNKNOWN_TYPE root.item[1]"],
  });
});
