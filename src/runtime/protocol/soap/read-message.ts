import { WebServiceError } from "../../core/errors.js";
import { isBlank } from "../../xml/characters.js";
import type { XmlElement } from "../../xml/element.js";
import { formatName } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import { END_DOCUMENT, START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { attributesAt, readElement } from "../../xml/tree.js";
import { treeBody } from "../../pipeline/message/body.js";
import type { Body } from "../../pipeline/message/body.js";
import { HeaderList } from "../../pipeline/message/header-list.js";
import { createHeader, headerFlagsOf } from "../../pipeline/message/header.js";
import { LazyMessage } from "../../pipeline/message/message.js";
import type { Message, StartTag } from "../../pipeline/message/message.js";
import { versionOf } from "../../pipeline/message/soap-version.js";

function invalid(reason: string): WebServiceError {
  return new WebServiceError("INVALID_MESSAGE", reason);
}

function strayText(): WebServiceError {
  return invalid("The SOAP envelope has text where only elements may be.");
}

/** Moves to the next child of Envelope, Header or Body, if there is one. */
function nextChild(reader: XmlReader): boolean {
  if (reader.nextTag() === TEXT) throw strayText();
  return reader.event === START_ELEMENT;
}

function startTag(reader: XmlReader): StartTag {
  const attributes = attributesAt(reader);
  const namespaces = reader.declaredNamespaces();
  return { prefix: reader.prefix, namespaces, attributes };
}

/**
 * Reads child elements as trees, from the first child's start (or the parent's
 * end) to the parent's end.
 */
function readChildren(reader: XmlReader): XmlElement[] {
  const elements: XmlElement[] = [];
  for (; reader.event === START_ELEMENT; nextChild(reader))
    elements.push(readElement(reader));
  return elements;
}

/**
 * Wraps a reader as an unread Body. `onSibling` sees each later element at
 * `depth`, which is the Body's.
 */
function unreadBody(
  reader: XmlReader,
  depth: number,
  onSibling: (name: QName) => void,
): Body {
  const { event, namespace, localName } = reader;
  const body: Body = {
    name: event === START_ELEMENT ? { namespace, localName } : undefined,
    readsOnce: true,
    toTree: () => body.read(readChildren),
    read(read) {
      const value = read(reader);
      // Only the end of the document shows that nothing was cut off.
      while (reader.event !== END_DOCUMENT)
        if (reader.next() === START_ELEMENT && reader.depth === depth)
          onSibling(reader);
      return value;
    },
    writeTo: (writer) => treeBody(body.toTree()).writeTo(writer),
    copy: () => unreadBody(reader.fork(), depth, onSibling),
  };
  return body;
}

/** Reads an envelope of either version as far as the start of its payload. */
export function readMessage(reader: XmlReader): Message {
  return readMessageWith(reader, (it) => it);
}

/** Reads as `readMessage` does. `wrap` gives the body to use in place of the unread one. */
export function readMessageWith(
  reader: XmlReader,
  wrap: (body: Body) => Body,
): Message {
  reader.nextTag();
  const { namespace } = reader;
  const version = versionOf(namespace);
  if (!version || reader.localName !== "Envelope") {
    // By the root's name, a server knows when to answer VersionMismatch.
    throw new WebServiceError(
      "INVALID_MESSAGE",
      `Expected a SOAP Envelope, found ${formatName(reader)}.`,
      { cause: { namespace, localName: reader.localName } },
    );
  }
  const at = (localName: string): boolean =>
    reader.event === START_ELEMENT &&
    reader.localName === localName &&
    reader.namespace === namespace;

  const Envelope = startTag(reader);
  let Header: StartTag = { attributes: [] };
  let headers: XmlElement[] = [];
  nextChild(reader);
  if (at("Header")) {
    Header = startTag(reader);
    nextChild(reader);
    headers = readChildren(reader);
    nextChild(reader);
  }
  if (!at("Body")) {
    const found =
      reader.event === START_ELEMENT
        ? formatName(reader)
        : "the Envelope's end";
    throw invalid(`Expected the SOAP Body, found ${found}.`);
  }
  const Body = startTag(reader);
  const { depth } = reader;
  if (reader.next() === TEXT) {
    if (!isBlank(reader.text)) throw strayText();
    Body.space = reader.text;
    reader.next();
  }
  const message: Message = new LazyMessage(
    version,
    wrap(
      unreadBody(reader, depth, (name) => {
        // SOAP 1.1 allows elements of other namespaces after the Body.
        if (version === "1.1" && name.namespace !== namespace) return;
        const flaw = `${formatName(name)} must not follow the SOAP Body.`;
        const listener = message.readListener;
        if (!listener?.onStrayElement) throw invalid(flaw);
        listener.onStrayElement(flaw);
      }),
    ),
    new HeaderList(
      headers.map((element) =>
        createHeader(element, headerFlagsOf(element, version)),
      ),
    ),
    { Envelope, Header, Body },
  );
  return message;
}
