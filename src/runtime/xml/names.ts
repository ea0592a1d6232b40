import type { MarkupBytes } from "./markup-bytes.js";

/** An expanded XML name. `namespace` is `""` where there is none. */
export interface QName {
  /** The namespace URI, or `""` for none. */
  readonly namespace: string;
  /** The name without a prefix. */
  readonly localName: string;
}

/** A name to write, with the prefix to use if it is free. */
export interface XmlName extends QName {
  /** The preferred prefix. */
  readonly prefix?: string | undefined;
}

/** The namespace that the prefix `xml` is always bound to. */
export const XML_NS = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NS = "http://www.w3.org/2000/xmlns/";
export const XSD_NS = "http://www.w3.org/2001/XMLSchema";
/** The namespace of `xsi:type` and `xsi:nil`. */
export const XSI_NS = "http://www.w3.org/2001/XMLSchema-instance";
export const SOAP_ENC_NS = "http://schemas.xmlsoap.org/soap/encoding/";
export const SOAP12_ENC_NS = "http://www.w3.org/2003/05/soap-encoding";

/** A qualified name in UTF-8, four bytes to a number. */
export interface PackedName {
  readonly prefix: string;
  readonly words: readonly number[];
  readonly byteLength: number;
}

export function packName(prefix: string, localName: string): PackedName {
  const name = prefix === "" ? localName : `${prefix}:${localName}`;
  const bytes = /[^\0-\x7f]/.test(name)
    ? new TextEncoder().encode(name)
    : undefined;
  const count = (bytes ?? name).length;
  const words: number[] = [];
  for (let index = 0; index < count; index++) {
    const byte = bytes ? bytes[index]! : name.charCodeAt(index);
    if (index % 4 === 0) words.push(byte);
    else words[index >> 2]! |= byte << (8 * (index % 4));
  }
  return { prefix, words, byteLength: count };
}

export interface SpelledName {
  readonly prefix: string;
  readonly bytes: MarkupBytes;
}

export function withPrefix(prefix: string, localName: string): string {
  return prefix === "" ? localName : `${prefix}:${localName}`;
}

/** How a writer last spelled a name. */
export interface Spelled {
  /** The `NamespaceBinder.stamp` under which it is right; negated for an attribute. */
  stamp: number;
  packed: SpelledName | undefined;
}

/** Not enumerable, so that a copy of a name does not share its cache. */
export const SPELLED: unique symbol = Symbol("spelled");

/** A name that will be written many times. The writer may cache its spelling on the result. */
export function xmlName(
  namespace: string,
  localName: string,
  prefix?: string,
): XmlName {
  const value: Spelled = { stamp: 0, packed: undefined };
  return Object.defineProperty({ namespace, localName, prefix }, SPELLED, {
    value,
  });
}

/** Why XML forbids this namespace declaration, if it does. */
export function declarationFault(
  prefix: string,
  namespace: string,
): string | undefined {
  if (prefix === "xmlns" || namespace === XMLNS_NS)
    return 'the prefix "xmlns" and its namespace cannot be declared';
  if ((prefix === "xml") !== (namespace === XML_NS))
    return `the prefix "xml" and ${XML_NS} belong only to each other`;
  return prefix !== "" && namespace === ""
    ? "a prefix cannot be bound to an empty namespace"
    : undefined;
}

/** Whether two names have the same namespace and local name. */
export function sameName(a: QName, b: QName): boolean {
  return a.localName === b.localName && a.namespace === b.namespace;
}

/** `{namespace}localName`, for messages and map keys. */
export function formatName({ namespace, localName }: QName): string {
  return namespace === "" ? localName : `{${namespace}}${localName}`;
}
