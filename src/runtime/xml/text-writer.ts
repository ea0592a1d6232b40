import { base64Ascii, base64Chunks, base64Length } from "../core/base64.js";
import { concatBytes, isBytes } from "../core/bytes.js";
import type { ByteSource } from "../core/bytes.js";
import { bytesInMemory } from "../core/data-handler.js";
import type { DataHandler } from "../core/data-handler.js";
import { unwritable } from "./characters.js";
import { checkAttribute, checkName } from "./name-checks.js";
import { markupBytes } from "./markup-bytes.js";
import { SPELLED, withPrefix } from "./names.js";
import type { SpelledName, Spelled, XmlName } from "./names.js";
import { NamespaceBinder } from "./namespace-binder.js";
import { Utf8Output } from "./utf8-output.js";
import type { Spelling, XmlWriter } from "./writer.js";

type CachingName = XmlName & { readonly [SPELLED]?: Spelled };

/** What belongs at an offset of the output, but was not known when that was written. */
type Insertion = { readonly at: number } & (
  | { readonly prefix: string }
  | { readonly declarations: ReadonlyMap<string, string> }
  | { readonly data: DataHandler }
);

const QUOTE = 0x22;
const GREATER = 0x3e;
const DECLARATION = /* @__PURE__ */ markupBytes(
  '<?xml version="1.0" encoding="UTF-8"?>',
);

/** Writes XML 1.0 in UTF-8. */
export class XmlTextWriter implements XmlWriter {
  /** The writer itself, unless it is of a subclass. A subclass or a wrapper must see each element. */
  readonly direct: XmlWriter | undefined =
    this.constructor === XmlTextWriter ? this : undefined;
  readonly output: Utf8Output = new Utf8Output();
  readonly binder: NamespaceBinder;
  /** In the order of their offsets. */
  private readonly insertions: Insertion[] = [];
  /** By depth, from 1. */
  private readonly open: (SpelledName | undefined)[] = [undefined];
  /** The element whose start tag still takes attributes. */
  private starting: XmlName | undefined = undefined;
  private nameStart = 0;
  private nameEnd = 0;
  private readonly attributes: XmlName[] = [];
  private attributeCount = 0;
  private finished: (Uint8Array | DataHandler)[] | undefined = undefined;

  constructor(spelling?: Spelling) {
    this.binder = new NamespaceBinder(spelling);
  }

  declaration(): void {
    this.output.markup(DECLARATION);
  }

  startElement(
    name: CachingName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    const { binder, output } = this;
    this.startContent();
    const cache = name[SPELLED];
    let packed: SpelledName;
    if (cache?.stamp === binder.stamp && namespaces === undefined) {
      binder.enter();
      packed = cache.packed!;
    } else {
      if (!cache?.packed) checkName(name);
      const prefix = binder.enterElement(name, namespaces);
      packed = spell(name, prefix, binder.stamp);
    }
    this.nameStart = output.offset + 1;
    output.startTag(packed.bytes);
    this.nameEnd = output.offset;
    this.open[binder.depth] = packed;
    this.starting = name;
    this.attributeCount = 0;
  }

  attribute(name: CachingName, value: string): void {
    const { binder, output } = this;
    this.startingElement();
    const cache = name[SPELLED];
    let packed: SpelledName;
    if (cache?.stamp === -binder.stamp) packed = cache.packed!;
    else {
      if (!cache?.packed) checkName(name);
      const prefix = binder.prefixFor(name);
      packed = spell(name, prefix, -binder.stamp);
    }
    checkAttribute(name, this.attributes, this.attributeCount);
    this.attributes[this.attributeCount++] = name;
    output.attribute(packed.bytes, value);
  }

  qualify(name: XmlName): string {
    const { binder, open } = this;
    const element = this.startingElement();
    const text = binder.qualify(name);
    if (
      open[binder.depth]!.prefix === "" &&
      !binder.isDefault(element.namespace)
    ) {
      const prefix = binder.prefixFor(element);
      open[binder.depth] = spellName(prefix, element.localName);
      this.insertions.push({ at: this.nameStart, prefix });
    }
    return text;
  }

  hoistNamespaces(): void {
    this.startingElement();
    this.binder.hoist();
  }

  allowControlCharacters(allowed: boolean): void {
    this.output.allowsControls = allowed;
  }

  text(value: string): void {
    if (value === "") return;
    this.startContent();
    this.output.escaped(value, false);
  }

  /** Writes content that is XML text already. */
  protected markup(xml: string): void {
    this.startContent();
    this.output.append(new TextEncoder().encode(xml));
  }

