import { concatBytes } from "../../core/bytes.js";
import { WebServiceError } from "../../core/errors.js";
import { connectionError } from "../../core/connection-error.js";
import type { Watchdog } from "../../pipeline/watchdog.js";

const START_BYTES = 4096;

/** A response's body under the call's time-out. It keeps its start, for errors. */
export class ReplyBody implements AsyncIterableIterator<Uint8Array> {
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #watchdog: Watchdog;
  readonly #peer: string;
  readonly #start: Uint8Array[] = [];
  #startLength = 0;
  #length = 0;
  #peeked: IteratorResult<Uint8Array> | undefined;

  constructor(
    body: AsyncIterable<Uint8Array>,
    watchdog: Watchdog,
    peer: string,
  ) {
    this.#source = body[Symbol.asyncIterator]();
    this.#watchdog = watchdog;
    this.#peer = peer;
  }

  /** Waits for the first byte or the end, and consumes neither. */
  async isEmpty(): Promise<boolean> {
    let first: IteratorResult<Uint8Array>;
    do first = await this.next();
    while (!first.done && first.value.length === 0);
    this.#peeked = first;
    return first.done === true;
  }

  /** The first of the bytes that have been read. */
  start(): Uint8Array {
    return concatBytes(this.#start);
  }

  /** Whether more was read than `start` gives. */
  get isLongerThanStart(): boolean {
    return this.#length > START_BYTES;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    let result = this.#peeked;
    this.#peeked = undefined;
    if (result) return result;
    try {
      result = await this.#watchdog.guard(this.#source.next());
    } catch (thrown) {
      const error = connectionError(thrown, this.#peer);
      this.#watchdog.cancel(error);
      throw error;
    }
    if (result.done) {
      this.#watchdog.stop();
    } else {
      this.#watchdog.progress();
      this.#length += result.value.length;
      if (this.#startLength < START_BYTES) {
        const piece = result.value.subarray(0, START_BYTES - this.#startLength);
        this.#start.push(piece);
        this.#startLength += piece.length;
      }
    }
    return result;
  }

  /** Gives up the rest, and with it the connection. */
  async return(): Promise<IteratorResult<Uint8Array>> {
    this.#watchdog.cancel(
      new WebServiceError("ABORTED", "The reply was closed before its end."),
    );
    this.#source.return?.().catch(() => {});
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
