import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { parseXml, serializeXml } from "../../../src/runtime/xml/api.js";
import { decodeXml } from "../../../src/runtime/xml/decode.js";
import {
  END_DOCUMENT,
  START_ELEMENT,
  TEXT,
} from "../../../src/runtime/xml/reader.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";
import { XmlTreeReader } from "../../../src/runtime/xml/tree-reader.js";
import { describeWith } from "../../support/available.js";
import { eventsOf, readEvents, saxesEvents } from "./infoset.js";

const seed = 20260102;
const oneOf = fc.constantFrom;
const joined = (part, maxLength) =>
  fc.array(part, { maxLength }).map((parts) => parts.join(""));

const characters = [
  "a",
  "word ",
  " ",
  "\t",
  "\n",
  "\r",
  "\r\n",
  "é",
  "日",
  "😀",
  "\x85",
  "\u2028",
  "\ufffd",
  "] ",
  " >",
  "&amp;",
  "&lt;",
  "&gt;",
  "&quot;",
  "&apos;",
  "&#13;",
  "&#xA;",
  "&#x1F600;",
  "&#0065;",
  "long ".repeat(15),
];
const misc = [
  "<!-- a - <b> & -->",
  "<!---->",
  "<?pi a ? > ?>",
  "<?xml-x?>",
  " ",
  "\n",
];
const text = joined(
  oneOf(
    ...characters,
    ...misc,
    "'",
    '"',
    "<![CDATA[<a>&amp;]]\r\n]]]>",
    "<![CDATA[]]>",
  ),
  4,
);
const attributes = fc
  .tuple(
    fc.subarray(["a", "ab", "é", "p:a", "q:b", "xml:lang"]),
    fc.array(
      fc.tuple(
        oneOf("=", " =\n"),
        oneOf('"', "'"),
        joined(oneOf(...characters), 3),
      ),
      { minLength: 6, maxLength: 6 },
    ),
    fc.subarray([
      ' xmlns="urn:d"',
      ' xmlns:p="urn:q"',
      "\txmlns:q='urn:a&amp;b'",
    ]),
    fc.boolean(),
  )
  .map(([names, values, declarations, undeclare]) =>
    names
      .map(
        (name, i) =>
          ` ${name}${values[i][0]}${values[i][1]}${values[i][2]}${values[i][1]}`,
      )
      .concat(declarations)
      .join("")
      .replace("urn:d", undeclare ? "" : "urn:d"),
  );
const element = (depth) =>
  fc
    .tuple(
      oneOf("a", "ab", "a.b-1", "p:a", "q:a", "_é", "𐀀"),
      fc.oneof(fc.constant(""), attributes),
      oneOf("", "", " \n"),
      depth === 0
        ? text
        : joined(fc.oneof(text, element(depth - 1), element(0)), 5),
    )
    .map(([name, attributes, space, content]) =>
      content === ""
        ? `<${name}${attributes}${space}/>`
        : `<${name}${attributes}${space}>${content}</${name}${space}>`,
    );
const document = fc
  .tuple(
    oneOf(
      "",
      '<?xml version="1.0"?>',
      "<?xml version = '1.0' standalone='yes' ?>",
    ),
    joined(oneOf(...misc), 2),
    element(2),
    joined(oneOf(...misc), 2),
  )
  .map(
    ([declaration, before, body, after]) =>
      `${declaration}${before}<r xmlns:p="urn:p" xmlns:q="urn:q">${body}</r>${after}`,
  );

const damage = [
  ..."<>/=\"'&;#:!?-] x1\0\x0b\uffff\xd7",
  "",
  "",
  "",
  "]]>",
  "--",
  "&#1;",
  "&#xD800;",
  "&x;",
  "<a>",
  "</a>",
  ' a=""',
  ' q:a=""',
  ' xmlns:p=""',
  ' xmlns:xml="urn:x"',
  "<?xml ?>",
  "xmlns:",
];
const mutated = fc
  .tuple(document, fc.noBias(fc.nat()), fc.nat(2), oneOf(...damage))
  .map(([text, position, removed, inserted]) => {
    const points = [...text];
    points.splice(position % points.length, removed, inserted);
    return points.join("");
  })
  // Blanks before the declaration are read on purpose.
  .filter((text) => !/^\s+<\?xml\s/.test(text));

function ours(text) {
  try {
    return readEvents(text);
  } catch (error) {
    if (error.code !== "MALFORMED_XML") throw error;
    expect(error.message).toMatch(/line \d+, column \d+: /);
    return "malformed";
  }
}

test("generated documents have the content that saxes finds, as text and as trees", () => {
  fc.assert(
    fc.property(document, (text) => {
      const expected = saxesEvents(text);
      const tree = parseXml(text);
      expect(readEvents(text)).toEqual(expected);
      expect(eventsOf(new XmlTreeReader([tree]))).toEqual(expected);
      expect(saxesEvents(serializeXml(tree))).toEqual(expected);
    }),
    { seed, numRuns: 300 },
  );
});

