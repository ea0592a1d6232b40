interface Waiter {
  readonly holder: object;
  readonly bytes: number;
  readonly grant: () => void;
}

/**
 * A number of bytes that requests share, granted in the order of asking. One
 * holder at a time may overdraw it. That holder never waits, so requests that
 * each hold a part cannot deadlock, and one larger than the pool gets through.
 */
export class BytePool {
  #free: number;
  #overdrawing: object | undefined;
  readonly #waiters = new Set<Waiter>();

  readonly #size: number;
  readonly #turnMs: number | undefined;
  #turnTimer: ReturnType<typeof setTimeout> | undefined;

  /**
   * With `turnMs`, a holder that overdraws for that long makes way for the next,
   * so that a slow one holds nobody up. That ends once the debt equals the size.
   */
  constructor(size: number, turnMs?: number) {
    this.#free = this.#size = size;
    this.#turnMs = turnMs;
  }

  /** Takes the bytes if that needs no wait. */
  tryTake(holder: object, bytes: number): boolean {
    const mayGo = this.#waiters.size === 0 || this.#overdrawing === holder;
    return mayGo && this.#take(holder, bytes);
  }

  /** Calls `grant` once the bytes are taken. The function that it returns leaves the queue. */
  enqueue(holder: object, bytes: number, grant: () => void): () => void {
    const waiter = { holder, bytes, grant };
    this.#waiters.add(waiter);
    this.#timeTurn();
    return () => {
      if (this.#waiters.delete(waiter)) this.#serveWaiters();
    };
  }

  /** Gives back all that a holder has taken. */
  release(holder: object, bytes: number): void {
    this.#free += bytes;
    if (this.#overdrawing === holder || this.#free >= 0) this.#endTurn();
    if (this.#waiters.size > 0) this.#serveWaiters();
  }

  #take(holder: object, bytes: number): boolean {
    if (bytes > this.#free && (this.#overdrawing ??= holder) !== holder)
      return false;
    this.#free -= bytes;
    return true;
  }

  #endTurn(): void {
    this.#overdrawing = undefined;
    if (this.#turnTimer === undefined) return;
    clearTimeout(this.#turnTimer);
    this.#turnTimer = undefined;
  }

  #timeTurn(): void {
    if (this.#turnMs === undefined || this.#free <= -this.#size) return;
    this.#turnTimer ??= setTimeout(() => {
      this.#turnTimer = undefined;
      if (this.#free <= -this.#size) return;
      this.#endTurn();
      this.#serveWaiters();
    }, this.#turnMs);
  }

  #serveWaiters(): void {
    for (const waiter of this.#waiters) {
      if (!this.#take(waiter.holder, waiter.bytes)) return this.#timeTurn();
      this.#waiters.delete(waiter);
      waiter.grant();
    }
  }
}
