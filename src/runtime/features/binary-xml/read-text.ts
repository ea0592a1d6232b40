// Reads text records, whose type has been read already.
import { encodeBase64, TextBuilder } from "../../spi.js";
import type { RecordInput } from "./record-input.js";
import {
  BOOL_TEXT,
  BYTES_TEXT,
  CHARS_TEXT,
  DATE_TIME_TEXT,
  DECIMAL_TEXT,
  DICTIONARY_TEXT,
  DOUBLE_TEXT,
  EMPTY_TEXT,
  END_LIST_TEXT,
  FALSE_TEXT,
  FLOAT_TEXT,
  INT16_TEXT,
  INT32_TEXT,
  INT64_TEXT,
  INT8_TEXT,
  ONE_TEXT,
  PREFIX_LETTERS,
  QNAME_TEXT,
  START_LIST_TEXT,
  TIME_SPAN_TEXT,
  TRUE_TEXT,
  UINT64_TEXT,
  UNIQUE_ID_TEXT,
  UTF16_TEXT,
  UUID_TEXT,
  WITH_END,
  ZERO_TEXT,
} from "./records.js";
import {
  spellDateTime,
  spellDecimal,
  spellDouble,
  spellFloat,
  spellTimeSpan,
  spellUuid,
} from "./spell.js";

/** Whether a type is one of the six that start at `family`: three widths of length, with an end or without. */
export function isOfFamily(type: number | undefined, family: number): boolean {
  return type! >= family && type! < family + 6;
}

/** Passes over the length and the content of such a record, and gives the content's offset. */
function skipContent(input: RecordInput, type: number, family: number): number {
  const { view } = input.document;
  const width = (type - family) >> 1;
  return input.skip(
    width === 0
      ? input.byte()
      : width === 1
        ? view.getUint16(input.skip(2), true)
        : view.getUint32(input.skip(4), true),
  );
}

/**
 * Joins the content of the records of one family that follow each other, since a
 * sender may cut it anywhere. It gives a copy, and the type of the last record.
 */
export function joinRecords(
  input: RecordInput,
  first: number,
  family: number,
): [content: Uint8Array, last: number] {
  const { bytes, at } = input;
  const each = (take: (start: number) => void): number => {
    input.at = at;
    for (let type = first; ; type = input.byte()) {
      take(skipContent(input, type, family));
      if (type & WITH_END || !isOfFamily(bytes[input.at], family)) return type;
    }
  };
  let length = 0;
  let records = 0;
  each((start) => {
    length += input.at - start;
    if (records++ > 0) input.count(1);
  });
  const content = new Uint8Array(length);
  length = 0;
  const last = each((start) => {
    content.set(bytes.subarray(start, input.at), length);
    length += input.at - start;
  });
  return [content, last];
}

/** The family of a record whose content has a length, or 0. */
export function familyOf(type: number): number {
  if (isOfFamily(type, CHARS_TEXT)) return CHARS_TEXT;
  if (isOfFamily(type, BYTES_TEXT)) return BYTES_TEXT;
  return isOfFamily(type, UTF16_TEXT) ? UTF16_TEXT : 0;
}

/** The text that the content of such records stands for. `at` is its offset, for errors. */
export function contentText(
  input: RecordInput,
  content: Uint8Array,
  family: number,
  at: number,
): string {
  if (family !== BYTES_TEXT) {
    const encoding = family === CHARS_TEXT ? "UTF-8" : "UTF-16LE";
    return input.decode(content, encoding, at, true);
  }
  input.expand(Math.ceil(content.length / 3) * 4);
  return encodeBase64(content);
}

/** The text of one record. */
export function recordText(input: RecordInput, type: number): string {
  const family = familyOf(type);
  if (family) {
    const start = skipContent(input, type, family);
    return family === CHARS_TEXT
      ? input.utf8(start, input.at, true)
      : contentText(
          input,
          input.bytes.subarray(start, input.at),
          family,
          start,
        );
  }
  if (type === START_LIST_TEXT) return listText(input);
  const kind = type & ~WITH_END;
  if (kind === DICTIONARY_TEXT) return input.entry();
  const text = typedText(input, kind);
  input.expand(text.length);
  return text;
}

/** The text of the next record, which may not end an element: an attribute's value, or an item of a list. */
export function innerText(input: RecordInput): string {
  const type = input.byte();
  if (type & WITH_END) throw input.unexpected("text that ends no element");
  return recordText(input, type);
}

function listText(input: RecordInput): string {
  const text = new TextBuilder();
  for (let first = true; input.peek() !== END_LIST_TEXT; first = false) {
    if (input.peek() === START_LIST_TEXT)
      throw input.error("a list is inside a list");
    input.count(1);
    if (!first) text.add(" ");
    text.add(innerText(input));
  }
  input.at++;
  return text.finish("");
}

function typedText(input: RecordInput, kind: number): string {
  const { view } = input.document;
  const { at } = input;
  switch (kind) {
    case ZERO_TEXT:
      return "0";
    case ONE_TEXT:
      return "1";
    case FALSE_TEXT:
      return "false";
    case TRUE_TEXT:
      return "true";
    case EMPTY_TEXT:
      return "";
    case BOOL_TEXT:
      return input.byte() === 0 ? "false" : "true";
    case INT8_TEXT:
      return String(view.getInt8(input.skip(1)));
    case INT16_TEXT:
      return String(view.getInt16(input.skip(2), true));
    case INT32_TEXT:
      return String(view.getInt32(input.skip(4), true));
    case INT64_TEXT:
      return String(view.getBigInt64(input.skip(8), true));
    case UINT64_TEXT:
      return String(view.getBigUint64(input.skip(8), true));
    case FLOAT_TEXT:
      return spellFloat(view.getFloat32(input.skip(4), true));
    case DOUBLE_TEXT:
      return spellDouble(view.getFloat64(input.skip(8), true));
    case DECIMAL_TEXT:
      return (
        spellDecimal(view, input.skip(16)) ?? invalid(input, "decimal", at)
      );
    case DATE_TIME_TEXT:
      return spellDateTime(view, input.skip(8)) ?? invalid(input, "date", at);
    case TIME_SPAN_TEXT:
      return spellTimeSpan(view.getBigInt64(input.skip(8), true));
    case UUID_TEXT:
      return spellUuid(view, input.skip(16));
    case UNIQUE_ID_TEXT:
      return `urn:uuid:${spellUuid(view, input.skip(16))}`;
    case QNAME_TEXT: {
      const prefix = PREFIX_LETTERS[input.byte()];
      return `${prefix ?? invalid(input, "prefix", at)}:${input.entry()}`;
    }
    default:
      throw input.unexpected("text");
  }
}

function invalid(input: RecordInput, what: string, at: number): never {
  throw input.error(`a ${what} is out of range`, at);
}