test("damaged documents are judged as saxes judges them", () => {
  // saxes trims namespace names, and takes any name after a colon or before a "?". xmllint judges those.
  const saxesErrs =
    /xmlns(:[^\s=]+)?\s*=\s*(["'])(\s|&#|[^"']*(\s|&#\w+;)\2)|[<\s][^\s<:="']+:[-.\d]|<\?[^\s?]+\?[^>]/;
  const samples = fc.sample(mutated, { seed, numRuns: 3000 });
  let malformed = 0;
  for (const text of samples) {
    let expected: unknown = "malformed";
    try {
      expected = saxesEvents(text);
    } catch {
      malformed++;
    }
    const actual = ours(text);
    if (!isDeepStrictEqual(actual, expected) && !saxesErrs.test(text))
      expect({ text, events: actual }).toEqual({ text, events: expected });
  }
  expect(malformed).toBeGreaterThan(1000);
  expect(samples.length - malformed).toBeGreaterThan(300);
});

test("bad UTF-8 is refused wherever it stands, also where nothing is read", () => {
  const flaw = oneOf(
    ...["80", "c080", "c3", "e6ad", "eda080", "efbf", "efbfbe", "f4908080"],
  );
  const skip = (bytes) => {
    const reader = new XmlTextReader(bytes);
    reader.nextTag();
    reader.skipElement();
    return reader.next();
  };
  fc.assert(
    fc.property(document, fc.noBias(fc.nat()), flaw, (text, position, hex) => {
      expect(skip(Buffer.from(text))).toBe(END_DOCUMENT);
      const points = [...text].map((it) => Buffer.from(it));
      points.splice(position % (points.length + 1), 0, Buffer.from(hex, "hex"));
      expect(() => skip(Buffer.concat(points))).toThrow(
        expect.objectContaining({ code: "MALFORMED_XML" }),
      );
    }),
    { seed, numRuns: 300 },
  );
});

describeWith("xmllint", !spawnSync("xmllint", ["--version"]).error)(
  "against libxml2",
  () => {
    test("damaged documents are judged alike", () => {
      const folder = mkdtempSync(join(tmpdir(), "wsimport-xml-"));
      try {
        // libxml2 takes a NUL for the end, and only warns of a bad version number.
        const samples = fc
          .sample(mutated, { seed: seed + 1, numRuns: 2000 })
          .filter(
            (text) =>
              !text.includes("\0") && !/version ?= ?["']1\.["']/.test(text),
          );
        const files = samples.map((text, index) => {
          writeFileSync(join(folder, `${index}.xml`), text);
          return `${index}.xml`;
        });
        const { stderr } = spawnSync(
          "xmllint",
          ["--nonet", "--noout", ...files],
          { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 26 },
        );
        const refused = new Set(
          [
            ...stderr.matchAll(
              /^(\d+)\.xml:\d+: \w+ error : (?!xmlns(?::\S+)?: ')/gm,
            ),
          ].map((match) => Number(match[1])),
        );
        expect(refused.size).toBeGreaterThan(500);
        expect(
          samples.filter(
            (text, index) =>
              (ours(text) === "malformed") !== refused.has(index),
          ),
        ).toEqual([]);
      } finally {
        rmSync(folder, { recursive: true });
      }
    });
  },
);

test("bytes split anywhere, in any encoding, give the same content", async () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const marked = (text) => `\ufeff${text}`;
  const latin1 = (text) => [...text].every((c) => c <= "\xff");
  const encodings = [
    (text) => [Buffer.from(text)],
    (text) => [Buffer.from(marked(text)), "iso-8859-1"],
    (text) => [utf16(text)],
    (text) => [utf16(marked(text)).swap16()],
    (text) => [utf16(text).swap16(), "UTF-16"],
    (text) =>
      latin1(text)
        ? [Buffer.from(text, "latin1"), "ISO-8859-1"]
        : [utf16(marked(text))],
  ];
  await fc.assert(
    fc.asyncProperty(
      document,
      oneOf(...encodings),
      fc.integer({ min: 1, max: 40 }),
      async (text, encode, size) => {
        const [bytes, charset] = encode(text);
        async function* chunks() {
          for (let at = 0; at < bytes.length; at += size)
            yield bytes.subarray(at, at + size);
        }
        expect(
          readEvents(decodeXml(await collectBytes(chunks()), charset)),
        ).toEqual(saxesEvents(text));
      },
    ),
    { seed, numRuns: 200 },
  );
});

test("text and tree readers agree under any mix of moves and forks", () => {
  const state = (reader) => [
    reader.event,
    reader.depth,
    reader.event === TEXT && reader.text,
    reader.event === START_ELEMENT && [
      reader.localName,
      reader.attribute("", "a"),
      reader.declaredNamespaces(),
    ],
    ["", "p", "xml", "none"].map((prefix) => reader.resolvePrefix(prefix)),
  ];
  const moves = fc.array(
    oneOf("next", "nextTag", "readText", "skipElement", "fork"),
    { minLength: 20, maxLength: 40 },
  );
  fc.assert(
    fc.property(document, moves, (text, moves) => {
      let readers = [
        new XmlTextReader(text),
        new XmlTreeReader([parseXml(text)]),
      ];
      for (const move of ["next", "next", ...moves]) {
        if (move === "fork") {
          const forks = readers.map((reader) => reader.fork());
          for (const reader of readers) while (reader.next() !== END_DOCUMENT);
          readers = forks;
        } else if (
          move.startsWith("next") ||
          readers[0].event === START_ELEMENT
        ) {
          expect(readers[0][move]()).toBe(readers[1][move]());
        }
        expect(state(readers[0])).toEqual(state(readers[1]));
      }
    }),
    { seed, numRuns: 200 },
  );
});
