import {
  createPacket,
  DEFAULT_TIMEOUT_MS,
  mayHaveArrivedKey,
  watchCall,
} from "../../../spi.js";
import type { Packet } from "../../../spi.js";

/** What ends a request for a token early. */
export type RequestLimits = Pick<Packet, "signal" | "timeoutMs">;

/** A request for a token, which belongs to none of the calls that wait for it. */
interface Pending<T> {
  readonly token: Promise<T>;
  readonly controller: AbortController;
  waiting: number;
}

/** Calls may each name their own endpoint, so the oldest token is dropped beyond this many. */
const MAX_TOKENS = 1000;

/** A client's tokens, by the service that each is for. Concurrent calls share one request for a token. */
export class TokenCache<T extends { readonly renewAt: number }> {
  readonly #held = new Map<string, T>();
  readonly #pending = new Map<string, Pending<T>>();

  /**
   * Gives the token for a call. `obtain` asks `issuer` for one, and gets the token
   * that is due for renewal, if any. The call waits under its own signal and time-out.
   */
  async get(
    key: string,
    call: Packet,
    issuer: string,
    obtain: (limits: RequestLimits, old: T | undefined) => Promise<T>,
  ): Promise<T> {
    const held = this.#held.get(key);
    if (held && Date.now() < held.renewAt) return held;
    const { signal, timeoutMs } = call;
    const watch = watchCall(
      createPacket({ address: issuer, signal, timeoutMs }),
    );
    const pending =
      this.#pending.get(key) ??
      this.#start(key, timeoutMs, (limits) => obtain(limits, held));
    pending.waiting++;
    try {
      return await watch.guard(pending.token);
    } catch (error) {
      // The call itself has not left, so `retry` may try it again.
      call.set(mayHaveArrivedKey, false);
      throw error;
    } finally {
      watch.stop();
      if (--pending.waiting === 0 && this.#pending.get(key) === pending) {
        this.#pending.delete(key);
        pending.controller.abort();
      }
    }
  }

  #start(
    key: string,
    timeoutMs: number,
    obtain: (limits: RequestLimits) => Promise<T>,
  ): Pending<T> {
    const controller = new AbortController();
    const { signal } = controller;
    // An impatient first caller must not set the time-out for those who join it.
    const token = obtain({
      signal,
      timeoutMs: Math.max(timeoutMs, DEFAULT_TIMEOUT_MS),
    });
    const end = (result?: T): void => {
      if (signal.aborted) return;
      this.#pending.delete(key);
      if (!result) return;
      this.#held.delete(key);
      this.#held.set(key, result);
      const [oldest] = this.#held.keys();
      if (this.#held.size > MAX_TOKENS) this.#held.delete(oldest!);
    };
    token.then(end, () => end());
    const pending = { token, controller, waiting: 0 };
    this.#pending.set(key, pending);
    return pending;
  }

  /** Drops a token that was refused. A refusal that arrives late leaves the token's successor alone. */
  forget(key: string, token: T): void {
    if (this.#held.get(key) === token) this.#held.delete(key);
  }

  /** Drops all tokens, and gives them. */
  takeAll(): T[] {
    const all = [...this.#held.values()];
    this.#held.clear();
    return all;
  }
}
