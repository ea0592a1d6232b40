import fc from "fast-check";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { FastInfosetWriter } from "../../../src/runtime/features/fast-infoset/writer.js";
import { DataHandler, WebServiceError } from "../../../src/runtime/index.js";
import { xmlName } from "../../../src/runtime/xml/names.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";
import {
  bytesOf,
  encode,
  events,
  eventsOfXml,
  open,
  VARIED,
} from "./documents.js";

const read = (text, limits) => events(open(bytesOf(text), limits));

/** Has every optional part of the header, and every table of an initial vocabulary. */
const FULL = `7f  00 01'id' 00'x'
  0fff  00 02'abc'  00 00'u'  00 00'p'  00 04'urn:p'  01 00'a' 00'b'  00 00't'  00 00's'
        00 00'v'  00 11 00e9  00 00'c'  00 03 01 01 00  00 00 01
  c3 00'n' 80 80 f0  d1 00'e' 80 80 81 f0  04'UTF-8'  01  42'1.0'
  e1 80 81  78 cf 81 81 f0 00  00 80 f0  a0  88 3c 1b  e2 80  ff`;

describe("reading", () => {
  test("the optional header parts, an initial vocabulary and its alphabet", () =>
    expect(read(FULL)).toBe('<p:a{urn:p} xmlns:p="urn:p" b="v">éabc</>'));

  test.each([
    ["the standard does", "3c", "40"],
    ["Java does", "80", "84"],
  ])("its own alphabets, counted as %s", (_, first, second) =>
    expect(
      read(
        `20 0800 01 02'abc' 02'xyz' 3c 00'a' 88${first} 1b 88${second} 93 ff`,
      ),
    ).toBe("<a>abczyx</>"),
  );

  test("an XML declaration", () => {
    const declaration = Buffer.from(
      "<?xml version='1.0' encoding='finf' standalone='yes'?>",
    );
    expect(events(open(Buffer.concat([declaration, encode("<a/>")])))).toBe(
      "<a></>",
    );
  });

  test("base64 that is cut anywhere is one value", () => {
    const bytes = bytesOf("00 3c 00'a' 8c04 01 8c05 0203 ff");
    const reader = open(bytes);
    reader.next();
    expect(events(reader.fork())).toBe("AQID</>");
    expect(reader.readBytes()).toEqual(Uint8Array.of(1, 2, 3));
    expect(reader.depth).toBe(0);
  });

  test("readBytes stays put before other content", () => {
    const reader = open(bytesOf("00 3c 00'a' 8c06 00 010203 80'x' ff"));
    reader.next();
    expect(reader.readBytes()).toBeUndefined();
    expect(reader.readText()).toBe("AQIDx");
  });

  test("forks keep the tables in step, whichever is ahead", () => {
    const bytes = encode(VARIED);
    const whole = eventsOfXml(VARIED);
    for (let steps = 0; steps < 18; steps++) {
      const reader = open(bytes);
      for (let n = 0; n < steps; n++) reader.next();
      const [ahead, behind] = [reader.fork(), reader.fork()];
      for (let n = 0; n < 3; n++) ahead.next();
      const rest = events(reader);
      expect(whole.endsWith(rest) && rest.endsWith(events(ahead))).toBe(true);
      expect(events(behind)).toBe(rest);
    }
  });

  test.each([
    ["00 c4 f0 3c 00'a' ff", "at byte 6: a DOCTYPE is not allowed"],
    ["00 3c 00'a' c8 00'e' ff", "reference to an entity"],
    ["20 1000 04'urn:v' 3c 00'a' ff", 'external vocabulary "urn:v"'],
    ["00 3c 02'a b' ff", '"a b" is not a valid name'],
    ["00 3c 02'a:b' ff", '"a:b" is not a valid name'],
    ["00 3c 00'a' 80 1b ff", "U+001B"],
    ["00 3c 00'a' 81 c328 ff", "not valid UTF-8"],
    ["00 3c 00'a' 85 d800 ff", "not valid UTF-16BE"],
    ["00 3c 00'a' 85 fffe ff", "U+FFFE"],
    ["00 3f 00'p' 00'u' 00'a' ff", 'the prefix "p" is not declared'],
    ["00 38 cd 00'u' f0 3c 00'a' ff", 'the prefix "" is not declared'],
    ["00 38 cd 00'u' cc f0 3c 00'a' ff", "declares a prefix twice"],
    ["00 38 cf 80 00'u' f0 3c 00'a' ff", 'the prefix "xml"'],
    ["00 7c 00'a' 78 80 ff 00 ff ff f0", 'attribute "a" is repeated'],
    ["00 7c 00'a' 78 04'xmlns' ff ff f0", "cannot be an attribute"],
    ["00 3c 00'a' a0 ff", "index 1 is beyond a table of 0"],
    ["00 3c 00'a' 83 ffffffff ff", "cut short"],
    ["00 3c 00'a' 8c0c 00 ff", "do not make values of 4"],
    ["00 3c 00'a' 8c80 00 ff", "encoding algorithm 33"],
    ["00 3c 00'a' 8808 00 ff", "alphabet 3 is not defined"],
    ["00 3c 00'a' 8801 1f11 ff", "not in its restricted alphabet"],
    ["00 3c 00'a' f0 00 ff", "expected the document's end"],
    ["00 3c 00'a' ff 00", "bytes follow"],
    ["00 f0", "expected an element"],
  ])("refuses %s", (text, message) => {
    expect(() => read(text)).toThrow(
      expect.objectContaining({
        code: "MALFORMED_XML",
        message: expect.stringContaining(message),
      }),
    );
  });

  test.each([
    ["maxDepth", "<a><a><a/></a></a>"],
    ["maxAttributes", '<a xmlns:p="u" b="" c=""/>'],
    ["maxNodes", '<a b=""><a/></a>'],
  ])("keeps to %s", (limit, xml) => {
    expect(() => events(open(encode(xml), { [limit]: 2 }))).toThrow(
      `limits.${limit}`,
    );
    expect(events(open(encode(xml), { [limit]: 3 }))).toBe(eventsOfXml(xml));
  });

  test.each([
    ["pieces of one text", "00 3c 00'a' 8c00 01 8c00 02 8c00 03 ff"],
    ["packed values", "00 3c 00'a' 8c0a 03 0001 0002 0003 ff"],
    ["comments and instructions", "00 e2ff e1 00'p' ff 3c 00'a' ff"],
    ["initial entries", "20 0080 01 00'a' 00'b' 3c 80 ff"],
    ["notations", "10 c0 00'n' c0 80 f0 3c 00'a' ff"],
  ])("%s count as nodes", (_, text) => {
    expect(() => read(text, { maxNodes: 2 })).toThrow("limits.maxNodes");
    expect(read(text, { maxNodes: 3 })).toBe(read(text));
  });

  test.each([
    ["257 alphabets", `800080 ${"01'ab'".repeat(257)}`],
    ["long alphabets", `01 ${`60 00010000 '${"a".repeat(65_857)}'`.repeat(2)}`],
  ])("refuses %s", (_, alphabets) =>
    expect(() => read(`20 0800 ${alphabets} 3c 00'a' ff`)).toThrow(
      "over 256 restricted alphabets, or over 131072 characters",
    ),
  );

  test.each([
    ["name", "3c 02'abc' ff"],
    ["namespace", "38 cd 02'abc' f0 3d 81 00'a' ff"],
  ])("the length of a %s is bounded", (_, body) => {
    expect(read(`00 ${body}`, { maxNameLength: 3 })).toContain("abc");
    expect(() => read(`00 ${body}`, { maxNameLength: 2 })).toThrow(
      "limits.maxNameLength",
    );
  });

  const long = `'${"x".repeat(10_259)}'`;
  test.each([
    ["text", `3c 00'a' 93 00002710 ${long} ${"a0".repeat(1000)} ff`],
    [
      "values",
      `7c 00'a' 78 80 4c 0000270a ${long} f0 ${"400080ff".repeat(1000)} ff`,
    ],
    ["names", `3c 60 000026d2 ${long} ${"00f0".repeat(1000)} ff`],
  ])("indexes of %s expand in proportion", (_, body) => {
    expect(() => read(`00 ${body}`)).toThrow("limits.maxExpansion");
    const lifted = { maxExpansion: Infinity };
    expect(read(`00 ${body}`, lifted).length).toBeGreaterThan(10_000_000);
    expect(() => read(`00 ${body}`, { ...lifted, maxXmlBytes: 1e6 })).toThrow(
      "limits.maxXmlBytes",
    );
  });

  const seeds = [
    encode(VARIED),
    bytesOf(FULL),
    bytesOf(
      "00 3c 00'a' 8c06 00 010203 8c14 2a 8c1a 01 3f800000 8c09 0001 8805 123f 85 00e9 ff",
    ),
  ];

  test("no truncation passes", () => {
    for (const bytes of seeds) {
      events(open(bytes));
      for (let length = 0; length < bytes.length; length++)
        expect(() => events(open(bytes.subarray(0, length)))).toThrow(
          WebServiceError,
        );
    }
  });

  test("corruption gives our own errors", () => {
    const change = fc.tuple(fc.nat(), fc.nat(255));
    fc.assert(
      fc.property(
        fc.constantFrom(...seeds),
        fc.array(change, { minLength: 1, maxLength: 3 }),
        (seed, changes) => {
          const bytes = seed.slice();
          for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
          try {
            events(open(bytes));
          } catch (error) {
            if (!/^(MALFORMED_XML|LIMIT_EXCEEDED)$/.test(error.code))
              throw error;
          }
        },
      ),
      { seed: 9, numRuns: 10_000 },
    );
  });
});

