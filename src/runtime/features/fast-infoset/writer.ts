import {
  BinaryXmlWriter,
  bytesInMemory,
  concatBytes,
  isBytes,
} from "../../spi.js";
import type { ByteSource, DataHandler, XmlName } from "../../spi.js";
import { MAX_CHUNK, streamedBytes } from "./binary-chunks.js";
import type { Streamed } from "./binary-chunks.js";
import {
  ADD_CHUNK,
  ADD_VALUE,
  CHUNK,
  CHUNK_INDEX,
  CHUNK_LENGTH,
  ELEMENT_INDEX,
  EMPTY_VALUE,
  HAS_ATTRIBUTES,
  INDEX,
  INDEXED,
  INDEXED_CHUNK,
  MAGIC,
  TERMINATOR,
  TWO_TERMINATORS,
  VALUE_LENGTH,
} from "./format.js";
import { OctetOutput } from "./octet-output.js";
import { lookUp, writeName } from "./write-names.js";
import type { BoundName, NameItem } from "./write-names.js";
import { WriteVocabulary } from "./write-vocabulary.js";

/**
 * The longest value that is indexed. Longer ones are seldom repeated, and Metro
 * has the same bound.
 */
const MAX_INDEXED = 32;
/** An element whose texts keep being new is not worth looking up. */
const MAX_MISSES = 1024;
/** Larger content is not copied until the pieces are joined. */
const MAX_COPIED = 4096;

/** What belongs at an offset of the output, but is written later. */
type Insertion = { readonly at: number } & (
  NameItem | Streamed | { readonly bytes: Uint8Array }
);

/** Writes one Fast Infoset document, and adds to the vocabulary as it goes. */
export class FastInfosetWriter extends BinaryXmlWriter<BoundName> {
  readonly carriesBytes: boolean = true;
  private readonly output = new OctetOutput(1024);
  private readonly vocabulary: WriteVocabulary;
  /** The pending insertions, in the order of their offsets. */
  private readonly insertions: Insertion[] = [];
  private lastLeaf: BoundName | undefined = undefined;
  /** A terminator waits for another, with which it shares a byte. */
  private ending = false;

  constructor(vocabulary: WriteVocabulary = new WriteVocabulary()) {
    super();
    this.vocabulary = vocabulary;
    for (const byte of [...MAGIC, 0]) this.output.byte(byte);
  }

  text(value: string): void {
    if (value === "") return;
    this.startContent();
    this.chunk(value);
  }

  binary(value: Uint8Array | DataHandler): void {
    const { output, insertions } = this;
    const bytes = isBytes(value) ? value : bytesInMemory(value);
    const data = value as DataHandler;
    let size = bytes ? bytes.length : data.size;
    if (!bytes && size! > MAX_CHUNK) size = undefined;
    this.startContent();
    if (size) output.binaryHead(size);
    if (!bytes) insertions.push({ at: output.offset, data, size });
    else if (bytes.length > MAX_COPIED)
      insertions.push({ at: output.offset, bytes });
    else output.append(bytes);
  }

  endElement(): void {
    if (this.starting) this.finishStartTag(this.starting);
    this.terminate();
    this.leave();
  }

  leaf(name: XmlName, text: string, plain?: boolean): void {
    const { output } = this;
    const bound = this.leafName(name);
    if (bound?.stamp !== this.stamp || bound.index < 0 || text === "") {
      this.startElement(name);
      this.text(text);
      return this.endElement();
    }
    this.startContent();
    output.index(0, bound.index, ELEMENT_INDEX);
    // Numbers and dates are seldom repeated, but they pack well.
    if (!(plain && text.length > 2 && output.packed(text))) {
      if (bound.misses > MAX_MISSES) output.string(CHUNK, text, CHUNK_LENGTH);
      else bound.misses += this.chunk(text) ? -1 : 1;
    }
    this.ending = true;
  }

