import { jest } from "@jest/globals";
import fc from "fast-check";
import { RecordWriter } from "../../../src/runtime/features/binary-xml/writer.js";
import {
  END_DOCUMENT,
  END_ELEMENT,
  START_ELEMENT,
} from "../../../src/runtime/xml/reader.js";
import {
  bytesOf,
  DOCUMENTS,
  elements,
  events,
  open,
  TEXTS,
  written,
} from "./documents.js";

const read = (hex, limits = {}) => events(open(bytesOf(hex), limits));
function atRoot(hex) {
  const reader = open(bytesOf(hex));
  reader.next();
  return reader;
}

describe("reading", () => {
  test.each(DOCUMENTS)("%s", (hex, expected) =>
    expect(read(hex)).toBe(expected),
  );

  test.each(TEXTS)("the text %s", (hex, text) => {
    expect(read(`40 'a' 04 'b' ${hex} ${hex} 01`)).toBe(
      `<a b="${text}">${text}</>`,
    );
    // Only a list has no form that ends the element.
    if (hex.startsWith("a4")) return;
    const ending =
      (parseInt(hex.slice(0, 2), 16) + 1).toString(16) + hex.slice(2);
    expect(read(`40 'a' ${ending}`)).toBe(`<a>${text}</>`);
    expect(atRoot(`40 'a' ${ending}`).readText()).toBe(text);
  });

  test.each([
    [0, "0000000000000080", "0001-01-01T00:00:00+00:00"],
    [-330, "00e094f41d39dc88", "2024-02-29T17:30:00+05:30"],
    [210, "00e094f41d39dcc8", "2024-02-29T08:30:00-03:30"],
    // This is `DateTime.MinValue` from an hour east of Greenwich.
    [-60, "00983b9ef7ffffbf", "0001-01-01T00:00:00+01:00"],
    [300, "00983b9ef7ffffbf", "0001-01-01T13:00:00+14:00"],
    [-60, "ff3f37f47528caab", "9999-12-31T23:59:59.9999999+00:00"],
  ])("a local time where the zone's offset is %i", (offset, hex, text) => {
    const zone = jest
      .spyOn(Date.prototype, "getTimezoneOffset")
      .mockReturnValue(offset);
    try {
      expect(read(`40 'a' 97 ${hex}`)).toBe(`<a>${text}</>`);
    } finally {
      zone.mockRestore();
    }
  });

  test("content may be cut anywhere", () => {
    expect(read("40 'a' 9e 01 01 a0 0100 02 9f 02 0304")).toBe(
      "<a>AQIDBA==</>",
    );
    expect(read("40 'a' 98 01 c3 99 01 a9")).toBe("<a>é</>");
    expect(read("40 'a' b6 02 3dd8 b7 02 00de")).toBe("<a>😀</>");
  });

  test.each(["9e 01 01 9f 01 02", "9e 02 0102 01"])(
    "readBytes takes %s",
    (hex) => {
      const reader = atRoot(`40 'a' ${hex}`);
      expect(reader.readBytes()).toEqual(Uint8Array.of(1, 2));
      expect([reader.event, reader.next()]).toEqual([
        END_ELEMENT,
        END_DOCUMENT,
      ]);
    },
  );

  test.each([
    ["99 'AQ=='", "AQ=="],
    ["9e 03 010203 99 'AQ=='", "AQIDAQ=="],
    ["9f 00", ""],
  ])("readBytes leaves %s to readText", (hex, text) => {
    const reader = atRoot(`40 'a' ${hex}`);
    expect([reader.readBytes(), reader.readText()]).toEqual([undefined, text]);
  });

  test("readText keeps the text before a child", () => {
    const reader = atRoot("40 'a' 98 'x' 82 40 'b' 01 01");
    expect(reader.readText()).toBeUndefined();
    expect(reader).toMatchObject({
      event: START_ELEMENT,
      localName: "b",
      text: "x1",
    });
  });

  test("a fork from any event reads the rest, and moves nothing", () => {
    for (const [hex] of DOCUMENTS) {
      for (let steps = 0, done = false; !done; steps++) {
        const reader = open(bytesOf(hex));
        for (let step = 0; step < steps; step++)
          done = reader.next() === END_DOCUMENT;
        expect(events(reader.fork())).toBe(events(reader));
      }
    }
  });
});

