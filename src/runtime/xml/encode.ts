// XML text in a charset other than UTF-8.
import { decodeText } from "../core/charset.js";
import { invalidOption } from "../core/errors.js";
import { excerpt, formatCodePoint, unwritable } from "./characters.js";

const DECLARED = /^(<\?xml[^>]*?encoding\s*=\s*["'])[^"']*/;

/** Splits a document into sections, tags and text, since each takes references in its own way. */
const MARKUP = /<!\[CDATA\[[^]*?\]\]>|<!--[^]*?-->|<\?[^]*?\?>|<[^>]*>|[^<]+/g;

let last: readonly [string, ReadonlyMap<string, number>] | undefined;

/**
 * The characters beyond ASCII that a charset has as single bytes. All others
 * go as references, which suits the multi-byte charsets too.
 */
function singleBytes(label: string): ReadonlyMap<string, number> {
  if (last?.[0] === label) return last[1];
  const decode = (...bytes: number[]): string | undefined => {
    try {
      return decodeText(Uint8Array.from(bytes), label, "INVALID_VALUE");
    } catch {
      return undefined;
    }
  };
  if (decode(0x3c, 0x61) !== "<a")
    throw invalidOption(
      `The Content-Type header asks for the charset ${excerpt(label)}, which cannot be written. Use UTF-8, UTF-16, or a charset that extends ASCII.`,
    );
  const bytes = new Map<string, number>();
  // TextDecoder takes some ISO charsets for the Windows ones, which differ below 0xA0.
  const first = /^(windows|cp)-?\d/.test(label) ? 0x80 : 0xa0;
  for (let byte = first; byte < 0x100; byte++) {
    const character = decode(byte);
    if (character && character > "\x9f") bytes.set(character, byte);
  }
  last = [label, bytes];
  return bytes;
}

function encodeUtf16(text: string, label: string): Uint8Array {
  // Only the label that names no byte order has a mark.
  const marked = /16$/.test(label) ? `\ufeff${text}` : text;
  const view = new DataView(new ArrayBuffer(2 * marked.length));
  for (let index = 0; index < marked.length; index++)
    view.setUint16(2 * index, marked.charCodeAt(index), !label.endsWith("be"));
  return new Uint8Array(view.buffer);
}

/** Whether a charset's label is UTF-8 itself, and no subset of it. */
export function namesUtf8(charset: string): boolean {
  return /^\s*utf-?8\s*$/i.test(charset);
}

/**
 * Encodes a document, and names the charset in its XML declaration. A character
 * that the charset lacks becomes a reference, or is refused in a name.
 */
export function encodeXml(xml: string, charset: string): Uint8Array {
  if (namesUtf8(charset)) return new TextEncoder().encode(xml);
  const label = charset.trim().toLowerCase();
  const text = xml.replace(DECLARED, (_, start) => start + charset.trim());
  if (/^utf-?16(le|be)?$/.test(label)) return encodeUtf16(text, label);
  const known = singleBytes(label);
  const narrow = (piece: string, lacking: (code: number) => string): string =>
    piece.replace(/[\u{80}-\u{10ffff}]/gu, (character) => {
      const byte = known.get(character);
      return byte
        ? String.fromCharCode(byte)
        : lacking(character.codePointAt(0)!);
    });
  const reference = (code: number): string => `&#${code};`;
  const narrowed = text.replace(MARKUP, (piece) => {
    if (piece[0] !== "<") return narrow(piece, reference);
    if (piece.startsWith("<![CDATA["))
      return narrow(piece, (code) => `]]>${reference(code)}<![CDATA[`);
    return piece.replace(/"[^"]*"|'[^']*'|[^"']+/g, (part) =>
      narrow(part, (code) => {
        if (/^["']/.test(part)) return reference(code);
        throw unwritable(
          `The tag ${excerpt(piece)} has ${formatCodePoint(code)} in a name, which cannot be written in ${label}. Use UTF-8 in the Content-Type header.`,
        );
      }),
    );
  });
  const bytes = new Uint8Array(narrowed.length);
  for (let index = 0; index < bytes.length; index++)
    bytes[index] = narrowed.charCodeAt(index);
  return bytes;
}
