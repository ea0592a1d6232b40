import { WebServiceError } from "../core/errors.js";
import { isBlank, unwritable } from "./characters.js";
import type { XmlAttribute, XmlElement, XmlNode } from "./element.js";
import { sameName, XML_NS } from "./names.js";
import type { QName, XmlName } from "./names.js";
import { XmlTextReader } from "./text-reader.js";
import { XmlTextWriter } from "./text-writer.js";
import { isXmlElement, readElement, writeElement } from "./tree.js";

/**
 * Parses a document. Comments and processing instructions are dropped, and a
 * DOCTYPE is refused.
 *
 * @example
 * const order = parseXml('<order xmlns="urn:shop"><id>17</id></order>');
 */
export function parseXml(text: string): XmlElement {
  if (typeof text !== "string")
    throw new WebServiceError("INVALID_VALUE", "parseXml takes a string.");
  const reader = new XmlTextReader(text);
  reader.next();
  const root = readElement(reader);
  reader.next();
  return root;
}

/**
 * The element as XML text. `indent` (a number of spaces, or the white space
 * itself) lays out the elements that hold only other elements.
 *
 * @example
 * console.log(serializeXml(order, { indent: 2 }));
 */
export function serializeXml(
  element: XmlElement,
  { indent }: { readonly indent?: number | string | undefined } = {},
): string {
  if (!isXmlElement(element))
    throw unwritable("serializeXml takes an XmlElement.");
  const step = typeof indent === "number" ? " ".repeat(indent) : indent;
  const writer = new XmlTextWriter();
  writeElement(writer, step ? indented(element, step, "\n", []) : element);
  return writer.toString();
}

/**
 * Makes an element. A name given as a string is in no namespace.
 *
 * @example
 * xmlElement({ namespace: "urn:shop", localName: "line" }, { sku: "A1" }, "2");
 */
export function xmlElement(
  name: string | XmlName,
  attributes: Readonly<Record<string, string>> | readonly XmlAttribute[] = [],
  children: string | readonly XmlNode[] = [],
): XmlElement {
  const { namespace, localName, prefix }: XmlName =
    typeof name === "string" ? { namespace: "", localName: name } : name;
  return {
    namespace,
    localName,
    ...(prefix === undefined ? {} : { prefix }),
    attributes: Array.isArray(attributes)
      ? [...attributes]
      : Object.entries(attributes as Record<string, string>).map(
          ([localName, value]) => ({ namespace: "", localName, value }),
        ),
    children: typeof children === "string" ? [children] : [...children],
  };
}

/**
 * All the text in an element, its descendants' included.
 *
 * @example
 * textOf(parseXml("<p>a<b>c</b></p>")); // "ac"
 */
export function textOf(element: XmlElement): string {
  let text = "";
  for (const node of descendants(element))
    if (typeof node === "string") text += node;
  return text;
}

/**
 * An attribute's value. A local name finds the one in no namespace, else one in
 * any.
 *
 * @example
 * attributeOf(parseXml('<line sku="A1"/>'), "sku"); // "A1"
 */
export function attributeOf(
  element: XmlElement,
  name: string | QName,
): string | undefined {
  const found = element.attributes.filter((each) => matches(each, name));
  return (found.find((each) => each.namespace === "") ?? found[0])?.value;
}

/**
 * The child elements, or those of a name. A local name matches in any
 * namespace.
 *
 * @example
 * for (const line of childElements(order, "line")) console.log(textOf(line));
 */
export function childElements(
  element: XmlElement,
  name?: string | QName,
): XmlElement[] {
  return element.children.filter(
    (node): node is XmlElement =>
      typeof node !== "string" && (name === undefined || matches(node, name)),
  );
}

/**
 * The descendants of a name, in document order. A local name matches in any
 * namespace.
 *
 * @example
 * const prices = findElements(reply, "price").map(textOf);
 */
export function findElements(
  element: XmlElement,
  name: string | QName,
): XmlElement[] {
  const found: XmlElement[] = [];
  for (const node of descendants(element))
    if (typeof node !== "string" && matches(node, name)) found.push(node);
  return found;
}

function matches(actual: QName, name: string | QName): boolean {
  return typeof name === "string"
    ? actual.localName === name
    : sameName(actual, name);
}

function* descendants(element: XmlElement): Generator<XmlNode> {
  const open = [element.children.values()];
  for (let siblings; (siblings = open.at(-1));) {
    const { done, value } = siblings.next();
    if (done) open.pop();
    else {
      yield value;
      if (typeof value !== "string") open.push(value.children.values());
    }
  }
}

/** What is malformed or circular is left as it is, for the writer to refuse. */
function indented(
  element: XmlElement,
  step: string,
  margin: string,
  ancestors: readonly XmlElement[],
): XmlElement {
  const elements = element.children.filter(isXmlElement);
  if (
    elements.length === 0 ||
    ancestors.includes(element) ||
    !element.children.every((node) =>
      typeof node === "string" ? isBlank(node) : isXmlElement(node),
    ) ||
    attributeOf(element, { namespace: XML_NS, localName: "space" }) ===
      "preserve"
  )
    return element;
  const inner = margin + step;
  const path = [...ancestors, element];
  const children = elements.flatMap((child) => [
    inner,
    indented(child, step, inner, path),
  ]);
  return { ...element, children: [...children, margin] };
}
