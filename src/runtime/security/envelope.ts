// An envelope as trees, exact enough to canonicalise.
import type { ReadOptions } from "../binding/context.js";
import type { Message } from "../message/message.js";
import { soapName } from "../message/soap-version.js";
import { childElements, xmlElement } from "../xml/api.js";
import { excerpt, isBlank } from "../xml/characters.js";
import type { XmlElement, XmlNode } from "../xml/element.js";
import { sameName, XML_NS } from "../xml/names.js";
import { END_DOCUMENT, START_ELEMENT, TEXT } from "../xml/reader.js";
import type { XmlReader } from "../xml/reader.js";
import { readElement } from "../xml/tree.js";
import { refused } from "./elements.js";
import { wsu } from "./names.js";

/** Each header and the Body hold all the namespaces in their scope. */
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

function readContent(reader: XmlReader): XmlNode[] {
  const nodes: XmlNode[] = [];
  for (
    ;
    reader.event === START_ELEMENT || reader.event === TEXT;
    reader.next()
  ) {
    if (reader.event === TEXT) nodes.push(reader.text);
    else {
      const child = readElement(reader);
      // A whole scope without a default namespace must not inherit one.
      child.namespaces = { "": "", ...child.namespaces };
      nodes.push(child);
    }
  }
  while (reader.event !== END_DOCUMENT)
    if (reader.next() === START_ELEMENT)
      throw refused("The envelope has an element after its Body.");
  return nodes;
}

/** Consumes the body. The headers' trees are the message's own. */
export function takeEnvelope(message: Message): Envelope {
  const { Envelope, Header, Body } = message.tags;
  const content = message.readValue(
    { name: undefined, read: readContent, write() {} },
    {} as ReadOptions,
  ) as XmlNode[];
  const name = soapName(message.soapVersion, "Body", Body.prefix);
  return {
    headers: message.headers.items.map((it) => it.toElement()),
    body: {
      ...xmlElement(name, Body.attributes, [Body.space ?? "", ...content]),
      namespaces: { ...Envelope.namespaces, ...Body.namespaces },
    },
    frame: [
      xmlElement("Envelope", Envelope.attributes),
      xmlElement("Header", Header.attributes),
    ],
  };
}

/** The child as the top of a tree, given a parent that is one. */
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

export function payloadOf(body: XmlElement): XmlElement[] {
  if (body.children.some((it) => typeof it === "string" && !isBlank(it)))
    throw refused("The Body has text where only elements may be.");
  return childElements(body).map((it) => detach(it, body));
}

/**
 * Finds the one element that a `#id` means. A `wsu:Id` must be unique. Plain
 * `Id`s are also business data, so they may repeat until one is referred to.
 */
export function indexIds(envelope: Envelope): (uri: string) => Place {
  const places = new Map<string, Place | undefined>();
  const strict = new Set<string>();
  const duplicate = (id: string): Error =>
    refused(`More than one element has the id ${excerpt(id)}.`);
  const wsuId = wsu("Id");
  const visit = (place: Place): void => {
    for (const it of place.element.attributes) {
      const isStrict = sameName(it, wsuId);
      const plain = it.namespace === "" || it.namespace === XML_NS;
      if (!isStrict && !(plain && /^id$/i.test(it.localName))) continue;
      const id = it.value.trim();
      if (isStrict && strict.has(id)) throw duplicate(id);
      if (isStrict) strict.add(id);
      const taken = places.has(id) && places.get(id) !== place;
      places.set(id, taken ? undefined : place);
    }
    for (const element of childElements(place.element))
      visit({ element, parent: place });
  };
  const { frame, headers, body } = envelope;
  for (const element of [...frame, ...headers, body])
    visit({ element, parent: undefined });

  return (uri) => {
    const id = uri.slice(1);
    if (!uri.startsWith("#") || !places.has(id))
      throw refused(
        `The reference ${excerpt(uri)} is to no id in the envelope.`,
      );
    const place = places.get(id);
    if (place) return place;
    throw duplicate(id);
  };
}
