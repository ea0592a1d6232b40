import { decodeUtf8 } from "../core/charset.js";

/** From this length, the platform's decoder beats a loop. */
const LONG = 48;
/** By length: the arguments for `String.fromCharCode`. */
const scratch: number[][] = /* @__PURE__ */ Array.from(
  { length: LONG },
  (_, length) => Array<number>(length).fill(0),
);

/** Codes of up to four bytes, such as currencies, recur. They are kept by a hash of their bytes. */
const codeKeys = /* @__PURE__ */ new Int32Array(256);
const codes = /* @__PURE__ */ Array<string>(256).fill("");

/** A string that keeps no hold on the bytes; `undefined` if they are not UTF-8. */
export function utf8Text(
  bytes: Uint8Array,
  start: number,
  end: number,
): string | undefined {
  if (end - start > 4) return newText(bytes, start, end);
  let key = 0;
  for (let at = start; at < end; at++) key = (key << 8) | bytes[at]!;
  const slot = Math.imul(key, 0x9e3779b1) >>> 24;
  const known = codes[slot]!;
  if (codeKeys[slot] === key && known.length === end - start) return known;
  const text = newText(bytes, start, end);
  if (text?.length === end - start) {
    codeKeys[slot] = key;
    codes[slot] = text;
  }
  return text;
}

function newText(
  bytes: Uint8Array,
  start: number,
  end: number,
): string | undefined {
  const length = end - start;
  if (length >= LONG) return longText(bytes.subarray(start, end));
  let units: number[] | undefined = scratch[length]!;
  let at = 0;
  for (let byte; at < length && (byte = bytes[start + at]!) < 0x80; at++)
    units[at] = byte;
  if (at < length) units = codeUnits(bytes, start, end);
  return units && String.fromCharCode.apply(null, units);
}

function longText(bytes: Uint8Array): string | undefined {
  try {
    return decodeUtf8(bytes);
  } catch (error) {
    // Anything else means that the text is too long for a string.
    if ((error as Error).name === "TypeError") return undefined;
    throw error;
  }
}

const decoded = /* @__PURE__ */ new Uint16Array(LONG);

/** The UTF-16 of a short text; `undefined` if it is not UTF-8. */
function codeUnits(
  bytes: Uint8Array,
  at: number,
  end: number,
): number[] | undefined {
  let count = 0;
  while (at < end) {
    let code = bytes[at++]!;
    if (code >= 0x80) {
      const more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
      const stop = at + more;
      if (code < 0xc2 || code > 0xf4 || stop > end) return undefined;
      for (code &= 0x3f >> more; at < stop; at++) {
        const byte = bytes[at]!;
        if (byte >> 6 !== 2) return undefined;
        code = (code << 6) | (byte & 0x3f);
      }
      if (more === 3) {
        if (code < 0x10000 || code > 0x10ffff) return undefined;
        decoded[count++] = 0xd7c0 + (code >> 10);
        code = 0xdc00 | (code & 0x3ff);
      } else if (more === 2 && (code < 0x800 || code >> 11 === 0x1b))
        return undefined;
    }
    decoded[count++] = code;
  }
  const units = scratch[count]!;
  for (let index = 0; index < count; index++) units[index] = decoded[index]!;
  return units;
}

/** Whether the bytes are this text, in ASCII. */
export function spells(
  bytes: Uint8Array,
  start: number,
  end: number,
  text: string,
): boolean {
  if (end - start !== text.length) return false;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte >= 0x80 || byte !== text.charCodeAt(at - start)) return false;
  }
  return true;
}
