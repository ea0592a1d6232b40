import { concatBytes, isBytes } from "../../spi.js";
import type { ByteSource } from "../../spi.js";

/** Takes counted bytes from a source, however that is cut into chunks. */
export class ByteReader {
  /** How many bytes have been taken. */
  offset = 0;
  readonly #input: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #buffer: Uint8Array = new Uint8Array();

  constructor(source: ByteSource) {
    this.#input = isBytes(source)
      ? [source].values()
      : source[Symbol.asyncIterator]();
  }

  /**
   * Takes from one to `most` bytes without copying, or nothing at the end of
   * the source.
   */
  async some(most: number): Promise<Uint8Array | undefined> {
    while (this.#buffer.length === 0) {
      const { done, value } = await this.#input.next();
      if (done) return undefined;
      // A plain view, since a Buffer's slice does not copy.
      const { buffer, byteOffset, length } = value as Uint8Array;
      this.#buffer = new Uint8Array(buffer, byteOffset, length);
    }
    const bytes = this.#buffer.subarray(0, most);
    this.#buffer = this.#buffer.subarray(bytes.length);
    this.offset += bytes.length;
    return bytes;
  }

  /** Takes exactly `count` bytes, or nothing if the source ends first. */
  async exactly(count: number): Promise<Uint8Array | undefined> {
    const pieces: Uint8Array[] = [];
    for (let left = count; left > 0;) {
      const piece = await this.some(left);
      if (!piece) return undefined;
      pieces.push(piece);
      left -= piece.length;
    }
    return concatBytes(pieces);
  }

  close(): void {
    Promise.resolve(this.#input.return?.()).catch(() => {});
  }
}
