/** A longer delay makes `setTimeout` fire at once. */
const MAX_SLICE_MS = 2 ** 31 - 1;
/** One stall of this process costs the peer at most one of this many slices. */
const SLICES = 8;
/** A timer that fires later than this shows that the process was busy. */
const PUNCTUAL_MS = 4;
/** A process that is always busy must still give up on a silent peer. */
const MAX_EXTENSIONS = 3;

/**
 * A time limit on a peer, which counts only the time in which this process could
 * have heard from it. After a stall, timers run before sockets are read, so a
 * plain timer would blame the peer for an answer that is already there, or for
 * a request that has yet to leave. It never expires before `ms` have passed.
 */
export class Deadline {
  readonly #ms: number;
  readonly #expire: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #holdsProcess = true;
  #leftMs = 0;
  #extensions = 0;
  /**
   * The moment up to which elapsed time has been counted against the peer, or
   * excused.
   */
  #countedTo = 0;
  #sliceMs = 0;

  constructor(ms: number, expire: () => void) {
    this.#ms = ms;
    this.#expire = expire;
    this.restart();
  }

  /**
   * Starts the time limit again. This is cheap enough to call for each chunk.
   */
  restart(): void {
    this.#leftMs = this.#ms;
    this.#extensions = 0;
    this.#countedTo = performance.now();
    if (this.#timer === undefined) this.#wait(this.#ms);
  }

  /**
   * The time that the peer has left. A stall of this process costs it one slice
   * at most.
   */
  get leftMs(): number {
    const passedMs = performance.now() - this.#countedTo;
    return Math.max(0, this.#leftMs - Math.min(passedMs, this.#sliceMs));
  }

  /** Sets whether the timer keeps the process alive, as it does at first. */
  holdProcess(holds: boolean): this {
    this.#holdsProcess = holds;
    const timer = this.#timer as { ref?(): void; unref?(): void } | undefined;
    if (holds) timer?.ref?.();
    else timer?.unref?.();
    return this;
  }

  /** Stops the time limit, so that it never expires. */
  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #wait(atMostMs: number): void {
    const ms = Math.ceil(Math.min(atMostMs, this.#ms / SLICES, MAX_SLICE_MS));
    this.#sliceMs = ms;
    this.#timer = setTimeout(() => this.#count(), ms);
    if (!this.#holdsProcess) this.holdProcess(false);
  }

  #count(): void {
    const sliceMs = this.#sliceMs;
    const now = performance.now();
    const passedMs = now - this.#countedTo;
    const stalled = passedMs > sliceMs + PUNCTUAL_MS;
    this.#countedTo = now;
    this.#leftMs -= stalled ? sliceMs : passedMs;
    if (this.#leftMs > 0) return this.#wait(this.#leftMs);
    if (stalled && this.#extensions++ < MAX_EXTENSIONS)
      return this.#wait(this.#ms);
    this.#timer = undefined;
    this.#expire();
  }
}