describe("bad input", () => {
  test.each([
    ["", "0: the document is cut short"],
    ["40 'a'", "3: the document is cut short"],
    ["40 'a' 9d ffffff7f", "8: the document is cut short"],
    ["01", "0: expected an element, found the record type 0x01"],
    ["40 'a' 78", "3: expected an element, found the record type 0x78"],
    ["40 'a' be", "3: expected text, found the record type 0xbe"],
    ["40 'a' a6", "3: expected text, found the record type 0xa6"],
    ["40 'a' 04 'b' 81", "6: expected text that ends no element"],
    ["40 'a' 01 40 'a' 01", "4: content stands outside the root"],
    ["80 40 'a' 01", "0: content stands outside the root"],
    ["40 ffffffff0f", "1: a number has more than 31 bits"],
    ["40 'a b' 01", '1: "a b" is not a valid name'],
    ["41 '' 'a' 01", '1: "" is not a valid name'],
    [
      "42 04 01",
      '1: "http://www.w3.org/2003/05/soap-envelope" is not a valid name',
    ],
    ["42 01 01", "1: the key 1 belongs to a session's dictionary"],
    ["42 ce07 01", "1: the key 974 is not in the dictionary"],
    ["5e 'a' 01", '3: the prefix "a" is not declared'],
    ["40 'a' 26 'b' 80 01", '7: the prefix "a" is not declared'],
    ["40 'a' 04 'b' 80 04 'b' 80 01", '11: the attribute "b" is repeated'],
    ["40 'a' 08 'u' 08 'v' 01", "9: an element declares a prefix twice"],
    ["40 'a' 04 'xmlns' 80 01", '10: "xmlns" cannot be an attribute'],
    ["40 'a' 99 01 ff", "5: a string is not valid UTF-8"],
    ["40 'a' b7 02 00d8", "5: a string is not valid UTF-16LE"],
    ["40 'a' 99 01 1b", "5: a string has U+001B, which XML forbids"],
    ["40 'a' a4 a4 a6 a6 01", "4: a list is inside a list"],
    ["40 'a' bd 1a 00", "4: a prefix is out of range"],
    ["40 'a' 97 ffffffffffffff3f", "4: a date is out of range"],
    [`40 'a' 95 0000 1d 00 ${"00".repeat(12)}`, "4: a decimal is out of range"],
    ["40 'a' 03 03", "4: expected an element"],
    ["40 'a' 03 40 'b' 80", "7: expected the end of an array's element"],
    [
      "40 'a' 03 40 'b' 01 99 01 00",
      "8: expected a type that an array may have",
    ],
    ["40 'a' 03 40 'b' 01 b5 00 01", "10: an array has no items"],
    ["40 'a' 03 40 'b' 01 8d ffffffff07", "14: the document is cut short"],
    ["03 40 'b' 01 b5 02 0000", "8: an array has several root elements"],
  ])("%s", (hex, message) => {
    expect(() => read(hex)).toThrow(
      expect.objectContaining({
        code: "MALFORMED_XML",
        message: expect.stringContaining(
          `Malformed binary XML at byte ${message}`,
        ),
      }),
    );
  });

  /** 16,384 booleans, each of which stands for this start tag. */
  const array = (tag) =>
    `40 'a' 03 ${tag} 01 b5 808001 ${"00".repeat(16_384)} 01`;
  const long = "61".repeat(10_000);
  test.each([
    ["maxDepth", "40 'a' 40 'a' 40 'a'", { maxDepth: 2 }],
    ["maxAttributes", "40 'a' 08 'u' 04 'b' 80 01", { maxAttributes: 1 }],
    ["maxNameLength", "40 'abc' 01", { maxNameLength: 2 }],
    ["maxNameLength", "40 'a' 0a 04 01", { maxNameLength: 2 }],
    ["maxNodes", array("40 'b'"), { maxNodes: 1000 }],
    ["maxNodes", "40 'a' a4 80 80 80 a6 01", { maxNodes: 3 }],
    ["maxNodes", "40 'a' 02 00 02 00 02 00 01", { maxNodes: 3 }],
    ["maxNodes", "40 'a' 9e 00 9e 00 9e 00 9f 00", { maxNodes: 3 }],
    ["maxExpansion", array(`40 904e ${long}`), {}],
    ["maxExpansion", array(`40 'b' 04 'c' 9a 1027 ${long}`), {}],
    ["maxExpansion", array(`40 'b' 08 904e ${long}`), {}],
    [
      "maxExpansion",
      `40 'a' ${"aa 14".repeat(50_000)} 01`,
      { maxExpansion: 10 },
    ],
    ["maxXmlBytes", `40 'a' ${"aa 14".repeat(100)} 01`, { maxXmlBytes: 1000 }],
  ])("%s bounds case %#", (limit, hex, limits) => {
    expect(() => read(hex, limits)).toThrow(
      new RegExp(`at byte \\d+ exceeds .* Raise limits.${limit} `),
    );
  });

  test("an ordinary array is within the limits", () => {
    expect(read(array("40 'boolean'"))).toBe(
      `<a>${"<boolean>false</>".repeat(16_384)}</>`,
    );
  });

  test("a damaged document is read or refused, and nothing else", () => {
    const seeds = [
      ...DOCUMENTS.map(([it]) => it),
      ...TEXTS.map(([it]) => `40 'a' ${it} 01`),
    ];
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), {
      minLength: 1,
      maxLength: 3,
    });
    const codes = new Set();
    for (const [seed, edits] of fc.sample(
      fc.tuple(fc.constantFrom(...seeds), changes),
      { seed: 1, numRuns: 3000 },
    )) {
      const bytes = bytesOf(seed);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      try {
        codes.add(events(open(bytes)) && "read");
      } catch (error) {
        codes.add(error.code ?? error);
      }
    }
    expect(codes).toEqual(new Set(["read", "MALFORMED_XML"]));
  });
});

describe("writing", () => {
  test("any document reads back as its XML text does", () =>
    fc.assert(
      fc.asyncProperty(elements, async (element) => {
        const { bytes, expected } = await written(element);
        expect(events(open(bytes))).toBe(expected);
      }),
      { seed: 2, numRuns: 400 },
    ));

  test("the dictionary, one-letter prefixes, integers and bytes have their short records", () => {
    const namespace = "http://www.w3.org/2003/05/soap-envelope";
    const writer = new RecordWriter();
    writer.startElement({ namespace, localName: "Body", prefix: "s" });
    writer.leaf({ namespace: "", localName: "n" }, "-300");
    writer.binary(Uint8Array.of(1, 2));
    writer.endElement();
    expect(writer.toBytes().body).toEqual(
      bytesOf("56 0e 0b 's' 04 40 'n' 8b d4fe 9f 02 0102"),
    );
  });

  test("a character that XML forbids is refused", () => {
    expect(() =>
      new RecordWriter().leaf({ namespace: "", localName: "a" }, "x\x1b"),
    ).toThrow("U+001B at index 1");
  });
});
