// The children and attributes that all kinds of schema element have in common.
import type { Element } from "@xmldom/xmldom";
import { judgedChildren } from "../documents/children.js";
import type { Diagnostics } from "../documents/diagnostics.js";
import {
  childElements,
  documentationText,
  locate,
  qualifiedName,
  token,
} from "../documents/dom.js";
import type { Derivation } from "../runtime/binding/descriptors.js";
import { formatName } from "../runtime/xml/names.js";
import { holdsQName } from "./builtin-types.js";
import type { Component, SimpleType } from "./components.js";
import { isXsd, XMIME_NAMESPACES } from "./namespaces.js";
import { checkSpelling } from "./spelling.js";

/** These have no bearing on the shape of a value. */
const IGNORED = new Set(["annotation", "key", "keyref", "unique", "notation"]);
const VERSION_1_1 = new Set([
  "assert",
  "assertion",
  "alternative",
  "openContent",
  "defaultOpenContent",
  "explicitTimezone",
]);

/** The children named in `allowed`. Whatever else is there is reported. */
export function schemaChildren(
  parent: Element,
  allowed: readonly string[],
  diagnostics: Diagnostics,
): Element[] {
  return judgedChildren(parent, diagnostics, (child) => {
    const name = isXsd(child) ? child.localName! : "";
    if (allowed.includes(name)) {
      checkSpelling(child, diagnostics);
      return true;
    }
    if (VERSION_1_1.has(name)) return "is XML Schema 1.1";
    return !IGNORED.has(name) && `does not belong in <${parent.tagName}>`;
  });
}

export function documentationOf(node: Element): string | undefined {
  if (!node.firstChild) return undefined;
  return documentationText(
    childElements(node)
      .filter(({ localName }) => localName === "annotation")
      .flatMap(childElements)
      .filter(({ localName }) => localName === "documentation"),
  );
}

export function componentOf(node: Element): Component {
  return { location: locate(node), documentation: documentationOf(node) };
}

export function expectedContentTypesOf(node: Element): string | undefined {
  for (const namespace of XMIME_NAMESPACES) {
    const value = node.getAttributeNS(namespace, "expectedContentTypes");
    if (value) return value.trim();
  }
  return undefined;
}

/** A value that the schema gives, freed from the schema's prefixes. */
export function lexicalValue(
  text: string,
  type: SimpleType | undefined,
  node: Element,
): string {
  const name = type && holdsQName(type) && qualifiedName(text, node);
  return name ? formatName(name) : text;
}

/** The words of a `block`, or of the schema's `blockDefault`, with `#all` spelled out. */
export function blockOf(node: Element, root: Element): string[] {
  const block = words(
    node.getAttribute("block") ?? token(root, "blockDefault"),
  );
  return block.includes("#all")
    ? ["extension", "restriction", "substitution"]
    : block;
}

/** The `block` of a component, which has none where no derivation is blocked. */
export function blockedDerivations(
  node: Element,
  root: Element,
): { block?: Derivation[] } {
  const block = blockOf(node, root).filter(
    (way) => way === "extension" || way === "restriction",
  );
  return block.length > 0 ? { block } : {};
}

export function words(text: string | null | undefined): string[] {
  return text?.match(/\S+/g) ?? [];
}
