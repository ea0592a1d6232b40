import {
  BinaryXmlReader,
  excerpt,
  limitExceeded,
  WebServiceError,
} from "../../spi.js";
import type { Limits } from "../../spi.js";
import { DICTIONARY } from "./dictionary.js";
import { MAX_RECORD_LENGTH } from "./records.js";

/** Past this length, the platform's decoder beats a loop. */
const SHORT_STRING = 48;
/** What even the smallest message may stand for. */
const FREE_CHARACTERS = 1_048_576;
const NAME_SLOTS = 256;

/** Reusable arrays of character codes, one for each length, since `apply` takes a whole array. */
const codeArrays: number[][] = [];
const textDecoders: Record<string, InstanceType<typeof TextDecoder>> = {};
/** By key, the entries of the dictionary that are known to be names. */
const nameKeys: boolean[] = [];

/** The most that `maxExpansion` lets this many bytes stand for. */
export function mostExpanded(length: number, limits: Limits): number {
  return FREE_CHARACTERS + limits.maxExpansion * (length + 1);
}

/** What a document's reader shares with its forks. */
export interface BinaryDocument {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly limits: Limits;
  /** Names that were checked, by a hash of their bytes. Each element spells its name again. */
  readonly names: (string | undefined)[];
  /** Lets text have characters that XML forbids, and is told of each, as in `U+001B`. */
  readonly onForbidden: ((character: string) => void) | undefined;
}

/** A place in a document, and the numbers, strings and names that stand there. */
export class RecordInput {
  readonly document: BinaryDocument;
  readonly bytes: Uint8Array;
  at = 0;
  /** Characters that dictionary keys, typed values and arrays may yet stand for. */
  private credit: number;
  /** The nodes read so far, which each fork counts for itself. */
  private nodes = 0;

  constructor(document: BinaryDocument) {
    this.document = document;
    this.bytes = document.bytes;
    this.credit = Math.min(this.proportion(), document.limits.maxXmlBytes);
  }

  fork(): RecordInput {
    const fork = new RecordInput(this.document);
    fork.at = this.at;
    fork.credit = this.credit;
    fork.nodes = this.nodes;
    return fork;
  }

  error(reason: string, at: number = this.at): WebServiceError {
    return new WebServiceError(
      "MALFORMED_XML",
      `Malformed binary XML at byte ${at}: ${reason}.`,
    );
  }

  /** The error for the record type that was just read. */
  unexpected(wanted: string): WebServiceError {
    const at = this.at - 1;
    const hex = this.bytes[at]!.toString(16).padStart(2, "0");
    return this.error(`expected ${wanted}, found the record type 0x${hex}`, at);
  }

  exceeded(what: string, limit: keyof Limits): WebServiceError {
    const { limits } = this.document;
    return limitExceeded(`${what} at byte ${this.at}`, limits, limit);
  }

  /** Accounts for text that is not in the input as such. */
  expand(characters: number): void {
    if ((this.credit -= characters) >= 0) return;
    const what = "The text that binary XML stands for";
    throw this.proportion() < this.document.limits.maxXmlBytes
      ? this.exceeded(`${what}, in characters to a byte,`, "maxExpansion")
      : this.exceeded(what, "maxXmlBytes");
  }

  /** Accounts for items that cost far more time than their few bytes suggest. */
  count(nodes: number): void {
    if ((this.nodes += nodes) > this.document.limits.maxNodes)
      throw this.exceeded("The number of XML nodes", "maxNodes");
  }

  peek(): number {
    if (this.at >= this.bytes.length) throw this.cutShort();
    return this.bytes[this.at]!;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw this.cutShort();
    return this.bytes[this.at++]!;
  }

  /** Passes over bytes, and gives the offset of the first. */
  skip(length: number): number {
    const { at } = this;
    if (length > this.bytes.length - at) throw this.cutShort();
    this.at = at + length;
    return at;
  }