  binary(value: Uint8Array | DataHandler): void {
    const { output } = this;
    this.startContent();
    const bytes = isBytes(value) ? value : bytesInMemory(value);
    if (bytes) output.append(base64Ascii(bytes));
    else
      this.insertions.push({ at: output.offset, data: value as DataHandler });
  }

  endElement(): void {
    const { binder, output } = this;
    if (this.starting) {
      this.finishStartTag();
      output.ascii("/>");
    } else {
      output.endTag(this.open[binder.depth]!.bytes);
    }
    binder.leave();
  }

  leaf(name: CachingName, text: string, plain?: boolean): void {
    const cache = name[SPELLED];
    if (cache?.stamp !== this.binder.stamp || text === "") {
      this.startElement(name);
      this.text(text);
      return this.endElement();
    }
    const { output } = this;
    this.startContent();
    output.startTag(cache.packed!.bytes);
    output.byte(GREATER);
    if (plain) output.ascii(text);
    else output.escaped(text, false);
    output.endTag(cache.packed!.bytes);
  }

  toString(): string {
    const { body } = this.toBytes();
    if (isBytes(body))
      return new TextDecoder("utf-8", { ignoreBOM: true }).decode(body);
    throw unwritable(
      "XML that holds a streamed DataHandler cannot be made a string.",
    );
  }

  /** Ends the writing. The body can be read as often as its DataHandlers can. */
  toBytes(): { body: ByteSource; length: number | undefined } {
    const parts = (this.finished ??= this.parts());
    let length = 0;
    for (const part of parts)
      length += isBytes(part) ? part.length : base64Length(part.size ?? NaN);
    if (parts.length === 1) return { body: parts[0] as Uint8Array, length };
    const body = {
      async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
        for (const part of parts) {
          if (!isBytes(part)) yield* base64Chunks(part.stream());
          else if (part.length > 0) yield part;
        }
      },
    };
    return { body, length: Number.isNaN(length) ? undefined : length };
  }

  /** The finished text, cut where streams go. */
  private parts(): (Uint8Array | DataHandler)[] {
    const { output } = this;
    const parts: (Uint8Array | DataHandler)[] = [];
    // What is to be inserted is written after the end, and copied from there.
    const end = output.offset;
    const takeOutput = output.cursor();
    const takeInserted = output.cursor();
    takeInserted(end, []);
    let chunks: Uint8Array[] = [];
    for (const insertion of this.insertions) {
      takeOutput(insertion.at, chunks);
      if ("data" in insertion) {
        parts.push(copyOf(chunks), insertion.data);
        chunks = [];
        continue;
      }
      if ("prefix" in insertion) output.escaped(`${insertion.prefix}:`, false);
      else writeDeclarations(output, insertion.declarations);
      takeInserted(output.offset, chunks);
    }
    takeOutput(end, chunks);
    parts.push(copyOf(chunks));
    output.release();
    return parts;
  }

  private startingElement(): XmlName {
    if (this.starting) return this.starting;
    throw unwritable(
      "Attributes and prefixes must come before an element's content.",
    );
  }

  /** Ends any open start tag. Whole elements that declare no namespace may then go straight to `output`. */
  startContent(): void {
    if (this.starting === undefined) return;
    this.finishStartTag();
    this.output.byte(GREATER);
  }

  private finishStartTag(): void {
    this.starting = undefined;
    const declarations = this.binder.declarations();
    if (declarations) this.insertions.push({ at: this.nameEnd, declarations });
  }
}

function copyOf(chunks: Uint8Array[]): Uint8Array {
  return chunks.length === 1 ? chunks[0]!.slice() : concatBytes(chunks);
}

function spellName(prefix: string, localName: string): SpelledName {
  return { prefix, bytes: markupBytes(withPrefix(prefix, localName)) };
}

function spell(name: CachingName, prefix: string, stamp: number): SpelledName {
  const cache = name[SPELLED];
  if (!cache) return spellName(prefix, name.localName);
  cache.stamp = stamp;
  if (cache.packed?.prefix !== prefix)
    cache.packed = spellName(prefix, name.localName);
  return cache.packed;
}

function writeDeclarations(
  output: Utf8Output,
  declarations: ReadonlyMap<string, string>,
): void {
  for (const [prefix, namespace] of declarations) {
    output.escaped(prefix === "" ? ' xmlns="' : ` xmlns:${prefix}="`, false);
    output.escaped(namespace, true);
    output.byte(QUOTE);
  }
}
