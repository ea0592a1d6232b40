// What comes before a document's children (X.891, C.1 and C.2).
import { excerpt } from "../../spi.js";
import {
  HAS_NAMESPACE,
  HAS_PREFIX,
  INDEX,
  MAGIC,
  NAME_LENGTH,
  TERMINATOR,
} from "./format.js";
import type { ItemInput } from "./item-input.js";
import type { TableName } from "./read-vocabulary.js";

const XML_DECLARATION =
  /^<\?xml( version='1\.[01]')? encoding='finf'( standalone='(yes|no)')?\?>/;
const NOTATION = 0xc0;
const UNPARSED_ENTITY = 0xd0;
/** The most alphabets in a document, since their index has eight bits. */
const MAX_ALPHABETS = 256;
/**
 * The most characters in all alphabets together, since each character becomes a
 * string.
 */
const MAX_LETTERS = 131_072;

/** The offset after the identification and version, or 0 if it is not Fast Infoset. */
export function identify(bytes: Uint8Array): number {
  const start =
    bytes[0] === 0x3c
      ? (XML_DECLARATION.exec(
          String.fromCharCode(...bytes.subarray(0, 64)),
        )?.[0].length ?? 0)
      : 0;
  const found = MAGIC.every((byte, index) => bytes[start + index] === byte);
  return found ? start + MAGIC.length : 0;
}

/** A sequence, which begins with its count (C.21). */
function repeat(input: ItemInput, item: () => unknown): void {
  const first = input.byte();
  if (first > 0x8f) throw input.unexpected(first, "a count");
  let count = first < 0x80 ? first + 1 : input.number(2, first & 15) + 129;
  input.count(count);
  while (count-- > 0) item();
}

function octets(input: ItemInput): Uint8Array {
  return input.octets(input.length(input.byte(), NAME_LENGTH));
}

function readAlphabet(input: ItemInput): void {
  const text = input.decode(octets(input), "UTF-8");
  const { alphabets } = input.vocabulary;
  if (text.length < 2)
    throw input.error("a restricted alphabet has only one character");
  const letters = alphabets.reduce((sum, it) => sum + it.length, text.length);
  if (alphabets.length === MAX_ALPHABETS || letters > MAX_LETTERS)
    throw input.error(
      `there are over ${MAX_ALPHABETS} restricted alphabets, or over ${MAX_LETTERS} characters in them`,
    );
  input.add(alphabets, [...text], 32 * text.length);
}

function readSurrogate(input: ItemInput, table: TableName[]): void {
  const { prefixes, namespaces, localNames } = input.vocabulary;
  const next = (strings: string[]): string =>
    input.entry(strings, input.byte(), INDEX);
  const flags = input.byte();
  const prefix = flags & HAS_PREFIX ? next(prefixes) : "";
  const namespace = flags & HAS_NAMESPACE ? next(namespaces) : "";
  const localName = next(localNames);
  input.addName(table, { prefix, namespace, localName, scopeId: 0 });
}

function readInitialVocabulary(input: ItemInput): void {
  const tables = input.vocabulary;
  const present = input.number(2);
  if (present & 0x1000) {
    const uri = excerpt(input.decode(octets(input), "UTF-8"));
    throw input.error(
      `it needs the external vocabulary ${uri}, which is not known`,
    );
  }
  const readString = (table: string[]): void => {
    const text = input.literalValue(input.byte());
    input.add(table, text, text.length);
  };
  const parts = [
    () => readAlphabet(input),
    // An algorithm's URI. Only its use is refused.
    () => octets(input),
    () => input.ncName(tables.prefixes),
    () => input.uri(tables.namespaces),
    () => input.ncName(tables.localNames),
    () => input.ncName(tables.otherNames),
    () => input.uri(tables.otherUris),
    () => readString(tables.values),
    () => readString(tables.chunks),
    () => readString(tables.otherStrings),
    () => readSurrogate(input, tables.elements),
    () => readSurrogate(input, tables.attributes),
  ];
  parts.forEach((part, index) => {
    if (present & (0x800 >> index)) repeat(input, part);
  });
}

/** Notations or unparsed entities. Nothing can refer to them, but they add to the tables. */
function skipDeclarations(input: ItemInput, kind: number): void {
  const { otherNames, otherUris } = input.vocabulary;
  const entity = kind === UNPARSED_ENTITY;
  for (let first; (first = input.byte()) !== TERMINATOR;) {
    if ((first & (entity ? 0xfe : 0xfc)) !== kind)
      throw input.unexpected(first, entity ? "an entity" : "a notation");
    input.count(1);
    input.ncName(otherNames);
    if (entity || first & 2) input.uri(otherUris);
    if (first & 1) input.uri(otherUris);
    if (entity) input.ncName(otherNames);
  }
}

export function readHeader(input: ItemInput): void {
  input.at = identify(input.bytes);
  if (input.at === 0) throw input.error("it does not begin with E0 00 00 01");
  const present = input.byte();
  if (present & 0x80) throw input.unexpected(present, "the header's flags");
  // Additional data: pairs of an id and bytes.
  if (present & 0x40) repeat(input, () => [octets(input), octets(input)]);
  if (present & 0x20) readInitialVocabulary(input);
  if (present & 0x10) skipDeclarations(input, NOTATION);
  if (present & 0x08) skipDeclarations(input, UNPARSED_ENTITY);
  // The encoding, standalone and version of an XML declaration.
  if (present & 0x04) octets(input);
  if (present & 0x02) input.byte();
  if (present & 0x01) input.value(input.vocabulary.otherStrings);
}
