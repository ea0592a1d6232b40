import { clientLimits } from "../../../src/runtime/core/limits.js";
import {
  parseXml,
  serializeXml,
  textOf,
} from "../../../src/runtime/xml/api.js";
import { resolveQName } from "../../../src/runtime/xml/qname.js";
import { END_ELEMENT } from "../../../src/runtime/xml/reader.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";
import { readElement } from "../../../src/runtime/xml/tree.js";
import { failure, readEvents } from "./infoset.js";

const times = (count, make) =>
  Array.from({ length: count }, (_, i) => make(i)).join("");

test.each([
  ["", "line 1, column 1: expected the root element, but the document ends"],
  ["Oops", 'expected the root element, but found "Oops"'],
  ["<a>\r\n\r<b>😀</a>", 'line 3, column 5: expected "</b>", but found "</a>"'],
  ["<a></ab>", 'expected "</a>"'],
  ["<a>text", 'expected "</a>", but the document ends'],
  ["<a><", "expected a name, but the document ends"],
  ["<a/><b/>", "column 5: expected nothing after the root element"],
  ['<!DOCTYPE a [<!ENTITY x "y">]><a/>', "a DOCTYPE is not allowed"],
  ["<a>&nbsp;</a>", 'the entity "&nbsp;" is not defined'],
  ["<a>R & D</a>", '"&" must start a reference'],
  ["<a>&#xD800;</a>", "is not a character"],
  ["<a>&#1;</a>", "XML forbids the character U+0001"],
  ["<a>\ud800</a>", "XML forbids the character U+D800"],
  ["<a><![CDATA[\x1b]]></a>", "column 13: XML forbids the character U+001B"],
  ["<a>]]></a>", 'column 4: "]]>" must be written'],
  ["<a><!-- -- --></a>", '"--" in a comment'],
  ["<a><?xml version='1.0'?></a>", "only the XML declaration"],
  ["<?xml encoding='utf-8'?><a/>", "the XML declaration is not valid"],
  ["<1a/>", '"1a" is not a valid name'],
  ["<p:a/>", 'the prefix of "p:a" is not declared'],
  ["<xmlns:a/>", "is not declared"],
  ["<a b=c/>", "expected a value in quotes"],
  ['<a b="1"c="2"/>', "expected white space"],
  ['<a b="<"/>', '"<" must be written'],
  [
    '<a xmlns:p="u" xmlns:q="u" p:b="" q:b=""/>',
    'the attribute "q:b" is repeated',
  ],
  [
    `<a${times(20, (i) => ` b${i % 19}=""`)}/>`,
    'the attribute "b0" is repeated',
  ],
  ['<a xmlns:p="u" xmlns:p="u"/>', "declares a prefix twice"],
  ['<a xmlns:p=""/>', "empty namespace"],
  [
    '<a xmlns="http://www.w3.org/XML/1998/namespace"/>',
    "belong only to each other",
  ],
  ['<a xmlns:xmlns="u"/>', "cannot be declared"],
])("%j is malformed", (text, message) => {
  expect(() => parseXml(text)).toThrow(failure("MALFORMED_XML", message));
});

test("blanks and a byte-order mark may precede the declaration", () => {
  expect(parseXml('\ufeff\r\n \ufeff<?xml version="1.0"?><a/>').localName).toBe(
    "a",
  );
});

test("forbidden references are read on request, each reported once", () => {
  const messages = [];
  const options = { onForbiddenCharacter: (message) => messages.push(message) };
  const [start, text] = readEvents('<a b="&#x1B;">&#27;&#0;</a>', options);
  expect([start.attributes[0][3], text]).toEqual(["\x1b", "\x1b\0"]);
  expect(messages).toEqual([
    expect.stringContaining("U+001B"),
    expect.stringContaining("U+0000"),
  ]);
});

test("names of Object's members are ordinary", () => {
  const text =
    '<__proto__:__proto__ xmlns:__proto__="__proto__" __proto__="1"/>';
  expect(Object.entries(parseXml(text).namespaces)).toEqual([
    ["__proto__", "__proto__"],
  ]);
  expect(serializeXml(parseXml(text))).toBe(text);
  expect(() => parseXml("<constructor:a/>")).toThrow("not declared");
});

test("a QName resolves in its element's scope, also on the end tag", () => {
  const reader = new XmlTextReader(
    '<a xmlns="urn:d" xmlns:p="urn:p"> p:b\n</a>',
  );
  reader.next();
  expect(resolveQName(reader.readText(), reader)).toEqual({
    namespace: "urn:p",
    localName: "b",
  });
  expect(reader.event).toBe(END_ELEMENT);
  expect(resolveQName("b", reader).namespace).toBe("urn:d");
  for (const text of ["q:b", "p:", ":b", "p:b:c", "", "p: b"])
    expect(resolveQName(text, reader)).toBeUndefined();
});

describe("limits", () => {
  const limits = { ...clientLimits, maxDepth: 2, maxAttributes: 2 };

  test("are inclusive, and name their option", () => {
    expect(readEvents('<a b="" xmlns="u"><a/></a>', { limits })).toHaveLength(
      4,
    );
    expect(() => readEvents("<a><a><a/></a></a>", { limits })).toThrow(
      failure("LIMIT_EXCEEDED", "limits.maxDepth"),
    );
    expect(() => readEvents('<a b="" c="" xmlns="u"/>', { limits })).toThrow(
      failure("LIMIT_EXCEEDED", "limits.maxAttributes"),
    );
  });

  test.each([
    ["an element", (name) => `<${name}/>`],
    ["an attribute", (name) => `<a ${name}=""/>`],
    ["a declaration", (name) => `<a xmlns:${name.slice(6)}="u"/>`],
    ["a namespace", (name) => `<a xmlns="${name}"/>`],
  ])("the name of %s is bounded, also one that is known", (_, document) => {
    for (const length of [8, clientLimits.maxNameLength]) {
      const limits = { ...clientLimits, maxNameLength: length };
      const [fits, over] = [0, 1].map((n) => document("n".repeat(length + n)));
      expect(readEvents(fits, { limits })).toHaveLength(2);
      readEvents(over, { limits: { ...limits, maxNameLength: Infinity } });
      expect(() => readEvents(over, { limits })).toThrow(
        failure("LIMIT_EXCEEDED", "limits.maxNameLength"),
      );
    }
  });

  test("depth needs no stack", () => {
    const text = `${"<a>".repeat(50_000)}x${"</a>".repeat(50_000)}`;
    const reader = new XmlTextReader(text, {
      limits: { ...clientLimits, maxDepth: Infinity },
    });
    reader.next();
    const tree = readElement(reader);
    expect(textOf(tree)).toBe("x");
    expect(serializeXml(tree)).toBe(text);
  });

  test("many prefixes cannot be multiplied by many trees", () => {
    const text = `<a${times(1000, (i) => ` xmlns:p${i}="u"`)}>${times(1000, (i) => `<b xmlns="u${i}"/>`)}</a>`;
    expect(() => readEvents(text)).toThrow(
      failure("LIMIT_EXCEEDED", "namespaces in scope"),
    );
  });

  test("names beyond those remembered are still read", () => {
    const text = `<a>${times(5000, (i) => `<b${i}>x</b${i}>`)}<${"c".repeat(300)}/></a>`;
    expect(serializeXml(parseXml(text))).toBe(text);
  });
});
