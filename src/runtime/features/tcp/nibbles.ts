// SOAP/TCP's integers: INT4 has 3 bits to a nibble, INT8 has 7 to a byte.

const MAX_INTEGER = 0x7fffffff;

/** The peer broke the framing, which ends the connection. */
export class FramingError extends Error {
  /** The subcode that an error frame gives for this failure. */
  readonly subcode: number;

  constructor(message: string, subcode: number = 0) {
    super(message);
    this.subcode = subcode;
  }
}

export class NibbleWriter {
  readonly #bytes: number[] = [];
  #half = false;

  int4(...values: number[]): this {
    for (let value of values) {
      do {
        const nibble = (value & 7) | (value > 7 ? 8 : 0);
        if (this.#half) this.#bytes[this.#bytes.length - 1]! |= nibble;
        else this.#bytes.push(nibble << 4);
        this.#half = !this.#half;
      } while ((value >>>= 3) > 0);
    }
    return this;
  }

  int8(value: number): this {
    this.#half = false;
    do this.#bytes.push((value & 0x7f) | (value > 0x7f ? 0x80 : 0));
    while ((value >>>= 7) > 0);
    return this;
  }

  string(text: string): this {
    const bytes = new TextEncoder().encode(text);
    this.int4(bytes.length).#half = false;
    for (const byte of bytes) this.#bytes.push(byte);
    return this;
  }

  toBytes(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }
}

/**
 * Reads SOAP/TCP's integers. Past the end of its bytes it reads zeros, and
 * `isCut` says so.
 */
export class NibbleReader {
  readonly #bytes: Uint8Array;
  #nibbles = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** How many bytes were read, padding included. */
  get length(): number {
    return Math.ceil(this.#nibbles / 2);
  }

  get isCut(): boolean {
    return this.length > this.#bytes.length;
  }

  int4(): number {
    return this.#integer(3, () => {
      const at = this.#nibbles++;
      return ((this.#bytes[at >> 1] ?? 0) >> (at % 2 ? 0 : 4)) & 15;
    });
  }

  int8(): number {
    return this.#integer(7, () => this.bytes(1)[0] ?? 0);
  }

  bytes(count: number): Uint8Array {
    const start = this.length;
    this.#nibbles = 2 * (start + count);
    return this.#bytes.subarray(start, start + count);
  }

  #integer(bits: number, next: () => number): number {
    for (let shift = 0, value = 0; shift < 32; shift += bits) {
      const group = next();
      value += (group % 2 ** bits) * 2 ** shift;
      if (value > MAX_INTEGER) break;
      if (group < 2 ** bits) return value;
    }
    throw new FramingError("an integer has more than 31 bits");
  }
}