  /** Ends the document. The body can be read as often as its DataHandlers can. */
  toBytes(): { body: ByteSource; length: number | undefined } {
    this.terminate();
    this.startContent();
    const parts = this.parts();
    let length = 0;
    for (const part of parts)
      length += isBytes(part) ? part.length : (part.size ?? NaN);
    if (parts.length === 1) return { body: parts[0] as Uint8Array, length };
    const body = {
      async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
        for (const part of parts) {
          if (!isBytes(part)) yield* streamedBytes(part);
          else if (part.length > 0) yield part;
        }
      },
    };
    return { body, length: Number.isNaN(length) ? undefined : length };
  }

  /** The finished document, cut where streams go. */
  private parts(): (Uint8Array | Streamed)[] {
    const { output } = this;
    const parts: (Uint8Array | Streamed)[] = [];
    const whole = new OctetOutput(output.offset + 512);
    let pieces: Uint8Array[] = [];
    let taken = 0;
    let cut = 0;
    for (const insertion of this.insertions) {
      if (insertion.at > taken) whole.append(output.view(taken, insertion.at));
      taken = insertion.at;
      if ("name" in insertion) {
        writeName(whole, this.vocabulary, insertion);
        continue;
      }
      pieces.push(whole.view(cut));
      cut = whole.offset;
      if ("bytes" in insertion) pieces.push(insertion.bytes);
      else {
        parts.push(concatBytes(pieces), insertion);
        pieces = [];
      }
    }
    whole.append(output.view(taken));
    pieces.push(whole.view(cut));
    parts.push(concatBytes(pieces));
    return parts;
  }

  /** Documents repeat themselves, so what came here last time is tried first. */
  private leafName(name: XmlName): BoundName | undefined {
    const last = this.lastLeaf;
    if (last?.nextGiven === name && last.next?.stamp === this.stamp)
      return (this.lastLeaf = last.next);
    const bound = this.elements.get(name);
    if (last) {
      last.nextGiven = name;
      last.next = bound;
    }
    return (this.lastLeaf = bound);
  }

  protected newName(name: XmlName, prefix: string): BoundName {
    return {
      namespace: name.namespace,
      localName: name.localName,
      prefix,
      hint: name.prefix,
      stamp: this.stamp,
      index: -1,
      misses: 0,
      nextGiven: undefined,
      next: undefined,
    };
  }

  protected startContent(): void {
    if (this.starting) this.finishStartTag(this.starting);
    if (this.ending) this.output.byte(TERMINATOR);
    this.ending = false;
  }

  private terminate(): void {
    if (this.ending) this.output.byte(TWO_TERMINATORS);
    this.ending = !this.ending;
  }

  private finishStartTag(element: BoundName): void {
    const { output, vocabulary, insertions, attributeCount } = this;
    this.starting = undefined;
    const lead = attributeCount > 0 ? HAS_ATTRIBUTES : 0;
    const declarations = this.declarations();
    const index = lookUp(vocabulary.elements, element);
    if (declarations || index < 0) {
      const name = index < 0 ? element : index;
      insertions.push({ at: output.offset, lead, declarations, name });
    } else output.index(lead, index, ELEMENT_INDEX);

    for (let at = 0; at < attributeCount; at++) {
      const name = this.names[at]!;
      const index = lookUp(vocabulary.attributes, name);
      if (index < 0) insertions.push({ at: output.offset, name });
      else output.index(0, index, INDEX);
      this.value(this.values[at]!);
    }
    this.ending = attributeCount > 0;
  }

  private value(text: string): void {
    const { output } = this;
    if (text === "") return output.byte(EMPTY_VALUE);
    let lead = 0;
    if (text.length <= MAX_INDEXED) {
      const { values } = this.vocabulary;
      const index = values.indexOf(text);
      if (index >= 0) return output.index(INDEXED, index, INDEX);
      if (values.add(text)) lead = ADD_VALUE;
    }
    output.string(lead, text, VALUE_LENGTH);
  }

  /** Writes a character chunk, and tells whether the table already had it. */
  private chunk(text: string): boolean {
    const { output } = this;
    let lead = CHUNK;
    if (text.length <= MAX_INDEXED) {
      const { chunks } = this.vocabulary;
      const index = chunks.indexOf(text);
      if (index >= 0) {
        output.index(INDEXED_CHUNK, index, CHUNK_INDEX);
        return true;
      }
      if (chunks.add(text)) lead |= ADD_CHUNK;
    }
    output.string(lead, text, CHUNK_LENGTH);
    return false;
  }
}
