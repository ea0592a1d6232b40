import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { DataHandler } from "../../../src/runtime/core/data-handler.js";
import { parseXml } from "../../../src/runtime/xml/api.js";
import { XML_NS, xmlName, XMLNS_NS } from "../../../src/runtime/xml/names.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";
import { XmlTreeWriter } from "../../../src/runtime/xml/tree-writer.js";
import { writeElement } from "../../../src/runtime/xml/tree.js";
import { failure } from "./infoset.js";

const a = xmlName("urn:a", "a");
const b = xmlName("urn:b", "b", "hint");
const bare = xmlName("", "bare");

/** Writes inside an element `a`. */
function inA(content, prefixes?) {
  const writer = new XmlTextWriter({ prefixes });
  writer.startElement(a);
  content(writer);
  writer.endElement();
  return writer;
}

describe("prefixes", () => {
  const twice = (writer) => [1, 2].forEach((n) => writer.leaf(b, `${n}`, true));

  test("are declared where they are needed", () => {
    expect(`${inA(twice)}`).toBe(
      '<ns1:a xmlns:ns1="urn:a"><hint:b xmlns:hint="urn:b">1</hint:b><hint:b xmlns:hint="urn:b">2</hint:b></ns1:a>',
    );
  });

  test("are hoisted, and follow the spelling before the hint", () => {
    const writer = inA((w) => (w.hoistNamespaces(), twice(w)), {
      "urn:b": "ns1",
    });
    expect(`${writer}`).toBe(
      '<ns2:a xmlns:ns2="urn:a" xmlns:ns1="urn:b"><ns1:b>1</ns1:b><ns1:b>2</ns1:b></ns2:a>',
    );
  });

  test("in scope are used before the hint, and are declared again only if given", () => {
    const writer = inA((w) => {
      w.startElement(b, { ns1: "urn:a", x: "urn:b" });
      w.attribute(xmlName(XML_NS, "lang"), "en");
      w.endElement();
    });
    expect(`${writer}`).toBe(
      '<ns1:a xmlns:ns1="urn:a"><x:b xmlns:ns1="urn:a" xmlns:x="urn:b" xml:lang="en"/></ns1:a>',
    );
  });

  test("a default namespace spares elements only", () => {
    const writer = inA(
      (w) => (w.attribute(a, "1"), w.leaf(a, "2"), w.leaf(bare, "3")),
      { "urn:a": "" },
    );
    expect(`${writer}`).toBe(
      '<a xmlns="urn:a" xmlns:ns1="urn:a" ns1:a="1"><a>2</a><bare xmlns="">3</bare></a>',
    );
  });

  test("a value in no namespace makes its element give up the default", () => {
    expect(`${inA((w) => w.text(w.qualify(bare)), { "urn:a": "" })}`).toBe(
      '<ns1:a xmlns="" xmlns:ns1="urn:a">bare</ns1:a>',
    );
  });

  test("a tree that had no default namespace does not inherit one", () => {
    const tree = parseXml('<p:x xmlns:p="urn:p" type="T"/>');
    expect(`${inA((w) => writeElement(w, tree), { "urn:a": "" })}`).toBe(
      '<a xmlns="urn:a"><p:x xmlns:p="urn:p" xmlns="" type="T"/></a>',
    );
  });

  test("a copy of a name does not share its spelling", () => {
    const writer = inA(
      (w) => (w.leaf(bare, ""), w.leaf({ ...bare, localName: "copy" }, "")),
    );
    expect(`${writer}`).toContain("<bare/><copy/>");
  });

  test.each(["a b", "xml", "xmlns", "p:q"])("%j cannot be chosen", (prefix) => {
    expect(() => new XmlTextWriter({ prefixes: { "urn:a": prefix } })).toThrow(
      failure("INVALID_OPTION", "urn:a"),
    );
  });
});

describe.each([XmlTextWriter, XmlTreeWriter])("%p refuses", (Writer) => {
  test.each([
    [
      "valid local name",
      (w) => w.startElement({ namespace: "", localName: "a><b" }),
    ],
    ["valid local name", (w) => w.attribute(xmlName("", 'a="" b'), "")],
    ["valid local name", (w) => w.qualify(xmlName("", "p:a"))],
    ["valid prefix", (w) => w.leaf(xmlName("urn:x", "a", "p q"), "")],
    ["needs a namespace", (w) => w.leaf({ localName: "a" }, "")],
    ["not a valid name", (w) => w.startElement(a, { 'p="" q': "urn:x" })],
    ["empty namespace", (w) => w.startElement(a, { p: "" })],
    ["U+0000", (w) => w.leaf(xmlName("urn:\0", "a"), "")],
    ["is not an attribute", (w) => w.attribute(xmlName("", "xmlns"), "urn:x")],
    ["No name can be in", (w) => w.attribute(xmlName(XMLNS_NS, "p"), "urn:x")],
    [
      "given twice",
      (w) => (w.attribute(b, "1"), w.attribute({ ...b, prefix: "c" }, "2")),
    ],
    ["U+001B at index 2", (w) => w.text("ab\x1b")],
    ["half of a surrogate pair", (w) => w.attribute(b, "\ud83d")],
  ])("with %j", (message, write) => {
    const writer = new Writer();
    writer.startElement(a);
    expect(() => write(writer)).toThrow(failure("INVALID_VALUE", message));
  });
});

describe("binary content", () => {
  const bytes = Uint8Array.from({ length: 100_001 }, (_, i) => i * 7);
  const expected = `<a xmlns="urn:a">${Buffer.from(bytes).toString("base64")}</a>`;
  async function* pieces() {
    for (let at = 0; at < bytes.length; at += 1000)
      yield bytes.subarray(at, at + 1000);
  }
  const withData = (data) => inA((w) => w.binary(data), { "urn:a": "" });

  test("in memory is written at once", () => {
    expect(`${withData(bytes)}`).toBe(expected);
    expect(`${withData(DataHandler.from(bytes))}`).toBe(expected);
  });

  test.each([
    [bytes.length, expected.length],
    [undefined, undefined],
  ])("of size %p is streamed", async (size, length) => {
    const writer = withData(DataHandler.from(pieces, { size }));
    const result = writer.toBytes();
    expect(result.length).toBe(length);
    for (let round = 0; round < 2; round++)
      expect(Buffer.from(await collectBytes(result.body)).toString()).toBe(
        expected,
      );
    expect(() => writer.toString()).toThrow("streamed DataHandler");
  });

  test("in a tree is left to onData", () => {
    const writer = new XmlTreeWriter({
      onData: (w, data) => w.leaf(bare, data.name),
    });
    writer.startElement(a);
    writer.binary(Uint8Array.of(1));
    writer.binary(DataHandler.from(pieces, { name: "scan.png" }));
    writer.endElement();
    expect(writer.elements[0].children).toMatchObject([
      "AQ==",
      { children: ["scan.png"] },
    ]);
  });
});
