// Exclusive canonical XML leaves out the declaration of a prefix that only a
// value uses, as in xsi:type="a:Dog", unless a PrefixList names it.
import { childElements, soleTypeFinder } from "../../spi.js";
import type { FeatureContext, XmlElement } from "../../spi.js";
import {
  deferContent,
  ElementCursor,
  unreadContent,
} from "./unread-content.js";
import { findPrefixes, listingIn, typeOf } from "./value-prefixes.js";
import type { Found } from "./value-prefixes.js";

/** The PrefixList that makes a signature cover what the element's values mean. */
export function prefixListFor(top: XmlElement): string[] {
  const content = unreadContent(top);
  const list = new Set(content?.prefixes);
  const found = listingIn(list);
  const cursor = new ElementCursor(top);
  // The prefixes of unread content are known, which leaves the start tag.
  while (cursor.next()) {
    findPrefixes(cursor.reader, found);
    if (content) break;
  }
  return [...list];
}

export interface LostPrefixes {
  /** An `xsi:type` that has lost its prefix, and whose local name does not settle what it means. */
  openType?: string;
  /** Whether some `xsi:type` has lost its prefix, but has the only meaning that the contract allows. */
  hasSettledType?: boolean;
  /** A lost prefix in a value that may or may not be a name. */
  inValue?: string;
}

/** Gives the namespace of the only type with this local name that the element may have. */
export type SoleType = ReturnType<typeof soleTypeFinder>;

const finders = new WeakMap<FeatureContext, SoleType>();

/** The `SoleType` of a client's or an endpoint's contract, which is indexed when it is first asked. */
export function soleTypeIn(context: FeatureContext): SoleType {
  return (element, localName) => {
    const { schema, binding } = context;
    if (!schema || !binding) return undefined;
    if (!finders.has(context))
      finders.set(context, soleTypeFinder(schema, binding));
    return finders.get(context)!(element, localName);
  };
}

/** Compares a tree as it came with the same tree as it was signed. */
export function lostPrefixes(
  sent: XmlElement,
  signed: XmlElement,
  soleType: SoleType,
): LostPrefixes {
  const lost: LostPrefixes = {};
  if (prefixListFor(sent).length === 0) return lost;
  const [before, after] = [new ElementCursor(sent), new ElementCursor(signed)];
  // Most content has no prefix in a value, so the second cursor moves only when it must.
  let behind = 0;
  const found: Found = (prefix, isType) => {
    for (; behind > 0; behind--) after.next();
    const { reader } = before;
    const claimed = reader.resolvePrefix(prefix);
    if (claimed === after.reader.resolvePrefix(prefix)) return;
    if (!isType) lost.inValue = prefix;
    else {
      const type = typeOf(reader)!;
      const localName = type.slice(type.indexOf(":") + 1);
      if (claimed !== undefined && claimed === soleType(reader, localName))
        lost.hasSettledType = true;
      else lost.openType ??= type;
    }
  };
  while (before.next()) {
    behind++;
    findPrefixes(before.reader, found);
  }
  return lost;
}

/** Gives the signed tree all the declarations that it came with. */
export function restorePrefixes(sent: XmlElement, signed: XmlElement): void {
  signed.namespaces = sent.namespaces;
  const content = unreadContent(sent);
  // Text with the same canonical form differs in nothing but its declarations.
  if (content) return deferContent(signed, content);
  const twins = childElements(signed);
  childElements(sent).forEach((it, i) => restorePrefixes(it, twins[i]!));
}