describe("writing", () => {
  const a = xmlName("", "a");

  test("gives the infoset that the text writer does", () => {
    const names = ["", "urn:a", "urn:b"].flatMap((namespace) =>
      [undefined, "", "p"].flatMap((prefix) => [
        xmlName(namespace, "x", prefix),
        { namespace, localName: "y", prefix },
      ]),
    );
    const name = fc.constantFrom(...names);
    const text = fc.oneof(
      fc.constantFrom("", "a", "12.5", "2001-02-03", "\r\n é😀"),
      fc.string({ maxLength: 300, size: "max" }),
    );
    const { element } = fc.letrec((tie) => ({
      element: fc.record({
        name,
        namespaces: fc.constantFrom(
          undefined,
          undefined,
          { p: "urn:b" },
          { "": "urn:a" },
        ),
        hoist: fc.boolean(),
        attributes: fc.uniqueArray(fc.tuple(name, fc.oneof(text, name)), {
          maxLength: 3,
          selector: ([it]) => it.namespace + it.localName,
        }),
        children: fc.array(
          fc.oneof(
            { maxDepth: 3 },
            fc.tuple(name, text),
            text,
            fc.uint8Array({ minLength: 3, maxLength: 3 }),
            tie("element"),
          ),
          { maxLength: 6 },
        ),
      }),
    }));
    function write(writer, { name, namespaces, hoist, attributes, children }) {
      writer.startElement(name, name.namespace ? namespaces : undefined);
      if (hoist) writer.hoistNamespaces();
      for (const [key, value] of attributes)
        writer.attribute(
          key,
          typeof value === "string" ? value : writer.qualify(value),
        );
      for (const child of children) {
        if (typeof child === "string") writer.text(child);
        else if (Array.isArray(child))
          writer.leaf(...child, /^[\w.-]*$/.test(child[1]));
        else if (child.name) write(writer, child);
        else writer.binary(child);
      }
      writer.endElement();
      return writer;
    }
    fc.assert(
      fc.property(element, (tree) => {
        expect(
          events(open(write(new FastInfosetWriter(), tree).toBytes().body)),
        ).toBe(eventsOfXml(write(new XmlTextWriter(), tree).toString()));
      }),
      { seed: 9, numRuns: 500 },
    );
  });

  test.each([
    ["U+0000", (it) => it.text("a\0")],
    ["half of a surrogate", (it) => it.text("\ud800".padEnd(200))],
    ["U+FFFF", (it) => it.attribute(a, "\uffff")],
    ["not a valid local name", (it) => it.leaf(xmlName("", "a b"), "x")],
    ["given twice", (it) => [it.attribute(a, ""), it.attribute(a, "")]],
    ["must come before", (it) => [it.text("x"), it.attribute(a, "")]],
  ])("refuses: %s", (message, act) => {
    const writer = new FastInfosetWriter();
    writer.startElement(a);
    expect(() => act(writer)).toThrow(message);
  });

  test.each([0, 1, 258, 259, 49_152, 150_001])(
    "streams %d bytes",
    async (count) => {
      const bytes = Uint8Array.from({ length: count }, (_, at) => at % 251);
      async function* source() {
        for (let at = 0; at < count; at += 7001)
          yield bytes.subarray(at, at + 7001);
      }
      for (const size of [count, undefined]) {
        const writer = new FastInfosetWriter();
        writer.startElement(a);
        writer.binary(DataHandler.from(source, { size }));
        writer.endElement();
        const { body, length } = writer.toBytes();
        const whole = await collectBytes(body);
        expect(length).toBe(size === undefined ? undefined : whole.length);
        expect(events(open(whole))).toBe(
          `<a>${Buffer.from(bytes).toString("base64")}</>`,
        );
      }
    },
  );
});
