import type { XmlName } from "./names.js";

/** An attribute of an `XmlElement`. */
export interface XmlAttribute extends XmlName {
  /** The attribute's value, unescaped. */
  readonly value: string;
  /** In `$attributes`: prefix → namespace, for the prefixes that `value` uses. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
}

/** A child of an element: another element, or text. */
export type XmlNode = XmlElement | string;

/** XML that the contract does not describe, as plain data. */
export interface XmlElement extends XmlName {
  /** The element's attributes, apart from namespace declarations. */
  attributes: XmlAttribute[];
  /** The child elements and text, in document order. */
  children: XmlNode[];
  /**
   * Prefix → namespace. The top of a tree that was read holds all that was in
   * scope, so that prefixes in its text keep their meaning when it is resent.
   */
  namespaces?: Readonly<Record<string, string>> | undefined;
}
