// Finds the prefixes that text and attribute values may use, as in xsi:type="a:Dog".
import { START_ELEMENT, TEXT } from "../../spi.js";
import type { XmlReader } from "../../spi.js";

const XSI_NS = "http://www.w3.org/2001/XMLSchema-instance";

/** Whether a character may be in a prefix. Any beyond ASCII is taken to be. */
const IN_PREFIX = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w.-]/.test(String.fromCharCode(code))),
);

export type Found = (prefix: string, isType: boolean) => void;

function findInValue(value: string, reader: XmlReader, found: Found): void {
  for (
    let end = value.indexOf(":");
    end >= 0;
    end = value.indexOf(":", end + 1)
  ) {
    let start = end;
    while (start > 0 && IN_PREFIX[value.charCodeAt(start - 1)] !== 0) start--;
    // No prefix starts with a digit, so values such as 12:30 are skipped at
    // once.
    if (start === end || value.charCodeAt(start) <= 0x39) continue;
    const prefix = value.slice(start, end);
    if (prefix !== "xml" && reader.resolvePrefix(prefix)) found(prefix, false);
  }
}

/** The `xsi:type` of the reader's element. */
export const typeOf = (reader: XmlReader): string | undefined =>
  reader.attribute(XSI_NS, "type")?.trim();

export const prefixOf = (name: string): string =>
  name.slice(0, Math.max(name.indexOf(":"), 0));

/** Reports what may be a prefix in the values of the reader's event. `""` is the default namespace. */
export function findPrefixes(reader: XmlReader, found: Found): void {
  if (reader.event === TEXT) findInValue(reader.text, reader, found);
  if (reader.event !== START_ELEMENT) return;
  for (let index = 0; index < reader.attributeCount; index++)
    findInValue(reader.attributeValue(index), reader, found);
  const type = typeOf(reader);
  if (type !== undefined) found(prefixOf(type), true);
}

/** Gathers the tokens of a PrefixList in `list`. */
export function listingIn(list: Set<string>): Found {
  return (prefix, isType) => {
    if (!isType) list.add(prefix);
    else if (prefix === "") list.add("#default");
  };
}
