import { BinaryXmlReader, excerpt } from "../../spi.js";
import type { Limits } from "../../spi.js";
import {
  ADD_CHUNK,
  ADD_VALUE,
  ALGORITHM_CHUNK,
  ALPHABETS,
  BASE64,
  CHUNK_INDEX,
  CHUNK_LENGTH,
  COMMENT,
  EMPTY_VALUE,
  HAS_NAMESPACE,
  HAS_PREFIX,
  INDEX,
  INDEXED,
  INDEXED_CHUNK,
  INSTRUCTION,
  NAME_LENGTH,
  TABLE_SIZE,
  VALUE_LENGTH,
} from "./format.js";
import { OctetInput } from "./octet-input.js";
import { algorithmText, alphabetText, base64Text } from "./packed-text.js";
import type { ReadVocabulary, TableName } from "./read-vocabulary.js";

/**
 * The first id of a document's own alphabets. Lower ids are kept for alphabets
 * that the standard may add.
 */
const FIRST_OWN_ALPHABET = 15;
/** The id from which Java's library counts a document's own alphabets. */
const JAVA_FIRST_OWN_ALPHABET = 32;
const ENTRY_WEIGHT = 16;
const NAME_WEIGHT = 48;

/** Reads names and strings, literal or by index, and keeps the tables. */
export class ItemInput extends OctetInput {
  readonly vocabulary: ReadVocabulary;
  /**
   * How many table additions this reader has passed. If the vocabulary has
   * more, a fork has been here before.
   */
  private additions: number;

  constructor(bytes: Uint8Array, limits: Limits, vocabulary: ReadVocabulary) {
    super(bytes, limits);
    this.vocabulary = vocabulary;
    this.additions = vocabulary.additions;
  }

  fork(): ItemInput {
    const fork = new ItemInput(this.bytes, this.limits, this.vocabulary);
    fork.at = this.at;
    fork.credit = this.credit;
    fork.nodes = this.nodes;
    fork.additions = this.additions;
    return fork;
  }

  /**
   * Adds a literal to its table, unless a fork of this reader has added it
   * already.
   */
  add<T>(table: T[], entry: T, length: number): T {
    const { vocabulary } = this;
    if (this.additions++ === vocabulary.additions) {
      vocabulary.additions++;
      if (table.length < TABLE_SIZE) {
        table.push(entry);
        vocabulary.weight += ENTRY_WEIGHT + length;
      }
    }
    return entry;
  }

  /** A prefix, local name or the like (C.13). */
  ncName(table: string[]): string {
    const first = this.byte();
    if (first & INDEXED) return this.indexed(table, first);
    const name = this.utf8(this.length(first, NAME_LENGTH));
    if (!BinaryXmlReader.isName(name))
      throw this.error(`${excerpt(name)} is not a valid name`);
    return this.add(
      table,
      BinaryXmlReader.keepName(name, this.limits),
      name.length,
    );
  }

  uri(table: string[]): string {
    const first = this.byte();
    if (first & INDEXED) return this.indexed(table, first);
    const uri = this.utf8(this.length(first, NAME_LENGTH));
    return this.add(
      table,
      BinaryXmlReader.keepName(uri, this.limits),
      uri.length,
    );
  }

  prefix(flags: number): string {
    return flags & HAS_PREFIX ? this.ncName(this.vocabulary.prefixes) : "";
  }

  namespace(flags: number): string {
    return flags & HAS_NAMESPACE ? this.uri(this.vocabulary.namespaces) : "";
  }

  literalName(table: TableName[], flags: number): TableName {
    const prefix = this.prefix(flags);
    const namespace = this.namespace(flags);
    const localName = this.ncName(this.vocabulary.localNames);
    return this.addName(table, { prefix, namespace, localName, scopeId: 0 });
  }

  addName(table: TableName[], name: TableName): TableName {
    return this.add(table, name, NAME_WEIGHT);
  }

  /** An attribute's value, a comment or the like (C.14). */
  value(table: string[]): string {
    const first = this.byte();
    if (first & INDEXED)
      return first === EMPTY_VALUE ? "" : this.indexed(table, first);
    const text = this.literalValue(first);
    return first & ADD_VALUE ? this.add(table, text, text.length) : text;
  }

  /** Reads a literal attribute value or the like (X.891, C.19). */
  literalValue(first: number): string {
    return this.characters(first, 4, VALUE_LENGTH);
  }

  /** A piece of an element's text (C.15). */
  chunk(first: number): string {
    const { chunks } = this.vocabulary;
    if (first >= INDEXED_CHUNK) {
      const text = this.entry(chunks, first, CHUNK_INDEX);
      this.expand(text.length);
      return text;
    }
    if (first === ALGORITHM_CHUNK) {
      this.at--;
      const octets = this.binary();
      if (octets) return base64Text(this, octets);
      this.at++;
    }
    const text = this.characters(first, 2, CHUNK_LENGTH);
    return first & ADD_CHUNK ? this.add(chunks, text, text.length) : text;
  }

  /** The base64 chunks that stand here, if any, joined as bytes: a sender may cut them anywhere. */
  binary(): Uint8Array | undefined {
    const { at } = this;
    let total = 0;
    for (let length; (length = this.binaryLength()); total += length)
      this.skip(length);
    if (total === 0) return undefined;
    const joined = new Uint8Array(total);
    this.at = at;
    for (
      let filled = 0, length;
      (length = this.binaryLength());
      filled += length
    )
      joined.set(this.octets(length), filled);
    return joined;
  }

  /** Passes over a comment or a processing instruction, if `first` begins one. */
  aside(first: number): boolean {
    if (first === INSTRUCTION) this.ncName(this.vocabulary.otherNames);
    else if (first !== COMMENT) return false;
    this.count(1);
    this.value(this.vocabulary.otherStrings);
    return true;
  }

  private binaryLength(): number {
    const { bytes, at } = this;
    if (bytes[at] !== ALGORITHM_CHUNK || bytes[at + 1]! >> 2 !== BASE64)
      return 0;
    this.at += 2;
    return this.length(bytes[at + 1]!, CHUNK_LENGTH);
  }

  private indexed(table: readonly string[], first: number): string {
    const text = this.entry(table, first, INDEX);
    this.expand(text.length);
    return text;
  }

  /** Two bits of `first` tell the encoding, and `bits` more follow them. */
  private characters(first: number, bits: number, short: number): string {
    const encoding = (first >> bits) & 3;
    if (encoding === 0) return this.utf8(this.length(first, short));
    if (encoding === 1)
      return this.decode(this.octets(this.length(first, short)), "UTF-16BE");
    const second = this.byte();
    const id = (((first << 8) | second) >> bits) & 0xff;
    const length = this.length(second, short);
    if (encoding === 3) return algorithmText(this, length, id);
    const builtIn = ALPHABETS[id];
    const text = builtIn && this.nibbles(length, builtIn);
    if (text) return text;
    const { alphabets } = this.vocabulary;
    // The two ways to count meet only in a document with over 17 alphabets.
    const alphabet =
      builtIn ??
      alphabets[id - FIRST_OWN_ALPHABET] ??
      alphabets[id - JAVA_FIRST_OWN_ALPHABET];
    if (alphabet) return alphabetText(this, length, alphabet);
    throw this.error(`restricted alphabet ${id + 1} is not defined`);
  }
}
