import { BinaryXmlReader, limitExceeded, WebServiceError } from "../../spi.js";
import type { Limits } from "../../spi.js";
import type { IndexForm } from "./format.js";

/** Past this length, the platform's decoder beats a loop. */
const SHORT = 48;
/** What even the smallest message may stand for, given tables from earlier ones. */
const FREE_EXPANSION = 1_048_576;

/**
 * Reusable arrays of character codes, one for each length, since `apply` takes
 * a whole array.
 */
const scratch: number[][] = [];
const decoders: Record<string, InstanceType<typeof TextDecoder>> = {};

function codesFor(length: number): number[] {
  return (scratch[length] ??= Array.from({ length }, () => 0));
}

/** A place in a document, and the numbers and strings that stand there. */
export class OctetInput {
  readonly bytes: Uint8Array;
  readonly limits: Limits;
  at = 0;
  /** Characters that indexes and packed values may yet stand for. */
  protected credit: number;
  /** The nodes read so far, which each fork counts for itself. */
  protected nodes = 0;

  constructor(bytes: Uint8Array, limits: Limits) {
    this.bytes = bytes;
    this.limits = limits;
    this.credit = Math.min(this.proportion(), limits.maxXmlBytes);
  }

  error(reason: string): WebServiceError {
    return new WebServiceError(
      "MALFORMED_XML",
      `Malformed Fast Infoset at byte ${this.at}: ${reason}.`,
    );
  }

  unexpected(byte: number, wanted: string): WebServiceError {
    const hex = byte.toString(16).padStart(2, "0");
    return this.error(`expected ${wanted}, found 0x${hex}`);
  }

  /** Accounts for text that is not in the input as such. */
  expand(characters: number): void {
    if ((this.credit -= characters) >= 0) return;
    const { limits } = this;
    throw this.proportion() < limits.maxXmlBytes
      ? limitExceeded(
          "The text that Fast Infoset stands for, in characters to a byte,",
          limits,
          "maxExpansion",
        )
      : limitExceeded(
          "The text that Fast Infoset stands for",
          limits,
          "maxXmlBytes",
        );
  }

  /** Accounts for items that cost far more time than their few bytes suggest. */
  count(nodes: number): void {
    if ((this.nodes += nodes) > this.limits.maxNodes)
      throw limitExceeded("The number of XML nodes", this.limits, "maxNodes");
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

  octets(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  /** A big-endian number of `count` more bytes, after `high`. */
  number(count: number, high = 0): number {
    while (count-- > 0) high = high * 256 + this.byte();
    return high;
  }

  /** The entry whose index begins in `first`. */
  entry<T>(table: readonly T[], first: number, form: IndexForm): T {
    let index = first & form.mask;
    if (index >= form.one) index = this.longIndex(first, form);
    if (index < table.length) return table[index]!;
    throw this.error(
      `index ${index + 1} is beyond a table of ${table.length} entries`,
    );
  }

  length(first: number, short: number): number {
    const lead = first & (2 * short - 1);
    if (lead < short) return lead + 1;
    if (lead === short) return this.byte() + short + 1;
    if (lead === short + (short >> 1)) return this.number(4) + short + 257;
    throw this.unexpected(first, "a length");
  }

  utf8(length: number): string {
    const { bytes } = this;
    const start = this.skip(length);
    if (length <= SHORT) {
      const codes = codesFor(length);
      let index = 0;
      for (; index < length; index++) {
        const code = bytes[start + index]!;
        if (code < 0x20 || code > 0x7f) break;
        codes[index] = code;
      }
      if (index === length) return String.fromCharCode.apply(null, codes);
    }
    return this.decode(bytes.subarray(start, this.at), "UTF-8");
  }

  /** A short string in a built-in alphabet. Anything else is left unread. */
  nibbles(length: number, alphabet: string): string | undefined {
    const { bytes, at } = this;
    if (length > SHORT / 2 || at + length > bytes.length) return undefined;
    const count = 2 * length - ((bytes[at + length - 1]! & 15) === 15 ? 1 : 0);
    const codes = codesFor(count);
    for (let index = 0; index < count; index++) {
      const byte = bytes[at + (index >> 1)]!;
      const nibble = index & 1 ? byte & 15 : byte >> 4;
      if (nibble === 15) return undefined;
      codes[index] = alphabet.charCodeAt(nibble);
    }
    this.at += length;
    this.expand(count);
    return String.fromCharCode.apply(null, codes);
  }

  decode(octets: Uint8Array, encoding: "UTF-8" | "UTF-16BE"): string {
    const options = { fatal: true, ignoreBOM: true };
    const decoder = (decoders[encoding] ??= new TextDecoder(encoding, options));
    let text: string;
    try {
      text = decoder.decode(octets);
    } catch {
      throw this.error(`a string is not valid ${encoding}`);
    }
    const character = BinaryXmlReader.forbiddenIn(text);
    if (character === undefined) return text;
    throw this.error(`a string has ${character}, which XML forbids`);
  }

  private longIndex(
    first: number,
    { mask, one, two, three }: IndexForm,
  ): number {
    let lead = (first & mask) - one;
    if (lead < two) return ((lead << 8) | this.byte()) + one;
    const base = one + (two << 8);
    if ((lead -= two) < three) return this.number(2, lead) + base;
    // Only the forms that three bytes cannot exhaust have a fourth width.
    if (lead === three && three < 16)
      return this.number(3) + base + (three << 16);
    throw this.unexpected(first, "an index");
  }

  private proportion(): number {
    return FREE_EXPANSION + this.limits.maxExpansion * (this.bytes.length + 1);
  }

  private cutShort(): WebServiceError {
    return this.error("the document is cut short");
  }
}
