import { TextBuilder } from "../core/long-text.js";

interface Source {
  readonly bytes: Uint8Array;
  /** Decodes the document's bytes, or others, and throws if they are not UTF-8. */
  text(start: number, end: number, bytes?: Uint8Array): string;
}

/** Shared by all joiners, so one must `flush` before any other code may read XML. */
const gathered = /* @__PURE__ */ new Uint8Array(4096);
/** A longer run is decoded where it stands, which is quicker than a copy. */
const MAX_RUN = 256;

/**
 * Joins runs of a document's bytes and what stands between them, such as the
 * characters of references. Short runs are gathered as bytes and decoded at once.
 */
export class TextJoiner {
  private readonly source: Source;
  private count = 0;
  /** Most texts have one piece at most before their last, and need no builder. */
  private first = "";
  private later: TextBuilder | undefined = undefined;

  constructor(source: Source) {
    this.source = source;
  }

  /** Appends a run and one code point. */
  add(start: number, end: number, code: number): void {
    if (!this.gather(start, end))
      return this.addText(start, end, String.fromCodePoint(code));
    // A whole character cannot complete a broken one beside it, so decoding still checks the runs.
    let more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    gathered[this.count++] = more
      ? (0xff80 >> more) | (code >> (6 * more))
      : code;
    while (more-- > 0)
      gathered[this.count++] = 0x80 | ((code >> (6 * more)) & 0x3f);
  }

  /** Appends a run and a string. */
  addText(start: number, end: number, text: string): void {
    const piece = this.take(start, end) + text;
    if (this.first === "") this.first = piece;
    else (this.later ??= new TextBuilder()).add(piece);
  }

  /** Gives up its use of the shared bytes. */
  flush(): void {
    this.addText(0, 0, "");
  }

  /** Appends the last run, and gives the whole. */
  finish(start: number, end: number): string {
    const last = this.take(start, end);
    return this.first + (this.later ? this.later.finish(last) : last);
  }

  /** Takes what was gathered, followed by a run. */
  private take(start: number, end: number): string {
    const { source } = this;
    if (this.count === 0) return source.text(start, end);
    const rest = this.gather(start, end) ? "" : source.text(start, end);
    const text = source.text(0, this.count, gathered);
    this.count = 0;
    return text + rest;
  }

  /** Copies a run if it is short, and if there is room for it and one character more. */
  private gather(start: number, end: number): boolean {
    let { count } = this;
    if (end - start > MAX_RUN || count + end - start + 4 > gathered.length)
      return false;
    const { bytes } = this.source;
    while (start < end) gathered[count++] = bytes[start++]!;
    this.count = count;
    return true;
  }
}
