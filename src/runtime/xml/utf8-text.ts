import { decodeUtf8 } from "../core/charset.js";

/** From this length, the platform's decoder beats a loop. */
const LONG = 48;
/** By length: the arguments for `String.fromCharCode`. */
const scratch: number[][] = /* @__PURE__ */ Array.from(
  { length: LONG },
  (_, length) => Array<number>(length).fill(0),
);

/** A string that keeps no hold on the bytes; `undefined` if they are not UTF-8. */
export function utf8Text(
  bytes: Uint8Array,
  start: number,
  end: number,
): string | undefined {
  const length = end - start;
  if (length < LONG) {
    let codes: number[] | undefined = scratch[length]!;
    let all = 0;
    for (let index = 0; index < length; index++)
      all |= codes[index] = bytes[start + index]!;
    if (all >= 0x80) codes = codeUnits(codes);
    if (codes) return String.fromCharCode.apply(null, codes);
  }
  try {
    return decodeUtf8(bytes.subarray(start, end));
  } catch (error) {
    // Anything else means that the text is too long for a string.
    if ((error as Error).name === "TypeError") return undefined;
    throw error;
  }
}

/** Decodes in place. It takes valid sequences of up to three bytes, and no others. */
function codeUnits(codes: number[]): number[] | undefined {
  let count = 0;
  for (let at = 0; at < codes.length;) {
    let code = codes[at++]!;
    if (code >= 0x80) {
      const wide = code >= 0xe0;
      const end = at + (wide ? 2 : 1);
      if (code < 0xc2 || code > 0xef || end > codes.length) return undefined;
      for (code &= 0x1f; at < end; at++) {
        if (codes[at]! >> 6 !== 2) return undefined;
        code = (code << 6) | (codes[at]! & 0x3f);
      }
      if (wide && (code < 0x800 || code >> 11 === 0x1b)) return undefined;
    }
    codes[count++] = code;
  }
  const units = scratch[count]!;
  for (let index = 0; index < count; index++) units[index] = codes[index]!;
  return units;
}
