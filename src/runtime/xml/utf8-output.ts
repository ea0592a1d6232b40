import { BLOCK_BYTES, releaseBlock, takeBlock } from "./blocks.js";
import type { Block } from "./blocks.js";
import { FORM_BYTES } from "./byte-form.js";
import type { ByteForm } from "./byte-form.js";
import { checkWritable, withoutControls } from "./characters.js";
import type { PackedName } from "./names.js";

/** Text is written in pieces, so that room for the worst case stays small. */
const PIECE = 2048;
/** From this length, the platform's encoder beats a loop. */
const LONG = 96;
// eslint-disable-next-line no-control-regex
const NEEDS_CARE = /[\0-\x1f"&<>\ud800-\udfff\ufffe\uffff]/;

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
    const count = text.length;
    this.reserve(count);
    const { bytes, length } = this;
    if (count >= LONG) this.encode(text);
    else {
      for (let index = 0; index < count; index++)
        bytes[length + index] = text.charCodeAt(index);
      this.length = length + count;
    }
  }

  /** A name between punctuation: `before` and `after` hold up to two bytes each, low byte first. */
  name(before: number, { words, byteLength }: PackedName, after: number): void {
    this.reserve(byteLength + 8);
    const { view } = this;
    let at = this.length;
    view.setUint16(at, before, true);
    at += before > 0xff ? 2 : 1;
    for (let index = 0; index < words.length; index++)
      view.setInt32(at + 4 * index, words[index]!, true);
    at += byteLength;
    view.setUint16(at, after, true);
    this.length = at + (after > 0xff ? 2 : after > 0 ? 1 : 0);
  }

  /** A whole element, unless the form declines its value. */
  leaf(
    { words, byteLength }: PackedName,
    form: ByteForm,
    value: unknown,
  ): boolean {
    this.reserve(2 * byteLength + FORM_BYTES + 8);
    const { bytes, view, length } = this;
    const start = length + byteLength + 2;
    // The name goes first, as its last word may reach into the text.
    bytes[length] = 0x3c;
    for (let index = 0; index < words.length; index++)
      view.setInt32(length + 1 + 4 * index, words[index]!, true);
    bytes[start - 1] = 0x3e;
    const end = form.write(value, bytes, start);
    if (end === start) return false;
    view.setUint16(end, 0x2f3c, true);
    for (let index = 0; index < words.length; index++)
      view.setInt32(end + 2 + 4 * index, words[index]!, true);
    bytes[end + byteLength + 2] = 0x3e;
    this.length = end + byteLength + 3;
    return true;
  }

  /** Text that a parser will read back exactly. */
  escaped(text: string, inAttribute: boolean): void {
    const count = text.length;
    if (count < LONG) return void this.escapePiece(text, 0, count, inAttribute);
    for (let start = 0; start < count;) {
      const end = Math.min(start + PIECE, count);
      const piece = text.slice(start, end);
      if (NEEDS_CARE.test(piece))
        start = this.escapePiece(text, start, end, inAttribute);
      else {
        this.reserve(3 * piece.length);
        this.encode(piece);
        start = end;
      }
    }
  }

  /** Returns where it stopped, which is past `end` if a surrogate pair straddles it. */
  private escapePiece(
    text: string,
    index: number,
    end: number,
    inAttribute: boolean,
  ): number {
    this.reserve(6 * (end - index));
    const { bytes } = this;
    let at = this.length;
    for (; index < end; index++) {
      let code = text.charCodeAt(index);
      if (code < 0x80) {
        const escape = code > 0x3e ? undefined : escapeOf(code, inAttribute);
        if (escape === undefined) {
          if (code >= 0x20 || code === 0x0a || code === 0x09)
            bytes[at++] = code;
          else at = this.control(text, code, at);
        } else {
          for (let i = 0; i < escape.length; i++)
            bytes[at++] = escape.charCodeAt(i);
        }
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
          if (code >> 11 === 0x1b || code >= 0xfffe) this.refuse(text);
          bytes[at++] = 0xe0 | (code >> 12);
        }
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      }
      bytes[at++] = 0x80 | (code & 0x3f);
    }
    this.length = at;
    return index;
  }

  /** Writes a control character of `text` at `at`, and gives its end. */
  private control(text: string, code: number, at: number): number {
    if (!this.allowsControls || code === 0) this.refuse(text);
    for (const it of `&#${code};`) this.bytes[at++] = it.charCodeAt(0);
    return at;
  }

  /** Throws for the first character of `text` that cannot be written. */
  private refuse(text: string): void {
    checkWritable(this.allowsControls ? withoutControls(text) : text);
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
      return inAttribute ? "&quot;" : undefined;
    case 0x0a:
      return inAttribute ? "&#10;" : undefined;
    case 0x09:
      return inAttribute ? "&#9;" : undefined;
    default:
      return undefined;
  }
}
