import { BLOCK_BYTES, releaseBlock, takeBlock } from "./blocks.js";
import type { Block } from "./blocks.js";
import { FORM_BYTES } from "./byte-form.js";
import type { ByteForm } from "./byte-form.js";
import { checkWritable, withoutControls } from "./characters.js";
import { unitAt, unitCount } from "./code-units.js";
import { putMarkup } from "./markup-bytes.js";
import type { MarkupBytes } from "./markup-bytes.js";

/** Text is written in pieces, so that room for the worst case stays small. */
const PIECE = 2048;
/** From this length, the platform's encoder beats a loop. */
const LONG = 96;
// eslint-disable-next-line no-control-regex
const NEEDS_CARE = /[\0-\x1f"&<>\ud800-\udfff\ufffe\uffff]/;

/** The most that a short value takes: six bytes for each character of a string. */
const VALUE_BYTES = /* @__PURE__ */ Math.max(FORM_BYTES, 6 * LONG);

const SPACE = 0x20;
const QUOTE = 0x22;
const LESS = 0x3c;
const GREATER = 0x3e;

/** By code, up to `>`: whether a character always stands for itself. */
const IS_PLAIN = /* @__PURE__ */ Uint8Array.from(
  { length: GREATER + 1 },
  (_, code) => Number(code >= SPACE && !escapeOf(code, true)),
);

const NO_ROOM = /* @__PURE__ */ new Uint8Array(0);

let encoder: InstanceType<typeof TextEncoder> | undefined;

/** XML text in UTF-8. It grows by blocks, so nothing is copied until it is taken. */
export class Utf8Output {
  /** Whether a control character other than U+0000 is written as a reference. */
  allowsControls = false;
  private readonly taken: Block[] = [takeBlock(0)];
  /** What comes before `bytes`. */
  private readonly blocks: Uint8Array[] = [];
  private blocksLength = 0;
  private view: DataView = this.taken[0]!.view;
  private bytes: Uint8Array = this.taken[0]!.bytes;
  /** How much of `bytes` is used. */
  private length = 0;

  /** Lets another output write over this one, of which nothing may be read again. */
  release(): void {
    this.taken.splice(0).forEach(releaseBlock);
    // With no room left, a late write takes a block of its own.
    this.bytes = NO_ROOM;
  }

  /** The number of bytes written. */
  get offset(): number {
    return this.blocksLength + this.length;
  }

  /** Gives a function that appends to `chunks` the output from where it last stopped up to `end`. */
  cursor(): (end: number, chunks: Uint8Array[]) => void {
    let index = 0;
    let blockStart = 0;
    let at = 0;
    return (end, chunks) => {
      while (at < end) {
        const block = this.blocks[index] ?? this.bytes;
        const stop = Math.min(end - blockStart, block.length);
        chunks.push(block.subarray(at - blockStart, stop));
        at = blockStart + stop;
        if (at === end) break;
        blockStart = at;
        index++;
      }
    };
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  /** Takes the array over. */
  append(bytes: Uint8Array): void {
    if (bytes.length > BLOCK_BYTES) {
      this.nextBlock(0);
      this.blocks.push(bytes);
      this.blocksLength += bytes.length;
      return;
    }
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Text that is ASCII and is not to be escaped. */
  ascii(text: string): void {
    const count = unitCount(text);
    this.reserve(count);
    const { bytes, length } = this;
    if (count >= LONG) this.encode(text);
    else {
      for (let index = 0; index < count; index++)
        bytes[length + index] = unitAt(text, index);
      this.length = length + count;
    }
  }

  markup(markup: MarkupBytes): void {
    this.reserve(8 * markup.length);
    this.length = putMarkup(this.view, this.length, markup);
  }

  /** `<name`, which attributes may follow. */
  startTag(name: MarkupBytes): void {
    this.reserve(8 * name.length);
    const { view, length } = this;
    view.setUint8(length, LESS);
    this.length = putMarkup(view, length + 1, name);
  }

  endTag(name: MarkupBytes): void {
    this.reserve(8 * name.length);
    this.length = putEndTag(this.view, this.length, name);
  }

  attribute(name: MarkupBytes, text: string): void {
    this.reserve(8 * name.length);
    this.length = putAttributeName(this.view, this.length, name);
    this.escaped(text, true);
    this.byte(QUOTE);
  }

  /** An attribute whose value is a name. */
  nameAttribute(name: MarkupBytes, value: MarkupBytes): void {
    this.reserve(8 * name.length);
    this.length = putAttributeName(this.view, this.length, name);
    this.markup(value);
    this.byte(QUOTE);
  }

  /**
   * Each `try` method writes a short value by its form, or with no form a string,
   * and the markup around it. It writes nothing where it returns false.
   */
  tryAttribute(
    name: MarkupBytes,
    form: ByteForm | undefined,
    value: unknown,
  ): boolean {
    this.reserve(8 * name.length + VALUE_BYTES);
    const { view } = this;
    const start = putAttributeName(view, this.length, name);
    const end = putValue(this.bytes, start, form, value, true);
    if (end <= start) return false;
    view.setUint8(end, QUOTE);
    this.length = end + 1;
    return true;
  }

  /** A whole element, or if `isStarted` what follows its attributes. */
  tryElement(
    name: MarkupBytes,
    form: ByteForm | undefined,
    value: unknown,
    isStarted: boolean,
  ): boolean {
    this.reserve(16 * name.length + VALUE_BYTES);
    const { view } = this;
    let start = this.length;
    if (!isStarted) {
      view.setUint8(start, LESS);
      start = putMarkup(view, start + 1, name);
    }
    view.setUint8(start++, GREATER);
    const end = putValue(this.bytes, start, form, value, false);
    if (end <= start) return false;
    this.length = putEndTag(view, end, name);
    return true;
  }

  /** Ends a start tag, whose `>` was written last, as an empty-element tag. */
  closeAsEmpty(): void {
    this.length--;
    this.ascii("/>");
  }

  /** Text that a parser will read back exactly. */
  escaped(text: string, inAttribute: boolean): void {
    const count = unitCount(text);
    for (let start = 0, end; start < count; start = end) {
      end = Math.min(start + PIECE, count);
      // A surrogate pair stays in one piece.
      if (end < count && unitAt(text, end - 1) >> 10 === 0x36) end++;
      const piece = count > PIECE ? text.slice(start, end) : text;
      this.reserve(6 * (end - start));
      if (end - start >= LONG && !NEEDS_CARE.test(piece)) this.encode(piece);
      else {
        const { bytes, length, allowsControls } = this;
        const at = putText(
          bytes,
          length,
          piece,
          end - start,
          inAttribute,
          allowsControls,
        );
        if (at < 0)
          checkWritable(allowsControls ? withoutControls(text) : text);
        this.length = at;
      }
    }
  }

  private encode(text: string): void {
    encoder ??= new TextEncoder();
    this.length += encoder.encodeInto(
      text,
      this.bytes.subarray(this.length),
    ).written;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.nextBlock(count);
  }

  private nextBlock(room: number): void {
    this.blocks.push(this.bytes.subarray(0, this.length));
    this.blocksLength += this.length;
    this.length = 0;
    const block = takeBlock(room);
    this.taken.push(block);
    this.bytes = block.bytes;
    this.view = block.view;
  }
}

// These functions write at `at`, and give the end. The caller makes room: eight bytes
// for each number of a name, of which the first leaves enough for the punctuation.

function putEndTag(view: DataView, at: number, name: MarkupBytes): number {
  view.setUint16(at, 0x2f3c, true); // </
  const end = putMarkup(view, at + 2, name);
  view.setUint8(end, GREATER);
  return end + 1;
}

function putAttributeName(
  view: DataView,
  at: number,
  name: MarkupBytes,
): number {
  view.setUint8(at, SPACE);
  const end = putMarkup(view, at + 1, name);
  view.setUint16(end, 0x223d, true); // ="
  return end + 2;
}

/** Gives no more than `at` for a value that it declines. */
function putValue(
  bytes: Uint8Array,
  at: number,
  form: ByteForm | undefined,
  value: unknown,
  inAttribute: boolean,
): number {
  if (form !== undefined) return form.write(value, bytes, at);
  const count = typeof value === "string" ? unitCount(value) : LONG;
  return count < LONG
    ? putText(bytes, at, value as string, count, inAttribute, false)
    : at;
}

/** Escapes text. It gives -1 for a character that cannot be written. */
function putText(
  bytes: Uint8Array,
  at: number,
  text: string,
  count: number,
  inAttribute: boolean,
  allowsControls: boolean,
): number {
  for (let index = 0; index < count; index++) {
    let code = unitAt(text, index);
    if (code < 0x80) {
      if (code > GREATER || IS_PLAIN[code] === 1) bytes[at++] = code;
      else if (
        (at = putEscape(bytes, at, code, inAttribute, allowsControls)) < 0
      )
        break;
      continue;
    }
    if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
    else {
      if (code >= 0xd800) code = text.codePointAt(index)!;
      if (code > 0xffff) {
        index++;
        bytes[at++] = 0xf0 | (code >> 18);
        bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
      } else {
        if (code >> 11 === 0x1b || code >= 0xfffe) return -1;
        bytes[at++] = 0xe0 | (code >> 12);
      }
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (code & 0x3f);
  }
  return at;
}

/** Like `putText`, for one character of ASCII that may need a reference. */
function putEscape(
  bytes: Uint8Array,
  at: number,
  code: number,
  inAttribute: boolean,
  allowsControls: boolean,
): number {
  const escape =
    escapeOf(code, inAttribute) ?? (allowsControls && code > 0 && `&#${code};`);
  if (!escape) return -1;
  for (let index = 0; index < escape.length; index++)
    bytes[at++] = escape.charCodeAt(index);
  return at;
}

function escapeOf(code: number, inAttribute: boolean): string | undefined {
  switch (code) {
    case 0x26:
      return "&amp;";
    case 0x3c:
      return "&lt;";
    case 0x3e:
      return "&gt;";
    case 0x0d:
      return "&#13;";
    case 0x22:
      return inAttribute ? "&quot;" : '"';
    case 0x0a:
      return inAttribute ? "&#10;" : "\n";
    case 0x09:
      return inAttribute ? "&#9;" : "\t";
    default:
      return undefined;
  }
}
