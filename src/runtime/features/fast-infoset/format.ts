// The bit patterns of ITU-T X.891, annex C. Indexes count from 0, as on the wire.

/** Of the first byte's values, how many begin an index of one, two and three bytes. */
export interface IndexForm {
  readonly mask: number;
  readonly one: number;
  readonly two: number;
  readonly three: number;
}

/** The index form of strings and attribute names (X.891, C.25). */
export const INDEX: IndexForm = { mask: 0x7f, one: 64, two: 32, three: 16 };
/** The index form of element names (X.891, C.27). */
export const ELEMENT_INDEX: IndexForm = {
  mask: 0x3f,
  one: 32,
  two: 8,
  three: 8,
};
/** The index form of character chunks (X.891, C.28). */
export const CHUNK_INDEX: IndexForm = { mask: 0x1f, one: 16, two: 4, three: 4 };

// A form of length is known by the greatest that fits in its first byte (C.22 to C.24).
export const NAME_LENGTH = 64;
export const VALUE_LENGTH = 8;
export const CHUNK_LENGTH = 2;

/** The most entries in a table. A full table takes no more. */
export const TABLE_SIZE = 1_048_576;

export const MAGIC: readonly number[] = [0xe0, 0, 0, 1];

export const HAS_ATTRIBUTES = 0x40;
export const HAS_DECLARATIONS = 0x38;
export const LITERAL_ELEMENT = 0x3c;
export const LITERAL_ATTRIBUTE = 0x78;
export const DECLARATION = 0xcc;
export const HAS_PREFIX = 2;
export const HAS_NAMESPACE = 1;

export const INDEXED = 0x80;
export const EMPTY_VALUE = 0xff;
export const ADD_VALUE = 0x40;

export const CHUNK = 0x80;
export const INDEXED_CHUNK = 0xa0;
export const ADD_CHUNK = 0x10;
export const ALPHABET_CHUNK = 0x88;
export const ALGORITHM_CHUNK = 0x8c;

export const DOCTYPE = 0xc4;
export const ENTITY_REFERENCE = 0xc8;
export const INSTRUCTION = 0xe1;
export const COMMENT = 0xe2;
export const TERMINATOR = 0xf0;
export const TWO_TERMINATORS = 0xff;

export const BASE64 = 1;
/** The built-in restricted alphabets: numbers, and dates and times. */
export const ALPHABETS: readonly string[] = [
  "0123456789-+.E ",
  "0123456789-:TZ ",
];
