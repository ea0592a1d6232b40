// What is kept from one message for the next must never show in it.
import fc from "fast-check";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { decodeText } from "../../../src/runtime/core/charset.js";
import { DataHandler } from "../../../src/runtime/core/data-handler.js";
import { useNodeUtf8 } from "../../../src/runtime/core/node/utf8.js";
import { parseXml } from "../../../src/runtime/xml/api.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";

function writerOf(text, namespace = "") {
  const writer = new XmlTextWriter();
  writer.leaf({ namespace, localName: "a", prefix: "p" }, text);
  return writer;
}

test("a finished text stays as it is while others are written", () => {
  const first = writerOf("one");
  const { body } = first.toBytes();
  const [second, third] = [writerOf("two", "urn:2"), writerOf("three")];
  expect(third.toString()).toBe("<a>three</a>");
  expect(writerOf("four").toString()).toBe("<a>four</a>");
  expect(second.toString()).toBe('<p:a xmlns:p="urn:2">two</p:a>');
  expect(new TextDecoder().decode(body)).toBe("<a>one</a>");
  expect(first.toString()).toBe("<a>one</a>");
});

test("a writer that is used after its end cannot reach another's text", () => {
  const ended = writerOf("one");
  ended.toBytes();
  const next = writerOf("a longer text than the first");
  ended.text("late");
  expect(next.toString()).toBe("<a>a longer text than the first</a>");
  expect(ended.toString()).toBe("<a>one</a>");
});

test("writers that overlap, stream or are abandoned keep their bytes apart", async () => {
  const step = fc.tuple(
    fc.nat(2),
    fc.constantFrom("text", "text", "bytes", "stream", "end", "abandon"),
    fc.constantFrom(1, 100, 30_000, 65_500, 70_000),
  );
  async function run(steps) {
    const open = [];
    const ended = [];
    for (const [index, [place, action, size]] of steps.entries()) {
      const it = (open[place] ??= { writer: new XmlTextWriter(), text: "" });
      const { writer } = it;
      const own = String(index).padEnd(size, String.fromCharCode(65 + index));
      const bytes = Buffer.from(own);
      async function* stream() {
        yield bytes;
      }
      writer.startElement({
        namespace: `u${index}`,
        localName: "a",
        prefix: "p",
      });
      const binary = action === "bytes" || action === "stream";
      if (!binary) writer.text(own);
      else writer.binary(action === "bytes" ? bytes : DataHandler.from(stream));
      writer.endElement();
      it.text += `<p:a xmlns:p="u${index}">${binary ? bytes.toString("base64") : own}</p:a>`;
      if (action === "end") ended.push([writer.toBytes().body, it.text]);
      if (action === "end" || action === "abandon") open[place] = undefined;
    }
    for (const it of open.filter(Boolean))
      ended.push([it.writer.toBytes().body, it.text]);
    for (const [body, text] of ended)
      expect(new TextDecoder().decode(await collectBytes(body))).toBe(text);
  }
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), run),
    { seed: 1, numRuns: 20 },
  );
});

test("a prefix means what its own document says", () => {
  for (const namespace of ["urn:1", "urn:2", "x".repeat(300), "urn:1"]) {
    const root = parseXml(`<p:a xmlns:p="${namespace}"><p:a/></p:a>`);
    expect([root.namespace, root.children[0].namespace]).toEqual([
      namespace,
      namespace,
    ]);
    expect(() => parseXml("<p:a/>")).toThrow("is not declared");
  }
});

test("a declaration that was read before is checked again", () => {
  parseXml('<a xmlns:p="urn:é" xmlns=""/>');
  const latin1 = Buffer.from('<a xmlns:p="urn:é"/>', "latin1");
  expect(() => new XmlTextReader(latin1).next()).toThrow("offset 16");
  expect(parseXml('<a xmlns="&#117;rn:1"/>').namespace).toBe("urn:1");
  parseXml('<a xmlns:p="urn:1"/>');
  expect(() => parseXml('<a xmlns:p="urn:1" xmlns:p="urn:1"/>')).toThrow(
    "twice",
  );
});

describe("text with references", () => {
  test("is whole, whatever the lengths of its runs", () => {
    const between = Object.entries({
      "&amp;": "&",
      "&#65;": "A",
      "&#xe9;": "é",
      "&#27503;": "歯",
      "&#x1F600;": "😀",
      "\r\n": "\n",
      "<!-- -->": "",
      "<![CDATA[<]]>": "<",
    });
    const piece = fc.tuple(
      fc.constantFrom("x", "é"),
      fc.constantFrom(0, 1, 127, 128, 255, 256, 257, 5000),
      fc.constantFrom(...between),
      fc.constantFrom(1, 15, 16, 40),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 4 }), (pieces) => {
        const spell = (side) =>
          pieces
            .map(([it, run, pair, n]) =>
              (it.repeat(run) + pair[side]).repeat(n),
            )
            .join("");
        const { children } = parseXml(`<a>${spell(0)}é</a>`);
        expect(children[0] === `${spell(1)}é`).toBe(true);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  test.each(["&amp;", "&#xe9;", "<!---->", "<![CDATA[]]>"])(
    "does not join the halves of a character around %s",
    (between) => {
      const xml = Buffer.from(`<a>&lt;\xc3${between}\xa9</a>`, "latin1");
      const reader = new XmlTextReader(xml);
      reader.next();
      expect(() => reader.readText()).toThrow("offset 7");
    },
  );

  test("survives a warning's handler that reads other XML", () => {
    const reader = new XmlTextReader("<a>one&amp;two&#x1B;&lt;</a>", {
      onForbiddenCharacter: () => parseXml("<b>other&gt;text</b>"),
    });
    reader.next();
    expect(reader.readText()).toBe("one&two\x1b<");
  });
});

describe("long UTF-8 through Node's buffers", () => {
  beforeAll(useNodeUtf8);
  const padding = "x".repeat(10_000);
  const decode = (...parts) =>
    decodeText(
      Buffer.concat(
        ["skipped", ...parts].map((it) => Buffer.from(it)),
      ).subarray(7),
      "utf-8",
      "MALFORMED_XML",
    );

  test.each(["", "é", "歯😀", "\ufeff\ufffd"])("keeps %j", (text) => {
    expect(decode(padding, text)).toBe(padding + text);
    expect(decode("\ufeff", text, padding)).toBe(text + padding);
  });

  test.each([[[0xff]], [[0xc0, 0x80]], [[0xed, 0xa0, 0x80]], [[0xe6, 0xad]]])(
    "refuses %j",
    (bytes) => {
      expect(() => decode(padding, bytes)).toThrow("offset 10000");
    },
  );
});
