// Making the elements of a Security header, and reading them strictly.
import {
  childElements,
  decodeBase64,
  encodeBase64,
  randomToken,
  sameName,
  textOf,
  WebServiceError,
  XML_NS,
  xmlElement,
} from "../../spi.js";
import type { QName, XmlElement, XmlName, XmlNode } from "../../spi.js";
import { wsu } from "./names.js";

/**
 * Makes the error for a failed security check. Its reason is never sent to the
 * peer.
 */
export function refused(reason: string, cause?: unknown): WebServiceError {
  return new WebServiceError("SECURITY_FAILED", reason, { cause });
}

/** Spares a child of the same vocabulary the declaration that its parent makes, which writers would repeat. */
function withoutDeclaration(child: XmlNode, parent: XmlName): XmlNode {
  if (typeof child === "string" || child.prefix !== parent.prefix) return child;
  const { [parent.prefix!]: own, ...namespaces } = child.namespaces ?? {};
  return own === parent.namespace ? { ...child, namespaces } : child;
}

/**
 * Makes an element that declares its own prefix, so that no writer has to
 * choose one.
 */
export function element(
  name: XmlName,
  attributes: Readonly<Record<string, string>> = {},
  content: string | Uint8Array | readonly XmlNode[] = [],
): XmlElement {
  const children = ArrayBuffer.isView(content)
    ? encodeBase64(content)
    : typeof content === "string"
      ? content
      : content.map((it) => withoutDeclaration(it, name));
  return {
    ...xmlElement(name, attributes, children),
    namespaces: { [name.prefix!]: name.namespace },
  };
}

/**
 * Adds an attribute to an element that we made, on which the attribute's prefix
 * is free.
 */
export function withAttribute(
  target: XmlElement,
  name: XmlName,
  value: string,
): XmlElement {
  return {
    ...target,
    attributes: [...target.attributes, { ...name, value }],
    namespaces: { ...target.namespaces, [name.prefix!]: name.namespace },
  };
}

export function newId(): string {
  return `id-${randomToken()}`;
}

type Attributed = Pick<XmlElement, "attributes">;

/**
 * Gives an attribute's value. A local name matches only the attribute in no
 * namespace.
 */
export function attribute(
  { attributes }: Attributed,
  name: string | QName,
): string | undefined {
  const wanted =
    typeof name === "string" ? { namespace: "", localName: name } : name;
  return attributes.find((it) => sameName(it, wanted))?.value;
}

export function idOf(target: Attributed): string | undefined {
  return attribute(target, wsu("Id"));
}

/**
 * The id by which a signature refers to an element. A SAML assertion has its
 * own, and a `wsu:Id` added to it would break its issuer's signature.
 */
export function referenceId(
  target: Attributed & Partial<QName>,
): string | undefined {
  const isSaml = target.namespace?.startsWith("urn:oasis:names:tc:SAML:");
  return (
    idOf(target) ??
    (isSaml
      ? (attribute(target, "ID") ?? attribute(target, "AssertionID"))
      : undefined)
  );
}

const WSU_NS = /* @__PURE__ */ wsu("Id").namespace;

/** Whether an attribute is an id: a `wsu:Id`, or a plain one that may be business data. */
export function idKind(
  namespace: string,
  localName: string,
): "strict" | "plain" | undefined {
  if (namespace === WSU_NS) return localName === "Id" ? "strict" : undefined;
  const plain = namespace === "" || namespace === XML_NS;
  return plain && /^id$/i.test(localName) ? "plain" : undefined;
}

/**
 * Gives the only child of this name, if any. Two are refused, since a check
 * could look at one and a reader at the other.
 */
export function optionalChild(
  parent: XmlElement | undefined,
  name: QName,
): XmlElement | undefined {
  const [first, second] = parent ? childElements(parent, name) : [];
  if (second)
    throw refused(`${parent?.localName} has more than one ${name.localName}.`);
  return first;
}

export function requiredChild(parent: XmlElement, name: QName): XmlElement {
  const child = optionalChild(parent, name);
  if (child) return child;
  throw refused(`${parent.localName} has no ${name.localName}.`);
}

export function bytesOf(source: XmlElement): Uint8Array {
  const bytes = decodeBase64(textOf(source));
  if (bytes) return bytes;
  throw refused(`${source.localName} is not base64.`);
}

export function algorithmOf(method: XmlElement): string {
  return attribute(method, "Algorithm") ?? "";
}
