import type { Socket } from "node:net";
import { concatBytes } from "../../../spi.js";
import { FIRST, LAST, MIDDLE, readHead } from "../frames.js";
import type { Frame, FrameHead } from "../frames.js";
import { FramingError, NibbleReader } from "../nibbles.js";

/** The peer waits while this much lies unread. */
const BUFFER_BYTES = 262_144;
/**
 * The most empty chunks in a row. They take time and pin buffers, yet no limit
 * on size counts them.
 */
const MAX_EMPTY_CHUNKS = 16;

/** A message as it arrives. Leaving a loop over it does not end it. */
export interface IncomingBody extends AsyncIterable<Uint8Array> {
  /** Whether the message's last byte has been taken. */
  readonly complete: boolean;
}

/** A socket, as frames. One reader and one writer may use it at a time. */
export class Wire {
  readonly socket: Socket;
  /** Set if the peer broke the framing. */
  corrupt: FramingError | undefined;
  readonly #chunks: Uint8Array[] = [];
  #buffered = 0;
  #ended: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(socket: Socket) {
    this.socket = socket.setNoDelay().setKeepAlive(true, 30_000);
    const end = (error: Error): void => {
      this.#ended ??= error;
      this.#wake?.();
    };
    const closed = (): void =>
      end(Object.assign(new Error("it was closed"), { code: "ECONNRESET" }));
    socket.on("error", end).on("end", closed).on("close", closed);
    socket.on("data", (chunk: Uint8Array) => {
      this.#chunks.push(chunk);
      this.#buffered += chunk.length;
      if (this.#buffered > BUFFER_BYTES || this.#chunks.length > 1000)
        socket.pause();
      this.#wake?.();
    });
  }

  /** Whether the socket is open, with no unexpected bytes waiting in it. */
  get isQuiet(): boolean {
    return !this.#ended && this.socket.writable && this.#buffered === 0;
  }

  /** Resolves when there is a byte to read. */
  async readable(): Promise<void> {
    if (this.#buffered === 0) await this.#more();
  }

  /** Runs `read` on more and more bytes, until they suffice. It must bound its own need. */
  async parse<T>(read: (reader: NibbleReader) => T): Promise<T> {
    const chunks = this.#chunks;
    await this.readable();
    for (;;) {
      const reader = new NibbleReader(chunks[0]!);
      let value: T;
      try {
        value = read(reader);
      } catch (error) {
        throw error instanceof FramingError ? (this.corrupt = error) : error;
      }
      if (!reader.isCut) {
        this.#take(reader.length);
        return value;
      }
      if (chunks.length === 1) await this.#more();
      chunks.unshift(concatBytes(chunks.splice(0, 2)));
    }
  }

  head(): Promise<FrameHead> {
    return this.parse(readHead);
  }

  /** The payloads of `first` and of the chunks that follow it. */
  body(first: FrameHead): IncomingBody {
    let left = first.length;
    let final = first.type !== FIRST;
    const step = async (): Promise<IteratorResult<Uint8Array>> => {
      for (let empty = 0; left === 0; empty++) {
        if (final) return { done: true, value: undefined };
        if (empty > MAX_EMPTY_CHUNKS)
          throw (this.corrupt = new FramingError("too many chunks are empty"));
        const { channel, type, length } = await this.head();
        if (channel !== first.channel)
          throw (this.corrupt = new FramingError("chunks are interleaved", 3));
        if (type !== MIDDLE && type !== LAST)
          throw (this.corrupt = new FramingError("a last chunk is missing", 2));
        [left, final] = [length, type === LAST];
      }
      await this.readable();
      const value = this.#take(left);
      left -= value.length;
      return { done: false, value };
    };
    // A reader that gave up may still be waiting when the next one comes.
    let previous: Promise<unknown> = Promise.resolve();
    const next = (): ReturnType<typeof step> => {
      const result = previous.then(step);
      previous = result;
      return result;
    };
    return {
      get complete() {
        return final && left === 0;
      },
      [Symbol.asyncIterator]: () => ({ next }),
    };
  }

  /** Writes a frame, and resolves when the system has taken it. */
  write([head, payload]: Frame): Promise<void> {
    const { socket } = this;
    return new Promise((resolve, reject) => {
      socket.cork();
      socket.write(head);
      socket.write(payload, (error) =>
        error ? reject(this.#ended ?? error) : resolve(),
      );
      socket.uncork();
    });
  }

  /**
   * Ends the connection after letting the peer read what was written, since
   * closing on unread input would reset it.
   */
  end(lingerMs: number): void {
    const { socket } = this;
    const timer = setTimeout(() => socket.destroy(), lingerMs).unref();
    socket.once("close", () => clearTimeout(timer));
    socket.removeAllListeners("data").resume().end();
  }

  async #more(): Promise<void> {
    const before = this.#buffered;
    while (this.#buffered === before) {
      if (this.#ended) throw this.#ended;
      this.socket.resume();
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  #take(most: number): Uint8Array {
    const chunk = this.#chunks[0]!;
    const count = Math.min(most, chunk.length);
    if (count < chunk.length) this.#chunks[0] = chunk.subarray(count);
    else this.#chunks.shift();
    // A paused socket would not notice a close.
    if ((this.#buffered -= count) === 0) this.socket.resume();
    return new Uint8Array(chunk.buffer, chunk.byteOffset, count);
  }
}
