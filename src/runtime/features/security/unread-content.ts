// A tree takes many times the memory of its text, so the content of a Body stays
// text for as long as it is only read in order. Asking for the Body's `children`
// makes the tree, so code that knows nothing of this is slower, but never wrong.
import {
  attributesAt,
  END_ELEMENT,
  isBlank,
  readElement,
  START_ELEMENT,
  TEXT,
  xmlTreeReader,
} from "../../spi.js";
import type { XmlElement, XmlEvent, XmlNode, XmlReader } from "../../spi.js";
import { idKind } from "./elements.js";
import { XENC_NS } from "./names.js";
import { findPrefixes, listingIn } from "./value-prefixes.js";

/** What is known of an element's content without a tree. */
export interface UnreadContent {
  /** A reader on the first event of the content. Only its forks may move. */
  readonly start: XmlReader;
  /** White space that comes before `start`. */
  readonly space: string;
  /** The ids within the content, each with whether it is a `wsu:Id`. */
  readonly ids: readonly (readonly [id: string, isStrict: boolean])[];
  /** The PrefixList that the values within the content need. */
  readonly prefixes: ReadonlySet<string>;
}

const unread = new WeakMap<XmlElement, UnreadContent>();

/**
 * The content of an element whose `children` nobody has asked for. Such content
 * has a child element, none of XML Encryption, and only white space between them.
 */
export function unreadContent(element: XmlElement): UnreadContent | undefined {
  return unread.get(element);
}

/**
 * Reads nodes from the first event of an element's content to that element's
 * end.
 */
export function readContent(reader: XmlReader): XmlNode[] {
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
  return nodes;
}

/** Makes `content` that of `element`, until its `children` are read or set. */
export function deferContent(
  element: XmlElement,
  content: UnreadContent,
): void {
  const set = (value: XmlNode[]): XmlNode[] => {
    unread.delete(element);
    Object.defineProperty(element, "children", { value, writable: true });
    return value;
  };
  unread.set(element, content);
  Object.defineProperty(element, "children", {
    configurable: true,
    enumerable: true,
    get: () => set([content.space, ...readContent(content.start.fork())]),
    set,
  });
}

/** Moves as `readContent` does, and gives `element` the content, unread if it can be. */
export function takeContent(
  element: XmlElement,
  reader: XmlReader,
  space: string = "",
): void {
  const start = reader.fork();
  const ids: [string, boolean][] = [];
  const prefixes = new Set<string>();
  const found = listingIn(prefixes);
  let isOrdinary = true;
  let isEmpty = true;
  for (let depth = 0; ; reader.next()) {
    const known = prefixes.size;
    findPrefixes(reader, found);
    // A prefix or an id that is kept costs about what a node does.
    if (prefixes.size > known)
      reader.spend?.("maxTreeNodes", prefixes.size - known);
    if (reader.event === START_ELEMENT) {
      if (depth++ === 0 && reader.namespace === XENC_NS) isOrdinary = false;
      isEmpty = false;
      for (let index = 0; index < reader.attributeCount; index++) {
        const kind = idKind(
          reader.attributeNamespace(index),
          reader.attributeLocalName(index),
        );
        if (!kind) continue;
        reader.spend?.("maxTreeNodes", 1);
        ids.push([reader.attributeValue(index).trim(), kind === "strict"]);
      }
    } else if (reader.event !== TEXT) {
      if (depth-- === 0) break;
    } else if (depth === 0 && !isBlank(reader.text)) isOrdinary = false;
  }
  if (isOrdinary && !isEmpty)
    deferContent(element, { start, space, ids, prefixes });
  else element.children = [space, ...readContent(start)];
}

/** Reads a document that has the same content as `twin`, and leaves that unread if the twin's is. */
export function readLike(twin: XmlElement, reader: XmlReader): XmlElement {
  reader.next();
  const content = unread.get(twin);
  if (!content) return readElement(reader);
  const { namespace, localName, prefix } = reader;
  const root: XmlElement = {
    namespace,
    localName,
    prefix,
    attributes: attributesAt(reader),
    children: [],
    namespaces: reader.namespacesInScope(),
  };
  reader.next();
  deferContent(root, { ...content, start: reader, space: "" });
  return root;
}

/** All of an element but its children, which spreading it would read. */
function startTagOf({
  namespace,
  localName,
  prefix,
  namespaces,
  attributes,
}: XmlElement): Omit<XmlElement, "children"> {
  return { namespace, localName, prefix, namespaces, attributes };
}

/** Makes `target` the same as `source`, for all who hold it. */
export function adopt(target: XmlElement, source: XmlElement): void {
  Object.assign(target, startTagOf(source));
  const content = unread.get(source);
  if (content) deferContent(target, content);
  else target.children = source.children;
}

/** Reads an element from its start to its end, and leaves unread content unread. */
export class ElementCursor {
  /** The reader that stands on the current event. */
  reader: XmlReader;
  private rest: XmlReader | undefined;
  private depth = 0;
  private ended = false;

  constructor(element: XmlElement) {
    const content = unread.get(element);
    const children = content ? [content.space] : element.children;
    this.reader = xmlTreeReader([{ ...startTagOf(element), children }]);
    this.rest = content?.start.fork();
  }

  /** The next event, or `undefined` after the element's end. */
  next(): XmlEvent | undefined {
    if (this.ended) return undefined;
    let event = this.reader.next();
    if (event === END_ELEMENT && this.rest) {
      this.reader = this.rest;
      this.rest = undefined;
      event = this.reader.event;
    }
    if (event === START_ELEMENT) this.depth++;
    else if (event === END_ELEMENT) this.ended = --this.depth === 0;
    return event;
  }
}
