// Reading xmldom trees, and finding a node's place in its document.
import type { Document, Element, Node } from "@xmldom/xmldom";
import { XML_NS } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";
import type { SourceLocation } from "./diagnostics.js";

const ELEMENT = 1;
const TEXT = 3;
const CDATA = 4;

const origins = new WeakMap<Document, SourceLocation>();

export function setOrigin(document: Document, origin: SourceLocation): void {
  origins.set(document, origin);
}

export function locate(node: Node): SourceLocation {
  const origin = node.ownerDocument && origins.get(node.ownerDocument);
  let line = node.lineNumber;
  let column = node.columnNumber;
  if (node.nodeType === TEXT && line !== undefined && column !== undefined) {
    const blanks = /^\s*/.exec(node.nodeValue ?? "")![0].split("\n");
    line += blanks.length - 1;
    column = (blanks.length > 1 ? 1 : column) + blanks.at(-1)!.length;
  }
  const file = origin?.file ?? "<unknown>";
  return { file, line, column, source: origin?.source };
}

export function isElement(node: Node): node is Element {
  return node.nodeType === ELEMENT;
}

/** Text other than blanks. */
export function isVisibleText(node: Node): boolean {
  return (
    (node.nodeType === TEXT || node.nodeType === CDATA) &&
    /\S/.test(node.nodeValue ?? "")
  );
}

export function childElements(parent: Element): Element[] {
  const children: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    if (isElement(node)) children.push(node);
  }
  return children;
}

/** An attribute whose outer blanks mean nothing; an empty one counts as absent. */
export function token(element: Element, name: string): string | undefined {
  return element.getAttribute(name)?.trim() || undefined;
}

export function isTrue(value: string | null | undefined): boolean {
  return !!value && /^\s*(true|1)\s*$/i.test(value);
}

/** Where an attribute is, or else its element. */
export function attributeNode(element: Element, name: string): Node {
  return element.getAttributeNode(name) ?? element;
}

/** `undefined` if the prefix is not declared. */
export function namespaceOf(
  prefix: string,
  element: Element,
): string | undefined {
  if (prefix === "xml") return XML_NS;
  const name = prefix === "" ? "xmlns" : `xmlns:${prefix}`;
  let node: Node | null = element;
  for (; node && isElement(node); node = node.parentNode) {
    const namespace = node.getAttribute(name);
    if (namespace !== null) return namespace.trim();
  }
  return prefix === "" ? "" : undefined;
}

/** A reference as written. It has no namespace if its prefix is not declared. */
export interface WrittenName {
  readonly prefix: string;
  readonly namespace: string | undefined;
  readonly localName: string;
}

export function readName(text: string, element: Element): WrittenName {
  const name = text.trim();
  const colon = name.indexOf(":");
  const prefix = name.slice(0, Math.max(colon, 0));
  const localName = name.slice(colon + 1);
  return { prefix, namespace: namespaceOf(prefix, element), localName };
}

export function qualifiedName(
  text: string,
  element: Element,
): QName | undefined {
  const { namespace, localName } = readName(text, element);
  return namespace === undefined ? undefined : { namespace, localName };
}

/** The text of documentation elements, without the document's indentation. */
export function documentationText(
  elements: readonly Element[],
): string | undefined {
  if (elements.length === 0) return undefined;
  const texts = elements.map((element) => {
    const [first = "", ...rest] = (element.textContent ?? "").split("\n");
    const margin = childElements(element).length
      ? Infinity
      : rest.reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
    const lines = rest.map((line) =>
      line.slice(Math.min(margin, indentOf(line))).trimEnd(),
    );
    return [first.trim(), ...lines].join("\n").replace(/\n{3,}/g, "\n\n");
  });
  const paragraphs = texts.map((text) => text.trim()).filter(Boolean);
  return paragraphs.join("\n\n") || undefined;
}

function indentOf(line: string): number {
  const indent = line.search(/\S/);
  return indent < 0 ? Infinity : indent;
}
