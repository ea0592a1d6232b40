// Exclusive canonical XML leaves out the declaration of a prefix that only a
// value uses, as in xsi:type="a:Dog", unless a PrefixList names it.
import { childElements } from "../xml/api.js";
import type { XmlElement } from "../xml/element.js";
import { XSI_NS } from "../xml/names.js";
import { START_ELEMENT, TEXT } from "../xml/reader.js";
import type { XmlReader } from "../xml/reader.js";
import {
  deferContent,
  ElementCursor,
  unreadContent,
} from "./unread-content.js";

/** Whether a character may be in a prefix. Any beyond ASCII is taken to be. */
const IN_PREFIX = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w.-]/.test(String.fromCharCode(code))),
);

type Found = (prefix: string, isType: boolean) => void;

function findInValue(value: string, reader: XmlReader, found: Found): void {
  for (
    let end = value.indexOf(":");
    end >= 0;
    end = value.indexOf(":", end + 1)
  ) {
    let start = end;
    while (start > 0 && IN_PREFIX[value.charCodeAt(start - 1)] !== 0) start--;
    // No prefix starts with a digit, and so times cost nothing more.
    if (start === end || value.charCodeAt(start) <= 0x39) continue;
    const prefix = value.slice(start, end);
    if (prefix !== "xml" && reader.resolvePrefix(prefix)) found(prefix, false);
  }
}

/** Reports what may be a prefix in the values of the reader's event. `""` is the default namespace. */
function findPrefixes(reader: XmlReader, found: Found): void {
  if (reader.event === TEXT) findInValue(reader.text, reader, found);
  if (reader.event !== START_ELEMENT) return;
  for (let index = 0; index < reader.attributeCount; index++)
    findInValue(reader.attributeValue(index), reader, found);
  const type = reader.attribute(XSI_NS, "type");
  if (type !== undefined) found(type.trim().replace(/:.*|^[^:]*$/s, ""), true);
}

/** The PrefixList that makes a signature cover what the element's values mean. */
export function prefixListFor(top: XmlElement): string[] {
  const list = new Set<string>();
  const found: Found = (prefix, isType) => {
    if (!isType) list.add(prefix);
    else if (prefix === "") list.add("#default");
  };
  const cursor = new ElementCursor(top);
  while (cursor.next()) findPrefixes(cursor.reader, found);
  return [...list];
}

export interface LostPrefixes {
  /** One that an `xsi:type` certainly needs. */
  inType?: string;
  /** One in a value that may or may not be a name. */
  inValue?: string;
}

/** Compares a tree as it came with the same tree as it was signed. */
export function lostPrefixes(
  sent: XmlElement,
  signed: XmlElement,
): LostPrefixes {
  const lost: LostPrefixes = {};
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
