import { concatBytes } from "./bytes.js";
import { decodeUtf8 } from "./charset.js";
import { replaceInPieces } from "./long-text.js";

/** The base64 methods that newer engines have on `Uint8Array`. */
interface NativeBase64 {
  fromBase64?(text: string, options: { lastChunkHandling: string }): Uint8Array;
  prototype: { toBase64?(this: Uint8Array): string };
}

const ALPHABET =
  "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PAD = 0x3d;

/**
 * From this size, Node's decoder keeps a text outside the heap, which an
 * attachment's base64 could otherwise fill.
 */
const LONG_BYTES = 2 ** 20;

/** Maps twelve bits to their two base64 digits. */
let digitPairs: Uint16Array | undefined;
/** Maps a base64 digit to its six bits, and any other character to -1. */
let digitValues: Int8Array | undefined;

/** Encodes bytes as base64 text, with padding and no line breaks. */
export function encodeBase64(bytes: Uint8Array): string {
  const native = (Uint8Array as NativeBase64).prototype.toBase64;
  return native && bytes.length < LONG_BYTES
    ? native.call(bytes)
    : decodeUtf8(base64Ascii(bytes));
}

/** The base64 text as ASCII bytes. */
export function base64Ascii(bytes: Uint8Array): Uint8Array {
  const pairs = (digitPairs ??= Uint16Array.from(
    { length: 4096 },
    (_, bits) =>
      (ALPHABET.charCodeAt(bits >> 6) << 8) | ALPHABET.charCodeAt(bits & 63),
  ));
  const { length } = bytes;
  const ascii = new Uint8Array(base64Length(length));
  const view = new DataView(ascii.buffer);
  let from = 0;
  let to = 0;
  for (; from + 2 < length; from += 3, to += 4) {
    const bits =
      (bytes[from]! << 16) | (bytes[from + 1]! << 8) | bytes[from + 2]!;
    view.setInt32(to, (pairs[bits >> 12]! << 16) | pairs[bits & 4095]!);
  }
  if (from < length) {
    const bits = (bytes[from]! << 16) | ((bytes[from + 1] ?? 0) << 8);
    view.setInt32(to, (pairs[bits >> 12]! << 16) | pairs[bits & 4095]!);
    ascii.fill(PAD, to + 1 + length - from);
  }
  return ascii;
}

export function base64Length(byteCount: number): number {
  return Math.ceil(byteCount / 3) * 4;
}

/** Encodes a stream, holding back at most two bytes. */
export async function* base64Chunks(
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let rest: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? concatBytes([rest, chunk]) : chunk;
    const whole = bytes.length - (bytes.length % 3);
    rest = new Uint8Array(bytes.subarray(whole));
    if (whole > 0) yield base64Ascii(bytes.subarray(0, whole));
  }
  if (rest.length > 0) yield base64Ascii(rest);
}

/** Reads `xs:base64Binary`: padded, with any white space. `undefined` if invalid. */
export function decodeBase64(text: string): Uint8Array | undefined {
  const native = Uint8Array as NativeBase64;
  if (native.fromBase64) {
    try {
      return native.fromBase64(text, { lastChunkHandling: "strict" });
    } catch {
      return undefined;
    }
  }
  return (
    decodeDigits(text) ??
    decodeDigits(replaceInPieces(text, /[ \t\n\f\r]+/g, ""))
  );
}

function decodeDigits(text: string): Uint8Array | undefined {
  if (text.length % 4 !== 0) return undefined;
  const values = (digitValues ??= Int8Array.from({ length: 256 }, (_, code) =>
    ALPHABET.indexOf(String.fromCharCode(code)),
  ));
  const digits = new TextEncoder().encode(text);
  if (digits.length !== text.length) return undefined;
  const padding = text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0;
  digits.fill(0x41, digits.length - padding);
  const bytes = new Uint8Array((digits.length / 4) * 3 - padding);
  let bits = 0;
  for (let from = 0, to = 0; from < digits.length; from += 4, to += 3) {
    bits =
      (values[digits[from]!]! << 18) |
      (values[digits[from + 1]!]! << 12) |
      (values[digits[from + 2]!]! << 6) |
      values[digits[from + 3]!]!;
    if (bits < 0) return undefined;
    // What the padding stands for falls past the end, and is dropped.
    bytes[to] = bits >> 16;
    bytes[to + 1] = bits >> 8;
    bytes[to + 2] = bits;
  }
  return (bits & ((1 << (8 * padding)) - 1)) === 0 ? bytes : undefined;
}
