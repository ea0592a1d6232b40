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
  private earlier: TextBuilder | undefined = undefined;

  constructor(source: Source) {
    this.source = source;
  }

  /** Appends a run and one code point. */
  add(start: number, end: number, code: number): void {
    // Only ASCII can follow a run without completing a broken character at its end.
    if (code < 0x80 && this.gather(start, end)) gathered[this.count++] = code;
    else this.addText(start, end, String.fromCodePoint(code));
  }

  /** Appends a run and a string. */
  addText(start: number, end: number, text: string): void {
    (this.earlier ??= new TextBuilder()).add(this.take(start, end) + text);
  }

  /** Gives up its use of the shared bytes. */
  flush(): void {
    this.addText(0, 0, "");
  }

  /** Appends the last run, and gives the whole. */
  finish(start: number, end: number): string {
    const last = this.take(start, end);
    return this.earlier ? this.earlier.finish(last) : last;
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

  /** Copies a run if it is short, and if there is room for it and one byte more. */
  private gather(start: number, end: number): boolean {
    let { count } = this;
    if (end - start > MAX_RUN || count + end - start >= gathered.length)
      return false;
    const { bytes } = this.source;
    while (start < end) gathered[count++] = bytes[start++]!;
    this.count = count;
    return true;
  }
}
