// An envelope as trees, exact enough to canonicalise.
import {
  childElements,
  END_DOCUMENT,
  excerpt,
  isBlank,
  isXmlTextReader,
  readPayload,
  soapName,
  START_ELEMENT,
  treeBody,
  xmlElement,
} from "../../spi.js";
import type { Body, Message, XmlElement, XmlReader } from "../../spi.js";
import { idKind, refused } from "./elements.js";
import { readerBody } from "./reader-body.js";
import { readContent, takeContent, unreadContent } from "./unread-content.js";

/**
 * An envelope as trees. Each header and the Body hold all the namespaces in
 * their scope.
 */
export interface Envelope {
  readonly headers: XmlElement[];
  readonly body: XmlElement;
  /** The start tags of Envelope and Header, which may have ids too. */
  readonly frame: XmlElement[];
}

export interface Place {
  readonly element: XmlElement;
  readonly parent: Place | undefined;
}

/**
 * Turns a message into trees, which consumes its body. The headers' trees are
 * the message's own.
 */
export function takeEnvelope(message: Message): Envelope {
  const { Envelope, Body } = message.tags;
  const name = soapName(message.soapVersion, "Body", Body.prefix);
  const body = xmlElement(name, Body.attributes);
  body.namespaces = { ...Envelope.namespaces, ...Body.namespaces };
  const read = (reader: XmlReader): void => {
    if (isXmlTextReader(reader)) takeContent(body, reader, Body.space);
    else body.children = [Body.space ?? "", ...readContent(reader)];
    while (reader.event !== END_DOCUMENT)
      if (reader.next() === START_ELEMENT)
        throw refused("The envelope has an element after its Body.");
  };
  readPayload(message, read);
  return { ...headerTrees(message), body };
}

/** The envelope with an empty Body in place of the message's, which stays unread. */
export function headerTrees(message: Message): Envelope {
  const { Envelope, Header } = message.tags;
  return {
    headers: message.headers.items.map((it) => it.toElement()),
    body: xmlElement("Body"),
    frame: [
      xmlElement("Envelope", Envelope.attributes),
      xmlElement("Header", Header.attributes),
    ],
  };
}

/**
 * Makes a child the top of its own tree, with the namespaces of `parent`, which
 * must be such a top.
 */
export function detach(child: XmlElement, parent: XmlElement): XmlElement {
  return {
    ...child,
    namespaces: { ...parent.namespaces, ...child.namespaces },
  };
}

export function detachAt({ element, parent }: Place): XmlElement {
  return parent ? detach(element, detachAt(parent)) : element;
}

/** The elements around a place, nearest first. */
export function ancestorsOf(place: Place, envelope: Envelope): XmlElement[] {
  const { element, parent } = place;
  if (parent) return [parent.element, ...ancestorsOf(parent, envelope)];
  const [root, header] = envelope.frame as [XmlElement, XmlElement];
  if (element === root) return [];
  return element === envelope.body || element === header
    ? [root]
    : [header, root];
}

function payloadOf(body: XmlElement): XmlElement[] {
  if (body.children.some((it) => typeof it === "string" && !isBlank(it)))
    throw refused("The Body has text where only elements may be.");
  return childElements(body).map((it) => detach(it, body));
}

/** The content of a Body, in the form that a message holds. */
export function contentOf(body: XmlElement): Body {
  const content = unreadContent(body);
  return content ? readerBody(content.start) : treeBody(payloadOf(body));
}

/** Gives a message the content of the Body that `takeEnvelope` took from it. */
export function putBody(message: Message, body: XmlElement): void {
  const content = contentOf(body);
  if (message.setBody) message.setBody(content);
  else message.setPayload(content.toTree());
}

/** Stands for the place of an id within unread content. */
const UNREAD = Symbol();

/**
 * Finds the one element that a `#id` means. A `wsu:Id` must be unique. Plain
 * `Id`s are also business data, so they may repeat until one is referred to.
 */
export function indexIds(envelope: Envelope): (uri: string) => Place {
  const places = new Map<string, Place | typeof UNREAD | undefined>();
  const strict = new Set<string>();
  const duplicate = (id: string): Error =>
    refused(`More than one element has the id ${excerpt(id)}.`);
  const add = (
    id: string,
    isStrict: boolean,
    place: Place | typeof UNREAD,
  ): void => {
    if (isStrict && strict.has(id)) throw duplicate(id);
    if (isStrict) strict.add(id);
    const taken = places.has(id) && places.get(id) !== place;
    places.set(id, taken ? undefined : place);
  };
  const visit = (place: Place): void => {
    for (const it of place.element.attributes) {
      const kind = idKind(it.namespace, it.localName);
      if (kind) add(it.value.trim(), kind === "strict", place);
    }
    const content = unreadContent(place.element);
    if (content) {
      for (const [id, isStrict] of content.ids) add(id, isStrict, UNREAD);
      return;
    }
    for (const element of childElements(place.element))
      visit({ element, parent: place });
  };
  const { frame, headers, body } = envelope;
  for (const element of [...frame, ...headers, body])
    visit({ element, parent: undefined });

  let inTree: ((uri: string) => Place) | undefined;
  return (uri) => {
    const id = uri.slice(1);
    if (!uri.startsWith("#") || !places.has(id))
      throw refused(
        `The reference ${excerpt(uri)} is to no id in the envelope.`,
      );
    const place = places.get(id);
    if (place === UNREAD) {
      // Asking for the children makes the tree, in which the element has a place.
      void body.children;
      return (inTree ??= indexIds(envelope))(uri);
    }
    if (place) return place;
    throw duplicate(id);
  };
}
