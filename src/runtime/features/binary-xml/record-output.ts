import { BinaryXmlWriter } from "../../spi.js";
import { keyOf } from "./dictionary.js";
import {
  CHARS_TEXT,
  DICTIONARY_TEXT,
  FALSE_TEXT,
  FROM_DICTIONARY,
  INT16_TEXT,
  INT32_TEXT,
  INT8_TEXT,
  ONE_TEXT,
  TRUE_TEXT,
  WITH_END,
  WITH_PREFIX,
  XMLNS_RECORD,
  ZERO_TEXT,
} from "./records.js";
import type { NameRecords } from "./records.js";

/** From this length, the platform's encoder beats a loop. It is below 128, so a length is one byte in either form. */
const LONG_STRING = 96;
/** The most characters in an integer that always fits 32 bits. */
const INTEGER_LENGTH = 9;

let utf8Encoder: InstanceType<typeof TextEncoder> | undefined;

function utf8Of(text: string): Uint8Array {
  BinaryXmlWriter.checkText(text);
  return (utf8Encoder ??= new TextEncoder()).encode(text);
}

/** A name as a record spells it. */
export interface RecordName {
  readonly prefix: string;
  readonly localName: string;
  /** The local name's key in the dictionary, if it has one. */
  readonly key: number | undefined;
}

/** A growing buffer of records. */
export class RecordOutput {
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

  /** Makes the text record at this offset end its element too. */
  endWith(at: number): void {
    this.bytes[at]! |= WITH_END;
  }

  /** The type and the length of a record of characters or bytes. */
  head(family: number, length: number): void {
    if (length < 0x100) this.fixed(family, length, 1);
    else if (length < 0x10000) this.fixed(family + 2, length, 2);
    else this.fixed(family + 4, length, 4);
  }

  /** The start of an element's or an attribute's record. */
  name(records: NameRecords, { prefix, localName, key }: RecordName): void {
    const letter = prefix.length === 1 ? prefix.charCodeAt(0) - 0x61 : -1;
    const keyed = key !== undefined;
    if (letter >= 0 && letter < 26)
      this.byte(
        (keyed ? records.letterAndKey : records.letterAndName) + letter,
      );
    else this.prefixed(records.first, prefix, keyed);
    if (keyed) this.varint(key);
    else this.string(localName);
  }

  declaration(prefix: string, namespace: string): void {
    const key = namespace === "" ? undefined : keyOf(namespace);
    this.prefixed(XMLNS_RECORD, prefix, key !== undefined);
    if (key !== undefined) this.varint(key);
    else this.string(namespace);
  }

  /** One text record. It has a type of its own only where .NET spells that type as this very text. */
  text(text: string): void {
    if (text.length <= INTEGER_LENGTH) {
      if (this.typed(text)) return;
    } else if (text.length < 2 * LONG_STRING && text.startsWith("http")) {
      const key = keyOf(text);
      if (key !== undefined) {
        this.byte(DICTIONARY_TEXT);
        return this.varint(key);
      }
    }
    this.byte(CHARS_TEXT);
    if (this.shortAscii(text)) return;
    this.offset--;
    const bytes = utf8Of(text);
    this.head(CHARS_TEXT, bytes.length);
    this.append(bytes);
  }

  private typed(text: string): boolean {
    if (text === "true" || text === "false") {
      this.byte(text === "true" ? TRUE_TEXT : FALSE_TEXT);
      return true;
    }
    if (!/^(0|-?[1-9]\d*)$/.test(text)) return false;
    const value = Number(text);
    if (value === 0 || value === 1) this.byte(value ? ONE_TEXT : ZERO_TEXT);
    else if (value >= -0x80 && value < 0x80) this.fixed(INT8_TEXT, value, 1);
    else if (value >= -0x8000 && value < 0x8000)
      this.fixed(INT16_TEXT, value, 2);
    else this.fixed(INT32_TEXT, value, 4);
    return true;
  }

  private prefixed(first: number, prefix: string, keyed: boolean): void {
    this.byte(
      first + (prefix ? WITH_PREFIX : 0) + (keyed ? FROM_DICTIONARY : 0),
    );
    if (prefix) this.string(prefix);
  }

  private string(text: string): void {
    if (this.shortAscii(text)) return;
    const bytes = utf8Of(text);
    this.varint(bytes.length);
    this.append(bytes);
  }

  /** Writes a byte of length and the text, unless the text is long or not printable ASCII. */
  private shortAscii(text: string): boolean {
    const { length } = text;
    if (length >= LONG_STRING) return false;
    this.reserve(1 + length);
    const { bytes } = this;
    let at = this.offset;
    bytes[at++] = length;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x20 || code > 0x7f) return false;
      bytes[at++] = code;
    }
    this.offset = at;
    return true;
  }

  /** A type, and then a little-endian number of `size` bytes. */
  private fixed(type: number, value: number, size: number): void {
    this.byte(type);
    for (let index = 0; index < size; index++) this.byte(value >> (8 * index));
  }

  private varint(value: number): void {
    for (; value >= 0x80; value >>>= 7) this.byte(value | 0x80);
    this.byte(value);
  }

  private reserve(count: number): void {
    if (this.offset + count <= this.bytes.length) return;
    const grown = new Uint8Array(2 * this.bytes.length + count);
    grown.set(this.view(0));
    this.bytes = grown;
  }
}
