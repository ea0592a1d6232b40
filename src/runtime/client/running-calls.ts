import { abortedError, onAbort } from "../core/abort.js";
import { Deadline } from "../core/deadline.js";
import type { Packet } from "../pipeline/packet.js";

/** A client's calls, each for as long as its tubes work on it, which may be beyond an abort. */
export class RunningCalls {
  readonly #requests = new Map<Promise<unknown>, Packet>();

  /** An abort rejects the call at once, even if a tube takes no notice of it. */
  run<T>(request: Packet, start: () => Promise<T>): Promise<T> {
    const { signal } = request;
    if (signal?.aborted) return Promise.reject(abortedError(signal));
    return new Promise((resolve, reject) => {
      const unsubscribe = onAbort(signal, () => reject(abortedError(signal!)));
      const work = start();
      const forget = (): void => {
        unsubscribe();
        this.#requests.delete(work);
      };
      this.#requests.set(work, request);
      work.then(forget, forget);
      work.then(resolve, reject);
    });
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
