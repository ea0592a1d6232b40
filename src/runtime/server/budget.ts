// Bounds the memory that an endpoint's requests hold together. A request takes
// from the pools in the order in which `Budget` lists them, and never waits for
// an earlier pool while it holds a later one, so the pools cannot deadlock.
import type { BodyMeter } from "../pipeline/attachments/body-meter.js";
import { isBytes } from "../core/bytes.js";
import type { ByteSource } from "../core/bytes.js";
import { MAX_DELAY_MS } from "../pipeline/watchdog.js";
import type { Packet } from "../pipeline/packet.js";
import { BytePool } from "./byte-pool.js";
import { unavailable } from "../protocol/caller-faults.js";

// 64 MiB is written out, because bundlers keep an unused constant that has an operator.
export const DEFAULT_BYTES_IN_FLIGHT = 67_108_864;

/** A request may read this much without asking. A socket buffers as much anyway. */
const SMALL_BYTES = 65_536;
/** What a tag counts for beyond its text, since it becomes an object. */
const TAG_BYTES = 32;
const SAMPLE_STRIDE = 61;
/** How long one sender may keep the others waiting for room to arrive in. */
const TURN_MS = 250;

/**
 * Estimates a chunk's tags from a random sample, since counting them all would
 * slow large calls down.
 */
function estimateTags(chunk: Uint8Array): number {
  let found = 0;
  let at = Math.floor(Math.random() * SAMPLE_STRIDE);
  for (; at < chunk.length; at += SAMPLE_STRIDE)
    if (chunk[at] === 0x3c) found++;
  return found * SAMPLE_STRIDE;
}

export class Budget {
  /** Bodies that are being received, or wait to be parsed. */
  readonly arriving: BytePool;
  /** Large bodies, from their parsing to the end of their call. */
  readonly large: BytePool;
  /**
   * The pool for small bodies, which keeps them from queueing behind large
   * ones.
   */
  readonly small: BytePool;
  /** Attachments that are read whole before the method runs. */
  readonly parts: BytePool;
  /**
   * The longest wait for room. It is well below the time-out, so that a caller
   * hears the 503 before it gives up.
   */
  readonly maxWaitMs: number;

  constructor(maxBytes: number, timeoutMs: number) {
    this.arriving = new BytePool(maxBytes, TURN_MS);
    this.large = new BytePool(maxBytes);
    this.small = new BytePool(maxBytes / 4);
    this.parts = new BytePool(maxBytes);
    this.maxWaitMs = Math.min(timeoutMs / 4, MAX_DELAY_MS);
  }
}

/** One request's part of the budget. */
export class Share implements BodyMeter {
  readonly #budget: Budget;
  readonly #request: Pick<Packet, "signal">;
  #arrivingBytes = 0;
  #parsedPool: BytePool | undefined;
  #parsedBytes = 0;
  #partsRead = 0;
  #partBytes = 0;
  #waitedMs = 0;
  #metering = true;
  #leaveQueue: (() => void) | undefined;

  constructor(budget: Budget, request: Pick<Packet, "signal">) {
    this.#budget = budget;
    this.#request = request;
  }

  envelope(body: ByteSource): ByteSource {
    if (!isBytes(body)) return this.#receive(body);
    const tags = body.length > SMALL_BYTES ? estimateTags(body) : 0;
    const admission = this.#admit(body.length, tags);
    if (!admission) return body;
    // A request that is refused for another reason never reads its body.
    admission.catch(() => {});
    return (async function* () {
      await admission;
      yield body;
    })();
  }

  async *part(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    for await (const chunk of body) {
      const { length } = chunk;
      if ((this.#partsRead += length) > SMALL_BYTES)
        await this.#take(this.#budget.parts, length, () => {
          this.#partBytes += length;
        });
      yield chunk;
    }
  }

  stop(): void {
    this.#metering = false;
  }

  release(): void {
    this.#metering = false;
    this.#leaveQueue?.();
    this.#releaseArriving();
    this.#parsedPool?.release(this, this.#parsedBytes);
    if (this.#partBytes > 0) this.#budget.parts.release(this, this.#partBytes);
    this.#parsedBytes = this.#partBytes = 0;
  }

  /** Only bytes that have come are charged, so a sender that stalls holds no more than it sent. */
  async *#receive(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    let total = 0;
    let tags = 0;
    for await (const chunk of body) {
      const { length } = chunk;
      if ((total += length) > SMALL_BYTES) {
        tags += estimateTags(chunk);
        await this.#take(this.#budget.arriving, length, () => {
          this.#arrivingBytes += length;
        });
      }
      yield chunk;
    }
    await this.#admit(total, tags);
  }

  #admit(length: number, tags: number): Promise<void> | undefined {
    const pool = length > SMALL_BYTES ? this.#budget.large : this.#budget.small;
    const bytes = length + tags * TAG_BYTES;
    return this.#take(pool, bytes, () => {
      this.#parsedPool = pool;
      this.#parsedBytes = bytes;
      this.#releaseArriving();
    });
  }

  #releaseArriving(): void {
    const bytes = this.#arrivingBytes;
    this.#arrivingBytes = 0;
    if (bytes > 0) this.#budget.arriving.release(this, bytes);
  }

  /**
   * Takes bytes from a pool. `record` runs as they are taken, so that a release
   * at any moment finds them.
   */
  #take(
    pool: BytePool,
    bytes: number,
    record: () => void,
  ): Promise<void> | undefined {
    if (!this.#metering || bytes === 0) return undefined;
    if (!pool.tryTake(this, bytes)) return this.#wait(pool, bytes, record);
    record();
    return undefined;
  }

  #wait(pool: BytePool, bytes: number, record: () => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const { signal } = this.#request;
      const began = performance.now();
      const endWait = (): void => {
        this.#leaveQueue = undefined;
        this.#waitedMs += performance.now() - began;
        clearTimeout(timer);
        signal?.removeEventListener("abort", refuse);
      };
      const refuse = (): void => {
        endWait();
        dequeue();
        reject(
          unavailable(
            "The service is busy: its requests fill maxBytesInFlight.",
          ),
        );
      };
      const leftMs = Math.max(0, this.#budget.maxWaitMs - this.#waitedMs);
      const timer = setTimeout(refuse, leftMs);
      const dequeue = pool.enqueue(this, bytes, () => {
        endWait();
        record();
        resolve();
      });
      this.#leaveQueue = refuse;
      if (signal?.aborted) refuse();
      else signal?.addEventListener("abort", refuse);
    });
  }
}
