import { decodeText, isUtf8, markedEncoding } from "../core/charset.js";

const DECLARED = /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"'>]+)["']/;
const UTF_16 = /^\s*(?:utf-?16(?:[lb]e)?|unicode|(?:iso-10646-)?ucs-2)\s*$/i;

/** The text of an XML document. */
export function decodeXml(bytes: Uint8Array, charset?: string): string {
  return decodeText(bytes, encodingOf(bytes, charset), "MALFORMED_XML");
}

/** What a reader takes: UTF-8 as it is, and the text of any other encoding. */
export function xmlSource(
  bytes: Uint8Array,
  charset?: string,
): Uint8Array | string {
  return isUtf8(encodingOf(bytes, charset)) ? bytes : decodeXml(bytes, charset);
}

/** That of the byte-order mark, else the transport's, else what the first bytes show or declare. */
export function encodingOf(
  bytes: Uint8Array,
  charset: string | undefined,
): string {
  const marked = markedEncoding(bytes);
  if (marked) return marked;
  const named = charset || wideEncoding(bytes) || declaredEncoding(bytes);
  // .NET declares utf-16 on text that it then sends as UTF-8.
  return UTF_16.test(named) ? (wideEncoding(bytes) ?? "utf-8") : named;
}

/** A document starts with an ASCII character, so zeros give its width away. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0) return bytes[1] === 0 ? "utf-32" : "utf-16be";
  if (bytes[1] !== 0) return undefined;
  return bytes[2] === 0 && bytes[3] === 0 ? "utf-32" : "utf-16le";
}

function declaredEncoding(bytes: Uint8Array): string {
  const start = bytes.indexOf(0x3c);
  if (start < 0 || bytes[start + 1] !== 0x3f) return "utf-8";
  const head = bytes.subarray(start, bytes.indexOf(0x3e, start) + 1);
  const text = decodeText(head.subarray(0, 1024), "latin1", "MALFORMED_XML");
  return DECLARED.exec(text)?.[1] ?? "utf-8";
}
