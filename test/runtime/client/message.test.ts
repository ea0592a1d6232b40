import { createHeader, parseXml, textOf } from "wsimport/runtime";
import {
  formatContentType,
  parseContentType,
} from "../../../src/runtime/core/content-type.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { createMessage } from "../../../src/runtime/pipeline/message/message.js";
import { readMessage } from "../../../src/runtime/protocol/soap/read-message.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";
import { XmlTreeReader } from "../../../src/runtime/xml/tree-reader.js";
import { XmlTreeWriter } from "../../../src/runtime/xml/tree-writer.js";
import { echoed, ENV, envelope, NS, operations, schema } from "./shop.js";

const read = (xml) => readMessage(new XmlTextReader(xml));
const valueOf = (message) =>
  message.readValue(schema.body(operations.echo.output), {
    side: "client",
    validate: true,
    limits: clientLimits,
  });
function write(message) {
  const writer = new XmlTextWriter();
  message.writeTo(writer);
  return writer.toString();
}

test("headers and the payload's name are known while the body is unread", () => {
  const message = read(
    envelope("<t:echoed><not well-formed", { header: "<t:a/>" }),
  );
  expect(message.payloadName).toEqual({ namespace: NS, localName: "echoed" });
  expect(message.isFault).toBe(false);
  expect(message.headers.items).toHaveLength(1);
  expect(() => message.payload()).toThrow(
    expect.objectContaining({ code: "MALFORMED_XML" }),
  );
});

test("only the envelope's own Fault is a fault", () => {
  expect(
    ["<e:Fault/>", "<t:Fault/>", ""].map((it) => read(envelope(it)).isFault),
  ).toEqual([true, false, false]);
});

test("unread input is read once, and a copy once more", () => {
  const message = read(echoed());
  const copy = message.copy();
  expect(valueOf(message)).toEqual({ text: "hi" });
  for (const use of [valueOf, write, (it) => it.payload(), (it) => it.copy()])
    expect(() => use(message)).toThrow(
      expect.objectContaining({ code: "MESSAGE_CONSUMED" }),
    );
  expect(valueOf(copy)).toEqual({ text: "hi" });
});

test("changes to the payload count, and do not reach a copy", () => {
  const message = read(echoed("hi", { header: "<t:a>1</t:a>" }));
  const [payload] = message.payload();
  const copy = message.copy();
  payload.children[0].children = ["changed"];
  message.headers.items[0].toElement().children = ["2"];
  expect(textOf(parseXml(write(message)))).toBe("2changed");
  expect(textOf(parseXml(write(copy)))).toBe("1hi");
});

test("prefixes and attributes of Envelope, Header and Body survive", () => {
  const xml = `<s:Envelope xmlns:s="${ENV["1.2"]}" xmlns:q="urn:q" q:a="1"><s:Header q:b="2"><q:h s:mustUnderstand="0"/></s:Header><s:Body xmlns:r="urn:r" q:Id="3"><q:x>r:name</q:x></s:Body></s:Envelope>`;
  expect(write(read(xml))).toBe(xml);
});

test("any reader and writer will do", () => {
  const writer = new XmlTreeWriter();
  read(echoed()).writeTo(writer);
  expect(valueOf(readMessage(new XmlTreeReader(writer.elements)))).toEqual({
    text: "hi",
  });
});

test("a header's flags are read, and written in the message's version", () => {
  const header = '<t:a e:mustUnderstand="true" e:role="urn:r" e:relay="1"/>';
  const [received] = read(envelope("", { version: "1.2", header })).headers;
  expect(received).toMatchObject({
    mustUnderstand: true,
    role: "urn:r",
    relay: true,
    understood: false,
  });
  const message = createMessage("1.1", []);
  message.headers.add(received);
  const [{ attributes }] = parseXml(write(message)).children[0].children;
  expect(attributes).toMatchObject([
    { namespace: ENV["1.1"], localName: "mustUnderstand", value: "1" },
    { namespace: ENV["1.1"], localName: "actor", value: "urn:r" },
  ]);
});

test("looking a header up marks it; replace and remove take all of a name", () => {
  const { headers } = read(
    envelope("", { header: "<t:a>1</t:a><t:b>2</t:b><t:a>3</t:a>" }),
  );
  const a = { namespace: NS, localName: "a" };
  headers.get(a);
  expect(headers.items.map((it) => it.understood)).toEqual([
    true,
    false,
    false,
  ]);
  headers.replace(createHeader(parseXml(`<a xmlns="${NS}">4</a>`)));
  expect(headers.items.map((it) => textOf(it.toElement()))).toEqual(["2", "4"]);
  headers.remove(a);
  expect(headers.get(a)).toBeUndefined();
});

test("content types keep what is inside quotes", () => {
  const parameters = {
    "start-info": 'application/soap+xml; action="a;b=\\c"',
    charset: "utf-8",
  };
  const parsed = parseContentType(
    formatContentType("Multipart/Related", parameters),
  );
  expect(parsed.mediaType).toBe("multipart/related");
  expect(Object.fromEntries(parsed.parameters)).toEqual(parameters);
  expect([
    ...parseContentType("text/xml;; junk; A = b, text/xml; a=c").parameters,
  ]).toEqual([["a", "b"]]);
});
