import { abortedError, onAbort } from "../core/abort.js";
import { Deadline } from "../core/deadline.js";
import { Roster } from "../core/roster.js";
import type { Packet } from "../pipeline/packet.js";

/** What ends a call early. */
export type CallLimits = Pick<Packet, "signal" | "timeoutMs">;

/** A client's calls, each for as long as its tubes work on it, which may be beyond an abort. */
export class RunningCalls {
  readonly #calls = new Roster<readonly [Promise<unknown>, CallLimits]>();

  /**
   * Runs a call. An abort rejects it at once, even if a tube ignores the
   * signal.
   */
  run<T>(limits: CallLimits, start: () => Promise<T>): Promise<T> {
    const { signal } = limits;
    if (signal?.aborted) return Promise.reject(abortedError(signal));
    if (!signal) return this.track(limits, start());
    return new Promise((resolve, reject) => {
      const unsubscribe = onAbort(signal, () => reject(abortedError(signal)));
      this.track(limits, start(), unsubscribe).then(resolve, reject);
    });
  }

  /** Makes `ended` wait for this work, and gives the work back. */
  track<T>(
    limits: CallLimits,
    work: Promise<T>,
    onEnd?: () => void,
  ): Promise<T> {
    const remove = this.#calls.add([work, limits]);
    const forget = (): void => {
      onEnd?.();
      remove();
    };
    work.then(forget, forget);
    return work;
  }

  /** Waits for the calls. A tube may never end, so an aborted call gets only its `timeoutMs`. */
  async ended(): Promise<void> {
    await Promise.all(
      this.#calls.list().map(async ([work, { signal, timeoutMs }]) => {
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
