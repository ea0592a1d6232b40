import { checkOptions, WebServiceError } from "../../spi.js";

/** Remembers what has been seen, so that it is not accepted again. */
export interface NonceCache {
  /**
   * In one atomic step: gives `false` if the key is held, or else holds it
   * until `untilMs` (as `Date.now()` counts) and gives `true`. It rejects if it
   * cannot do so, and the message is then not accepted. Keys are short ASCII.
   */
  add(key: string, untilMs: number): Promise<boolean>;
}

/** The options of `memoryNonceCache`. */
export interface MemoryNonceCacheOptions {
  /** The most nonces that the cache holds. Default 1,000,000. */
  readonly maxEntries?: number | undefined;
}

const SWEEP_MS = 1000;

/**
 * Makes a nonce cache for one process. When it is full it refuses new messages,
 * since forgetting a nonce would allow a replay.
 */
export function memoryNonceCache(
  options: MemoryNonceCacheOptions = {},
): NonceCache {
  checkOptions(options, {
    maxEntries: ["a positive number", (it) => typeof it === "number" && it > 0],
  });
  const { maxEntries = 1_000_000 } = options;
  const held = new Map<string, number>();
  let sweptAt = 0;

  function sweep(now: number): void {
    if (Math.abs(now - sweptAt) < SWEEP_MS) return;
    sweptAt = now;
    // Keys expire nearly in the order that they came, so while there is room
    // only the oldest are checked.
    const all = held.size >= maxEntries;
    for (const [key, until] of held) {
      if (until < now) held.delete(key);
      else if (!all) break;
    }
  }

  return {
    async add(key, untilMs) {
      const now = Date.now();
      if ((held.get(key) ?? -Infinity) >= now) return false;
      held.delete(key);
      sweep(now);
      if (held.size >= maxEntries)
        throw new WebServiceError(
          "LIMIT_EXCEEDED",
          `The nonce cache is full, at ${maxEntries} entries. Set nonceCache to memoryNonceCache({ maxEntries }) with more.`,
        );
      held.set(key, untilMs);
      return true;
    },
  };
}
