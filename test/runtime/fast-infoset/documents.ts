import { openFastInfoset } from "../../../src/runtime/features/fast-infoset/reader.js";
import { FastInfosetWriter } from "../../../src/runtime/features/fast-infoset/writer.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import {
  END_DOCUMENT,
  START_ELEMENT,
  TEXT,
} from "../../../src/runtime/xml/reader.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";

export const open = (bytes, limits = {}, vocabulary = undefined) =>
  openFastInfoset(bytes, { ...clientLimits, ...limits }, vocabulary);

/** All that a reader has left to report, as text that is XML where nothing needs escaping. */
export function events(reader) {
  const spell = (prefix, name) => (prefix ? `${prefix}:${name}` : name);
  const seen = [];
  for (let event; (event = reader.next()) !== END_DOCUMENT;) {
    if (event !== START_ELEMENT) {
      seen.push(event === TEXT ? reader.text : "</>");
      continue;
    }
    let tag = `<${spell(reader.prefix, reader.localName)}`;
    if (reader.namespace) tag += `{${reader.namespace}}`;
    for (const [prefix, uri] of Object.entries(
      reader.declaredNamespaces() ?? {},
    ))
      tag += ` xmlns${prefix && `:${prefix}`}="${uri}"`;
    for (let i = 0; i < reader.attributeCount; i++) {
      const namespace = reader.attributeNamespace(i);
      tag += ` ${spell(reader.attributePrefix(i), reader.attributeLocalName(i))}`;
      tag += `${namespace && `{${namespace}}`}="${reader.attributeValue(i)}"`;
    }
    seen.push(`${tag}>`);
  }
  return seen.join("");
}

export const eventsOfXml = (xml) => events(new XmlTextReader(xml));

export function encode(xml, vocabulary = undefined) {
  const reader = new XmlTextReader(xml);
  const writer = new FastInfosetWriter(vocabulary);
  for (let event; (event = reader.next()) !== END_DOCUMENT;) {
    if (event === TEXT) writer.text(reader.text);
    else if (event !== START_ELEMENT) writer.endElement();
    else {
      const { namespace, localName, prefix } = reader;
      writer.startElement(
        { namespace, localName, prefix },
        reader.declaredNamespaces(),
      );
      for (let i = 0; i < reader.attributeCount; i++)
        writer.attribute(
          {
            namespace: reader.attributeNamespace(i),
            localName: reader.attributeLocalName(i),
            prefix: reader.attributePrefix(i),
          },
          reader.attributeValue(i),
        );
    }
  }
  return writer.toBytes().body;
}

/** A document from hex, in which 'quoted' text stands for its UTF-8. The magic number is added. */
export function bytesOf(text) {
  const hex = text.replace(/'([^']*)'/g, (_, it) =>
    Buffer.from(it).toString("hex"),
  );
  return new Uint8Array(
    Buffer.from(`e0000001${hex.replace(/\s/g, "")}`, "hex"),
  );
}

export const VARIED = `<p:a xmlns:p="urn:p" xmlns="urn:d" p:x="1" y="" xml:lang="de">
  <b y="größe €😀">one</b><b y="größe €😀">one</b><c xmlns=""><p:a p:x="1"/>&lt;&amp;&#13;\ufeff</c>
  <q:d xmlns:q="urn:p" xmlns:p="urn:other"><p:e/></q:d></p:a>`;
