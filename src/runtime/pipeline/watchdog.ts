import { WebServiceError } from "../core/errors.js";
import type { Packet } from "./packet.js";
import { abortedError, onAbort } from "../core/abort.js";
import { Deadline } from "../core/deadline.js";
import { queueKey } from "./delivery.js";

/** A longer delay makes `setTimeout` fire at once. */
export const MAX_DELAY_MS: number = 2 ** 31 - 1;

/**
 * Stops a timer from keeping the process alive, on platforms where timers do.
 */
export function unref(timer: unknown): void {
  (timer as { unref?(): void }).unref?.();
}

/** Ends one exchange when its signal aborts, or a step that is awaited makes no progress. */
export class Watchdog {
  readonly #packet: Packet;
  readonly #peer: string;
  readonly #cancels: (() => void)[] = [];
  readonly #unsubscribe: () => void;
  #deadline: Deadline | undefined;
  #failure: WebServiceError | undefined;
  #reject: ((error: unknown) => void) | undefined;

  constructor(packet: Packet, peer: string) {
    const { signal, timeoutMs } = packet;
    if (signal?.aborted) throw abortedError(signal);
    this.#packet = packet;
    this.#peer = peer;
    this.#unsubscribe = onAbort(signal, () =>
      this.cancel(abortedError(signal!)),
    );
    this.#deadline = new Deadline(timeoutMs, () => this.#expire());
    this.#deadline.holdProcess(false);
  }

  #expire(): void {
    // With no step awaited, the peer owes nothing. The next step restarts the deadline.
    if (!this.#reject) return;
    const queue = this.#packet.get(queueKey);
    if (queue?.hasMoved()) return this.progress();
    const { timeoutMs } = this.#packet;
    const message = queue
      ? `No connection to ${this.#peer} came free for ${timeoutMs} ms, so the request was not sent. Raise ${queue.limit}, or timeoutMs.`
      : `${this.#peer} made no progress for ${timeoutMs} ms. Raise timeoutMs to wait longer.`;
    this.cancel(new WebServiceError("TIMEOUT", message));
  }

  readonly progress = (): void => this.#deadline?.restart();

  readonly onCancel = (cancel: () => void): void => {
    if (this.#failure) cancel();
    else this.#cancels.push(cancel);
  };

  /**
   * Waits for one step, unless the exchange ends first. Calls must not overlap.
   */
  guard<T>(step: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      if (this.#failure) reject(this.#failure);
      this.progress();
      this.#deadline?.holdProcess(true);
      step.then((value) => {
        // Attachments that nobody reads are timed by their store.
        this.#reject = undefined;
        this.#deadline?.holdProcess(false);
        resolve(value);
      }, reject);
    });
  }

  /** Stops watching, because the exchange is complete. */
  stop(): void {
    this.#deadline?.clear();
    this.#deadline = undefined;
    this.#unsubscribe();
    this.#cancels.length = 0;
  }

  cancel(failure: WebServiceError): void {
    this.#failure ??= failure;
    this.#reject?.(this.#failure);
    const cancels = this.#cancels.splice(0);
    this.stop();
    for (const cancel of cancels) cancel();
  }
}
