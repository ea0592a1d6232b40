// Decodes XML whose bytes are not all in the encoding that it claims.
import { decodeText, isUtf8 } from "../../../core/charset.js";
import { decodeXml } from "../../../xml/decode.js";
import { giveUp } from "./repairs.js";
import type { Repairs } from "./repairs.js";

const DECLARED = /<\?xml\s[^<>]{0,80}\bencoding\s*=\s*["']([\w.:-]{1,40})["']/;
/** Text before the envelope may push the declaration this far in. */
const DECLARATION_BYTES = 65_536;
/** Western words seldom have more accents in a row. A longer run is another script, in an unknown code page. */
const MAX_RUN = 3;

function attempt(decode: () => string): string | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}

const decode = (bytes: Uint8Array, encoding: string): string =>
  decodeText(bytes, encoding, "MALFORMED_XML");

/** The length of the valid UTF-8 sequence that a byte over 0x7F begins, or 0. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let i = 1; i < length; i++)
    if ((bytes[at + i] ?? 0) >> 6 !== 2) return 0;
  const second = bytes[at + 1]!;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  return second >= lowest && second <= highest ? length : 0;
}

/** The half of a surrogate pair that Java's modified UTF-8 has at `at`, or 0. */
function surrogateAt(bytes: Uint8Array, at: number): number {
  const { 0: a, 1: b = 0, 2: c = 0 } = bytes.subarray(at, at + 3);
  return a === 0xed && b >> 5 === 5 && c >> 6 === 2
    ? 0xd000 | ((b & 0x3f) << 6) | (c & 0x3f)
    : 0;
}

/** Reads UTF-8, and each byte that is no part of it as windows-1252. */
function decodeMixed(bytes: Uint8Array, repairs: Repairs): string {
  const upperHalf = Uint8Array.from({ length: 128 }, (_, it) => it + 128);
  const western = decode(upperHalf, "windows-1252");
  const pieces: string[] = [];
  let start = 0;
  let run = 0;
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at]! < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length > 0) {
      if (length === 1) run = 0;
      at += length;
      continue;
    }
    pieces.push(decode(bytes.subarray(start, at), "utf-8"));
    const high = surrogateAt(bytes, at);
    if (high) {
      const low = surrogateAt(bytes, at + 3);
      if (high >> 10 !== 0x36 || low >> 10 !== 0x37) giveUp();
      repairs.add("a surrogate pair that is encoded as two characters");
      pieces.push(String.fromCharCode(high, low));
      at += 6;
    } else {
      const character = western[bytes[at]! - 128]!;
      // A database cuts a text to its column's size in the middle of a character.
      const isCut =
        bytes[at]! >= 0xe0 &&
        (bytes[at + 1] ?? 0) >> 6 === 2 &&
        bytes[at + 2] === 0x3c;
      if (isCut || ++run > MAX_RUN || /\p{Cc}/u.test(character)) giveUp();
      repairs.add("bytes that are not UTF-8, which were read as windows-1252");
      pieces.push(character);
      at++;
    }
    start = at;
  }
  return pieces.join("") + decode(bytes.subarray(start), "utf-8");
}

/** The text of a reply. Where its label is wrong, the declaration is believed before any guess. */
export function repairEncoding(
  bytes: Uint8Array,
  charset: string | undefined,
  repairs: Repairs,
): string {
  const start = decode(bytes.subarray(0, DECLARATION_BYTES), "latin1");
  const declared = DECLARED.exec(start)?.[1] ?? "utf-8";
  const text = attempt(() => decodeXml(bytes, charset));
  if (text !== undefined) return text;
  for (const encoding of new Set([declared, "utf-8"])) {
    const other = attempt(() => decodeXml(bytes, encoding));
    if (other === undefined) continue;
    repairs.add(`the wrong charset in its label, and was read as ${encoding}`);
    return other;
  }
  // .NET declares utf-16 on text that it then sends as UTF-8.
  const claimsUtf8 = isUtf8(declared) || /^utf-?16$/i.test(declared);
  if (!claimsUtf8 || !isUtf8(charset || "utf-8")) giveUp();
  return decodeMixed(bytes, repairs);
}
