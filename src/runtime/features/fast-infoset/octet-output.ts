import { BinaryXmlWriter } from "../../spi.js";
import {
  ALGORITHM_CHUNK,
  ALPHABET_CHUNK,
  ALPHABETS,
  BASE64,
  CHUNK_LENGTH,
} from "./format.js";
import type { IndexForm } from "./format.js";

/** The most bytes that come before a string or chunk. */
const HEAD = 6;
/** From this length, the platform's encoder beats a loop. */
const LONG = 96;
/** From this length, room for the worst case costs more than a copy. */
const HUGE = 65_536;

let encoder: InstanceType<typeof TextEncoder> | undefined;
let nibbles: Uint8Array[] | undefined;

/** By character code, its place in the alphabet; 15 if it has none. */
function nibblesOf(alphabet: string): Uint8Array {
  const table = new Uint8Array(128).fill(15);
  for (let at = 0; at < 15; at++) table[alphabet.charCodeAt(at)] = at;
  return table;
}

/** The numbers and strings of Fast Infoset. `lead` is the bits that share their first byte. */
export class OctetOutput {
  offset = 0;
  private bytes: Uint8Array;

  constructor(size: number) {
    this.bytes = new Uint8Array(size);
  }

  /** What was written, without a copy. */
  view(start: number, end: number = this.offset): Uint8Array {
    return this.bytes.subarray(start, end);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.offset++] = value;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.offset);
    this.offset += bytes.length;
  }

  index(lead: number, index: number, { one, two, three }: IndexForm): void {
    if (index < one) return this.byte(lead | index);
    if ((index -= one) < two << 8) return this.number(lead | one, index, 1);
    if ((index -= two << 8) < three << 16)
      return this.number(lead | (one + two), index, 2);
    this.number(lead | (one + two + three), index - (three << 16), 3);
  }

  length(lead: number, length: number, short: number): void {
    if (length <= short) this.byte(lead | (length - 1));
    else if (length <= short + 256)
      this.number(lead | short, length - short - 1, 1);
    else {
      this.byte(lead | short | (short >> 1));
      this.number(0, length - short - 257, 3);
    }
  }

  /** Begins a chunk of this many bytes, which stand for their base64. */
  binaryHead(length: number): void {
    this.byte(ALGORITHM_CHUNK);
    this.length(BASE64 << 2, length, CHUNK_LENGTH);
  }

  /** Text that is not empty, in UTF-8 after its length. */
  string(lead: number, text: string, short: number): void {
    const count = text.length;
    const start = this.offset;
    if (count < LONG) {
      this.length(lead, count, short);
      this.reserve(count);
      const { bytes, offset } = this;
      let index = 0;
      for (; index < count; index++) {
        const code = text.charCodeAt(index);
        if (code < 0x20 || code > 0x7f) break;
        bytes[offset + index] = code;
      }
      this.offset = index === count ? offset + count : start;
      if (index === count) return;
    }
    BinaryXmlWriter.checkText(text);
    encoder ??= new TextEncoder();
    if (count >= HUGE) {
      const encoded = encoder.encode(text);
      this.length(lead, encoded.length, short);
      return this.append(encoded);
    }
    this.reserve(HEAD + 3 * count);
    const from = start + HEAD;
    const { written } = encoder.encodeInto(text, this.bytes.subarray(from));
    this.length(lead, written, short);
    this.bytes.copyWithin(this.offset, from, from + written);
    this.offset += written;
  }

  /** A chunk with two characters to a byte, if a built-in alphabet has them all. */
  packed(text: string): boolean {
    nibbles ??= ALPHABETS.map(nibblesOf);
    return this.pack(text, 0, nibbles[0]!) || this.pack(text, 1, nibbles[1]!);
  }

  private pack(text: string, id: number, table: Uint8Array): boolean {
    const start = this.offset;
    const count = text.length;
    this.byte(ALPHABET_CHUNK);
    this.length(id << 2, (count + 1) >> 1, CHUNK_LENGTH);
    this.reserve(count);
    const { bytes } = this;
    let at = this.offset;
    for (let index = 0; index < count; index++) {
      const nibble = table[text.charCodeAt(index)] ?? 15;
      if (nibble === 15) {
        this.offset = start;
        return false;
      }
      if (index & 1) bytes[at - 1]! &= 0xf0 | nibble;
      else bytes[at++] = (nibble << 4) | 15;
    }
    this.offset = at;
    return true;
  }

  /** The value's low bytes follow a first byte, which takes what is above them. */
  private number(first: number, value: number, lowBytes: number): void {
    this.reserve(1 + lowBytes);
    const { bytes } = this;
    bytes[this.offset++] = first | (value >>> (8 * lowBytes));
    while (lowBytes-- > 0) bytes[this.offset++] = value >>> (8 * lowBytes);
  }

  private reserve(count: number): void {
    if (this.offset + count <= this.bytes.length) return;
    const grown = new Uint8Array(2 * this.bytes.length + count);
    grown.set(this.view(0));
    this.bytes = grown;
  }
}
