// Joins code that produces items to the loop that takes them, so that neither runs ahead.
import { abortedError, onAbort } from "./abort.js";
import { Deadline } from "./deadline.js";
import { WebServiceError } from "./errors.js";

/** A promise with the functions that settle it. */
export interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** Makes a promise whose rejection nobody has to handle. */
export function deferred<T = void>(): Deferred<T> {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  promise.catch(() => {});
  return { promise, resolve, reject };
}

/** The producer's side of a loop over items. */
export class Handover<Result> {
  /** Settles once the loop has ended, with what the producer gave last or with the loop's error. */
  readonly result: Promise<Result>;
  readonly #outcome = deferred<Result>();
  readonly #stopped = new AbortController();
  /** Fires when the loop is left early or fails. Its reason is the error. */
  readonly signal: AbortSignal = this.#stopped.signal;
  #items: readonly unknown[] = [];
  #index = 0;
  #started = false;
  #ended = false;
  /** Whether the loop has yet to throw the signal's reason. */
  #mustThrow = false;
  #taken: Deferred<void> | undefined;
  #arrived: Deferred<void> | undefined;

  /** `produce` starts at once, and passes its items to `give`. */
  constructor(produce: (handover: Handover<Result>) => Promise<Result>) {
    this.result = this.#outcome.promise;
    produce(this).then(
      (result) => {
        this.#outcome.resolve(result);
        this.#end();
      },
      (error: unknown) => this.fail(error),
    );
  }

  /** Waits until the loop asks for more than these items. The loop must begin within `timeoutMs`. */
  async give(
    items: readonly unknown[],
    timeoutMs: number = Infinity,
    signal?: AbortSignal,
  ): Promise<void> {
    if (signal?.aborted) this.fail(abortedError(signal));
    if (this.#ended) throw this.signal.reason;
    if (items.length === 0) return;
    this.#items = items;
    this.#index = 0;
    const taken = (this.#taken = deferred());
    this.#wake();
    const unsubscribe = onAbort(signal, () => this.fail(abortedError(signal!)));
    const unread =
      !this.#started &&
      timeoutMs < Infinity &&
      new Deadline(timeoutMs, () => {
        const message = `The stream's items lay unread for ${timeoutMs} ms. Loop over them before you await its response, or raise timeoutMs.`;
        if (!this.#started) this.fail(new WebServiceError("TIMEOUT", message));
      });
    try {
      await taken.promise;
    } finally {
      unsubscribe();
      if (unread) unread.clear();
    }
  }

  /** Ends the loop with this error, unless it has ended. */
  fail(error: unknown): void {
    if (this.#ended) return;
    this.#mustThrow = true;
    this.#outcome.reject(error);
    this.#taken?.reject(error);
    this.#end();
    this.#stopped.abort(error);
  }

  /** The loop's side. It is written by hand, since a generator costs several times as much for each item. */
  iterator(): AsyncIterableIterator<unknown> {
    const done = { done: true, value: undefined } as const;
    const next = (): Promise<IteratorResult<unknown>> => {
      this.#started = true;
      if (this.#index < this.#items.length)
        return Promise.resolve({
          done: false,
          value: this.#items[this.#index++],
        });
      if (!this.#ended) {
        this.#taken?.resolve();
        return (this.#arrived ??= deferred()).promise.then(next);
      }
      if (!this.#mustThrow) return Promise.resolve(done);
      this.#mustThrow = false;
      return this.result.then(() => done);
    };
    const iterator: AsyncIterableIterator<unknown> = {
      next,
      return: async () => {
        const message = "The loop was left before the end of the stream.";
        this.fail(new WebServiceError("ABORTED", message));
        this.#mustThrow = false;
        return done;
      },
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  #end(): void {
    this.#ended = true;
    this.#items = [];
    this.#wake();
  }

  #wake(): void {
    this.#arrived?.resolve();
    this.#arrived = undefined;
  }
}
