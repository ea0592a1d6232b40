import { concatBytes, isBytes } from "../../../core/bytes.js";
import type { ByteSource } from "../../../core/bytes.js";
import type { WebServiceError } from "../../../core/errors.js";

const [TAB, LF, CR, SPACE, DASH] = [9, 10, 13, 32, 45];
/** How much white space may follow a boundary. */
const MAX_PADDING = 256;

/** Cuts a multipart at its delimiters. The bytes between them are not copied. */
export class Splitter {
  /** What ended the last stretch: a delimiter, the final one, or the end of the input. */
  ending: "next" | "final" | "input" | undefined;
  /**
   * The bytes that were read but not yet given out. It starts with a line
   * break, since the first delimiter needs none before it.
   */
  buffer: Uint8Array = Uint8Array.of(LF);
  readonly #input: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  readonly #boundary: string;
  readonly #maxEpilogue: number;
  /** Horspool's table: how far a byte under the pattern's end lets it move. */
  readonly #shifts = new Uint8Array(256);
  /** 1 for each byte that the pattern has. */
  readonly #members = new Uint8Array(256);
  #pattern!: Uint8Array;
  #first = true;
  #atEnd = false;

  constructor(body: ByteSource, boundary: string, maxEpilogue: number) {
    this.#input = isBytes(body)
      ? [body].values()
      : body[Symbol.asyncIterator]();
    this.#boundary = boundary;
    this.#maxEpilogue = maxEpilogue;
    this.#expect("\n");
  }

  /**
   * Gives the next bytes before the next delimiter, or nothing on reaching it.
   * Clear `ending` to read past it.
   */
  async read(): Promise<Uint8Array | undefined> {
    while (!this.ending) {
      const { buffer } = this;
      const [start, end, ending] = this.#scan(buffer);
      if (start > 0) {
        this.buffer = buffer.subarray(start);
        return buffer.subarray(0, start);
      }
      if (ending) {
        this.buffer = buffer.subarray(end);
        // The first delimiter shows how this sender ends its lines.
        if (this.#first && buffer[end - 2] === CR) this.#expect("\r\n");
        this.#first = false;
        if (ending === "final") await this.#skipEpilogue();
        this.ending = ending;
      } else if (this.#atEnd) this.ending = "input";
      else {
        const { done, value } = await this.#input.next();
        if (done) this.#atEnd = true;
        else {
          // A plain view, since a Buffer's subarray is slower and its slice does not copy.
          const chunk = new Uint8Array(
            value.buffer,
            value.byteOffset,
            value.length,
          );
          this.buffer = buffer.length ? concatBytes([buffer, chunk]) : chunk;
        }
      }
    }
    return undefined;
  }

  close(): void {
    this.#atEnd = true;
    Promise.resolve(this.#input.return?.()).catch(() => {});
  }

  #expect(lineBreak: string): void {
    const pattern = new TextEncoder().encode(`${lineBreak}--${this.#boundary}`);
    const last = pattern.length - 1;
    this.#pattern = pattern;
    for (const byte of pattern) this.#members[byte] = 1;
    this.#shifts.fill(last + 1);
    for (let i = 0; i < last; i++) this.#shifts[pattern[i]!] = last - i;
  }

  /**
   * Finds the start, end and kind of the first delimiter. With no kind, the
   * offsets tell where one may yet start.
   */
  #scan(bytes: Uint8Array): [number, number, ("next" | "final")?] {
    const pattern = this.#pattern;
    const shifts = this.#shifts;
    const members = this.#members;
    const { length } = bytes;
    const last = pattern.length - 1;
    const head = pattern[0];
    for (
      let at = 0;
      at < length;
      at += at + last < length ? shifts[bytes[at + last]!]! : 1
    ) {
      // These loads do not depend on each other, as Horspool's do, and so overlap.
      while (
        at + last < length &&
        !(members[bytes[at + last]!]! & members[bytes[at + last - 1]!]!)
      )
        at += last;
      if (bytes[at] !== head) continue;
      let end = at;
      while (end - at <= last && bytes[end] === pattern[end - at]) end++;
      if (end === length && end - at <= last) return [at, at];
      if (end - at <= last) continue;
      const dashes = bytes[end] !== DASH ? 0 : bytes[end + 1] === DASH ? 2 : 1;
      end += dashes;
      const limit = end + MAX_PADDING;
      while (end < limit && (bytes[end] === SPACE || bytes[end] === TAB)) end++;
      if (bytes[end] === CR) end++;
      if (end === length) return this.#atEnd ? [at, end, "final"] : [at, at];
      if (bytes[end] === LF && dashes !== 1)
        return [at, end + 1, dashes ? "final" : "next"];
    }
    return [length, length];
  }

  /** A connection is used again only if its message was read to the end. */
  async #skipEpilogue(): Promise<void> {
    try {
      for (let left = this.#maxEpilogue; !this.#atEnd;) {
        const { done, value } = await this.#input.next();
        if (done) return;
        if ((left -= value.length) < 0) this.close();
      }
    } catch (error) {
      // Every part has arrived, so a connection that fails in the epilogue
      // loses nothing.
      if ((error as WebServiceError).code !== "CONNECTION_FAILED") throw error;
    }
  }
}
