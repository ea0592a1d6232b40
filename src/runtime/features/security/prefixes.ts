// Exclusive canonical XML leaves out the declaration of a prefix that only a
// value uses, as in xsi:type="a:Dog", unless a PrefixList names it.
import { childElements } from "../../spi.js";
import type { XmlElement } from "../../spi.js";
import {
  deferContent,
  ElementCursor,
  unreadContent,
} from "./unread-content.js";
import { findPrefixes, listingIn } from "./value-prefixes.js";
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
  /** A lost prefix that an `xsi:type` certainly needs. */
  inType?: string;
  /** A lost prefix in a value that may or may not be a name. */
  inValue?: string;
}

/** Compares a tree as it came with the same tree as it was signed. */
export function lostPrefixes(
  sent: XmlElement,
  signed: XmlElement,
): LostPrefixes {
  const lost: LostPrefixes = {};
  if (prefixListFor(sent).length === 0) return lost;
  const [before, after] = [new ElementCursor(sent), new ElementCursor(signed)];
  // Most content has no prefix in a value, so the second cursor moves only when it must.
  let behind = 0;
  const found: Found = (prefix, isType) => {
    for (; behind > 0; behind--) after.next();
    if (
      before.reader.resolvePrefix(prefix) !== after.reader.resolvePrefix(prefix)
    )
      lost[isType ? "inType" : "inValue"] = prefix;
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
