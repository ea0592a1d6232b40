// The record types of [MC-NBFX]. A record's first byte is its type.

export const END_ELEMENT_RECORD = 0x01;
export const COMMENT_RECORD = 0x02;
export const ARRAY_RECORD = 0x03;

/** How the types of one kind of record spell a prefix and a local name. */
export interface NameRecords {
  /** The first of four types, to which `WITH_PREFIX` and `FROM_DICTIONARY` are added. */
  readonly first: number;
  /** The first of 26 types for the prefixes a to z, with a name from the dictionary. */
  readonly letterAndKey: number;
  /** The first of 26 types for the prefixes a to z, with a name that is spelled out. */
  readonly letterAndName: number;
}

export const WITH_PREFIX = 1;
export const FROM_DICTIONARY = 2;
export const PREFIX_LETTERS = "abcdefghijklmnopqrstuvwxyz";

export const ATTRIBUTE_RECORDS: NameRecords = {
  first: 0x04,
  letterAndKey: 0x0c,
  letterAndName: 0x26,
};
/** The first of four types for a namespace declaration, which lie among those for attributes. */
export const XMLNS_RECORD = 0x08;
export const ELEMENT_RECORDS: NameRecords = {
  first: 0x40,
  letterAndKey: 0x44,
  letterAndName: 0x5e,
};
export const LAST_ELEMENT_RECORD = 0x77;

/** Added to the type of a text record, it also ends the element. */
export const WITH_END = 1;

export const ZERO_TEXT = 0x80;
export const ONE_TEXT = 0x82;
export const FALSE_TEXT = 0x84;
export const TRUE_TEXT = 0x86;
export const INT8_TEXT = 0x88;
export const INT16_TEXT = 0x8a;
export const INT32_TEXT = 0x8c;
export const INT64_TEXT = 0x8e;
export const FLOAT_TEXT = 0x90;
export const DOUBLE_TEXT = 0x92;
export const DECIMAL_TEXT = 0x94;
export const DATE_TIME_TEXT = 0x96;
/** UTF-8. Like `BYTES_TEXT` and `UTF16_TEXT`, it has a length of one byte; 2 more has one of two, and 4 more one of four. */
export const CHARS_TEXT = 0x98;
export const BYTES_TEXT = 0x9e;
export const START_LIST_TEXT = 0xa4;
export const END_LIST_TEXT = 0xa6;
export const EMPTY_TEXT = 0xa8;
export const DICTIONARY_TEXT = 0xaa;
export const UNIQUE_ID_TEXT = 0xac;
export const TIME_SPAN_TEXT = 0xae;
export const UUID_TEXT = 0xb0;
export const UINT64_TEXT = 0xb2;
export const BOOL_TEXT = 0xb4;
export const UTF16_TEXT = 0xb6;
export const QNAME_TEXT = 0xbc;

/** The largest length that a record can state. */
export const MAX_RECORD_LENGTH = 0x7fffffff;

/** The bytes in one item of an array record, if its items may have this type. */
export function arrayItemSize(type: number): number | undefined {
  switch (type - WITH_END) {
    case BOOL_TEXT:
      return 1;
    case INT16_TEXT:
      return 2;
    case INT32_TEXT:
    case FLOAT_TEXT:
      return 4;
    case INT64_TEXT:
    case DOUBLE_TEXT:
    case DATE_TIME_TEXT:
    case TIME_SPAN_TEXT:
      return 8;
    case DECIMAL_TEXT:
    case UUID_TEXT:
      return 16;
    default:
      return undefined;
  }
}
