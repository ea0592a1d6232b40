import { Deadline, randomToken, WebServiceError } from "../../spi.js";
import type { InstanceKey, Locked, Outcome, StateStore } from "./store.js";

const MAX_POLL_MS = 25;

/**
 * Work on a locked instance, which gives the instance's outcome and a result.
 */
export type Work<R> = (locked: Locked) => Promise<readonly [Outcome, R]>;

export type Attempt<R> = { readonly result: R } | "busy" | "missing";

/** A timer that does not keep the process alive. */
export function background<T>(timer: T): T {
  (timer as { unref?(): void }).unref?.();
  return timer;
}

const pause = (ms: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, ms));

/** Lets one piece of work at a time have an instance, among all processes. */
export class Locks {
  readonly #store: StateStore;
  readonly #space: string;
  /** Calls of this process wait here in order, so that only the first asks the store. */
  readonly #queues = new Map<string, Set<() => void>>();

  constructor(store: StateStore, space: string) {
    this.#store = store;
    this.#space = space;
  }

  /**
   * Runs `work` with the instance locked. If `work` throws, the instance's
   * outcome is `onFailure`.
   */
  async run<R>(
    id: string,
    waitMs: number,
    work: Work<R>,
    onFailure: Outcome,
  ): Promise<Attempt<R>> {
    const deadline = performance.now() + waitMs;
    if (!(await this.#enter(id, waitMs))) return "busy";
    try {
      const key = { space: this.#space, id };
      const token = randomToken();
      for (let ms = 1; ; ms = Math.min(2 * ms, MAX_POLL_MS)) {
        const locked = await this.#store.lock(key, token);
        if (typeof locked === "object")
          return await this.#hold(key, token, () => work(locked), onFailure);
        if (locked === "missing" || performance.now() >= deadline)
          return locked;
        await pause(ms);
      }
    } finally {
      this.#leave(id);
    }
  }

  async #hold<R>(
    key: InstanceKey,
    token: string,
    work: () => ReturnType<Work<R>>,
    onFailure: Outcome,
  ): Promise<Attempt<R>> {
    const store = this.#store;
    // Whether a renewal failed for good shows when the lock is given up.
    const renew = (): void => void store.renew(key, token).catch(() => {});
    const renewing =
      store.leaseMs < Infinity
        ? background(setInterval(renew, store.leaseMs / 3))
        : undefined;
    try {
      const [outcome, result] = await work().catch(async (error: unknown) => {
        // A failure to unlock is ignored: the lease ends by itself, and the
        // work's own error says more.
        await store.unlock(key, token, onFailure).catch(() => {});
        throw error;
      });
      if (await store.unlock(key, token, outcome)) return { result };
      throw new WebServiceError(
        "CALL_FAILED",
        `The lock on an instance of ${key.space} ran out, so its change was not stored. The process or its store stalled for longer than leaseMs.`,
      );
    } finally {
      clearInterval(renewing);
    }
  }

  #enter(id: string, waitMs: number): boolean | Promise<boolean> {
    const queue = this.#queues.get(id);
    if (!queue) return !!this.#queues.set(id, new Set());
    return new Promise((resolve) => {
      const deadline = new Deadline(waitMs, () => {
        queue.delete(admit);
        resolve(false);
      });
      const admit = (): void => {
        deadline.clear();
        resolve(true);
      };
      queue.add(admit);
    });
  }

  #leave(id: string): void {
    const queue = this.#queues.get(id)!;
    const [admit] = queue;
    if (!admit) return void this.#queues.delete(id);
    queue.delete(admit);
    admit();
  }
}
