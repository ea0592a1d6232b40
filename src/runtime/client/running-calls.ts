import { abortedError, onAbort } from "../core/abort.js";
import { Deadline } from "../core/deadline.js";
import type { Packet } from "../pipeline/packet.js";

/** What ends a call early. */
export type CallLimits = Pick<Packet, "signal" | "timeoutMs">;

/** A client's calls, each for as long as its tubes work on it, which may be beyond an abort. */
export class RunningCalls {
  readonly #requests = new Map<Promise<unknown>, CallLimits>();

  /**
   * Runs a call. An abort rejects it at once, even if a tube ignores the
   * signal.
   */
  run<T>(limits: CallLimits, start: () => Promise<T>): Promise<T> {
    const { signal } = limits;
    if (signal?.aborted) return Promise.reject(abortedError(signal));
    return new Promise((resolve, reject) => {
      const unsubscribe = onAbort(signal, () => reject(abortedError(signal!)));
      const work = start();
      this.track(limits, work, unsubscribe);
      work.then(resolve, reject);
    });
  }

  /** Makes `ended` wait for this work. */
  track(limits: CallLimits, work: Promise<unknown>, onEnd?: () => void): void {
    const forget = (): void => {
      onEnd?.();
      this.#requests.delete(work);
    };
    this.#requests.set(work, limits);
    work.then(forget, forget);
  }

  /** Waits for the calls. A tube may never end, so an aborted call gets only its `timeoutMs`. */
  async ended(): Promise<void> {
    await Promise.all(
      Array.from(this.#requests, async ([work, { signal, timeoutMs }]) => {
        let deadline: Deadline | undefined;
        let unsubscribe: (() => void) | undefined;
        await new Promise<unknown>((resolve) => {
          const limit = (): void => {
            deadline = new Deadline(timeoutMs, () => resolve(undefined));
          };
          if (signal?.aborted) limit();
          else unsubscribe = onAbort(signal, limit);
          work.then(resolve, resolve);
        });
        deadline?.clear();
        unsubscribe?.();
      }),
    );
  }
}
