import {
  BinaryXmlWriter,
  bytesInMemory,
  concatBytes,
  isBytes,
} from "../../spi.js";
import type {
  ByteSource,
  DataHandler,
  PrefixedName,
  XmlName,
} from "../../spi.js";
import { keyOf } from "./dictionary.js";
import { RecordOutput } from "./record-output.js";
import type { RecordName } from "./record-output.js";
import {
  ATTRIBUTE_RECORDS,
  BYTES_TEXT,
  ELEMENT_RECORDS,
  END_ELEMENT_RECORD,
  MAX_RECORD_LENGTH,
} from "./records.js";

/** Larger content is not copied until the pieces are joined. */
const MAX_COPIED_BYTES = 4096;
/** Content of unknown length goes in records of about this size. */
const RECORD_BYTES = 49_152;

/** Content that is read only as the message is sent. With a `size`, its one record has been begun. */
interface LateContent {
  readonly data: DataHandler;
  readonly size: number | undefined;
}

/** What belongs at an offset of the output, but is written later. */
type LateItem = { readonly at: number } & (
  | LateContent
  | { readonly bytes: Uint8Array }
  | { readonly declarations: ReadonlyMap<string, string> }
);

function bytesHead(length: number): Uint8Array {
  const output = new RecordOutput(5);
  output.head(BYTES_TEXT, length);
  return output.view(0);
}

/** .NET spells each record as base64 by itself, so all but the last have whole groups of three bytes. */
async function* bytesRecords(data: DataHandler): AsyncGenerator<Uint8Array> {
  let held = new RecordOutput(0);
  for await (const bytes of data.stream()) {
    held.append(bytes);
    if (held.offset < RECORD_BYTES) continue;
    const length = held.offset - (held.offset % 3);
    const full = held;
    held = new RecordOutput(0);
    held.append(full.view(length));
    yield concatBytes([bytesHead(length), full.view(0, length)]);
  }
  if (held.offset > 0)
    yield concatBytes([bytesHead(held.offset), held.view(0)]);
}

/** Writes one document in [MC-NBFX], with the dictionary of [MC-NBFS]. */
export class RecordWriter extends BinaryXmlWriter<PrefixedName & RecordName> {
  readonly carriesBytes: boolean = true;
  private readonly output = new RecordOutput(1024);
  /** In the order of their offsets. */
  private readonly late: LateItem[] = [];
  /** The offset of the last record, if it is text that an end tag may join. Otherwise -1. */
  private lastText = -1;

  text(value: string): void {
    if (value === "") return;
    this.startContent();
    const { offset } = this.output;
    this.output.text(value);
    this.lastText = offset;
  }

  binary(value: Uint8Array | DataHandler): void {
    const { output, late } = this;
    const bytes = isBytes(value) ? value : bytesInMemory(value);
    const data = value as DataHandler;
    let size = bytes ? bytes.length : data.size;
    if (!bytes && size! > MAX_RECORD_LENGTH) size = undefined;
    this.startContent();
    if (size) {
      this.lastText = output.offset;
      output.head(BYTES_TEXT, size);
    }
    if (!bytes) late.push({ at: output.offset, data, size });
    else if (size! > MAX_COPIED_BYTES) late.push({ at: output.offset, bytes });
    else output.append(bytes);
  }

  endElement(): void {
    const { lastText, output } = this;
    this.startContent();
    if (lastText >= 0) output.endWith(lastText);
    else output.byte(END_ELEMENT_RECORD);
    this.leave();
  }

  leaf(name: XmlName, text: string): void {
    this.startElement(name);
    this.text(text);
    this.endElement();
  }

  /** The finished document. The body can be read as often as its DataHandlers can. */
  toBytes(): { body: ByteSource; length: number | undefined } {
    const parts = this.parts();
    let length = 0;
    for (const part of parts)
      length += isBytes(part) ? part.length : (part.size ?? NaN);
    if (parts.length === 1) return { body: parts[0] as Uint8Array, length };
    const body = {
      async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
        for (const part of parts) {
          if (isBytes(part)) yield* part.length > 0 ? [part] : [];
          else if (part.size === undefined) yield* bytesRecords(part.data);
          else yield* part.data.stream();
        }
      },
    };
    return { body, length: Number.isNaN(length) ? undefined : length };
  }

  protected newName(name: XmlName, prefix: string): PrefixedName & RecordName {
    const { namespace, localName, prefix: hint } = name;
    const key = keyOf(localName);
    return { namespace, localName, prefix, hint, stamp: this.stamp, key };
  }

  protected startContent(): void {
    const { starting, output } = this;
    this.lastText = -1;
    if (!starting) return;
    this.starting = undefined;
    output.name(ELEMENT_RECORDS, starting);
    // Descendants may still add to the declarations.
    const declarations = this.declarations();
    if (declarations) this.late.push({ at: output.offset, declarations });
    for (let index = 0; index < this.attributeCount; index++) {
      output.name(ATTRIBUTE_RECORDS, this.names[index]!);
      output.text(this.values[index]!);
    }
  }

  /** The output with its late items in place, cut where streams go. */
  private parts(): (Uint8Array | LateContent)[] {
    const { output } = this;
    const parts: (Uint8Array | LateContent)[] = [];
    const whole = new RecordOutput(output.offset + 512);
    let pieces: Uint8Array[] = [];
    let taken = 0;
    let cut = 0;
    for (const item of this.late) {
      whole.append(output.view(taken, item.at));
      taken = item.at;
      if ("declarations" in item) {
        for (const [prefix, namespace] of item.declarations)
          whole.declaration(prefix, namespace);
        continue;
      }
      pieces.push(whole.view(cut));
      cut = whole.offset;
      if ("bytes" in item) pieces.push(item.bytes);
      else {
        parts.push(concatBytes(pieces), item);
        pieces = [];
      }
    }
    whole.append(output.view(taken));
    parts.push(concatBytes([...pieces, whole.view(cut)]));
    return parts;
  }
}