  /** A number of up to 31 bits, seven to a byte with the lowest first. */
  varint(): number {
    const { at } = this;
    let value = 0;
    for (let unit = 1; unit <= 2 ** 28; unit *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * unit;
      if (byte < 0x80 && value <= MAX_RECORD_LENGTH) return value;
    }
    throw this.error("a number has more than 31 bits", at);
  }

  /** The dictionary's entry for the key that stands here. */
  entry(): string {
    return this.entryOf(this.at, this.varint());
  }

  /** A local name or a prefix, spelled out or by its key. */
  name(fromDictionary: boolean): string {
    const { at, bytes } = this;
    const number = this.varint();
    if (fromDictionary) {
      const entry = this.entryOf(at, number);
      if (!(nameKeys[number] ??= BinaryXmlReader.isName(entry)))
        throw this.notName(entry, at);
      return this.withinLength(entry);
    }
    const start = this.skip(number);
    let hash = number;
    let bits = 0;
    for (let index = start; index < this.at; index++) {
      bits |= bytes[index]!;
      hash = (hash * 31 + bytes[index]!) | 0;
    }
    const { names, limits } = this.document;
    const slot = (hash ^ (hash >>> 8)) & (NAME_SLOTS - 1);
    const known = names[slot];
    // Only in ASCII is a byte the code of its character.
    if (known?.length === number && bits < 0x80) {
      let index = 0;
      while (index < number && known.charCodeAt(index) === bytes[start + index])
        index++;
      if (index === number) return known;
    }
    const name = this.withinLength(this.utf8(start, this.at));
    if (!BinaryXmlReader.isName(name)) throw this.notName(name, at);
    return (names[slot] = BinaryXmlReader.keepName(name, limits));
  }

  namespace(fromDictionary: boolean): string {
    return this.withinLength(fromDictionary ? this.entry() : this.string());
  }

  /** UTF-8 after its length. */
  string(): string {
    return this.utf8(this.skip(this.varint()), this.at);
  }

  /** Only text that `isValue` may have characters that XML forbids. */
  utf8(start: number, end: number, isValue = false): string {
    const { bytes } = this;
    const length = end - start;
    if (length <= SHORT_STRING) {
      const codes = (codeArrays[length] ??= Array.from({ length }, () => 0));
      let index = 0;
      for (; index < length; index++) {
        const code = bytes[start + index]!;
        if (code < 0x20 || code > 0x7f) break;
        codes[index] = code;
      }
      if (index === length) return String.fromCharCode.apply(null, codes);
    }
    return this.decode(bytes.subarray(start, end), "UTF-8", start, isValue);
  }

  decode(
    bytes: Uint8Array,
    encoding: "UTF-8" | "UTF-16LE",
    at: number,
    isValue: boolean,
  ): string {
    const decoder = (textDecoders[encoding] ??= new TextDecoder(encoding, {
      fatal: true,
      ignoreBOM: true,
    }));
    let text: string;
    try {
      text = decoder.decode(bytes);
    } catch {
      throw this.error(`a string is not valid ${encoding}`, at);
    }
    const character = BinaryXmlReader.forbiddenIn(text);
    if (character === undefined) return text;
    const { onForbidden } = this.document;
    if (!isValue || !onForbidden)
      throw this.error(`a string has ${character}, which XML forbids`, at);
    onForbidden(character);
    return text;
  }

  private entryOf(at: number, key: number): string {
    if (key & 1)
      throw this.error(
        `the key ${key} belongs to a session's dictionary, which only net.tcp has`,
        at,
      );
    const entry = DICTIONARY[key >> 1];
    if (entry === undefined)
      throw this.error(`the key ${key} is not in the dictionary`, at);
    this.expand(entry.length);
    return entry;
  }

  private withinLength(text: string): string {
    if (text.length <= this.document.limits.maxNameLength) return text;
    throw this.exceeded("The length of a name", "maxNameLength");
  }

  private notName(text: string, at: number): WebServiceError {
    return this.error(`${excerpt(text)} is not a valid name`, at);
  }

  private proportion(): number {
    return mostExpanded(this.bytes.length, this.document.limits);
  }

  private cutShort(): WebServiceError {
    return this.error("the document is cut short");
  }
}
