import { background } from "./locks.js";
import type { StateStore } from "./store.js";

const BATCH = 100;

/** Looks, from time to time, for the instances whose time-out has passed. */
export class Sweeper {
  readonly #due: () => Promise<string[]>;
  readonly #expire: (id: string) => Promise<boolean>;
  readonly #report: (error: unknown) => void;
  readonly #intervalMs: number;
  #timer: ReturnType<typeof setInterval> | undefined;
  #sweeping: Promise<void> | undefined;
  #failing = false;

  /** `expire` tells whether the instance could be dealt with. */
  constructor(
    store: StateStore,
    space: string,
    timeoutMs: number,
    expire: (id: string) => Promise<boolean>,
    report: (error: unknown) => void,
  ) {
    this.#due = () => store.due(space, BATCH);
    this.#expire = expire;
    this.#report = report;
    this.#intervalMs = Math.min(Math.max(timeoutMs / 4, 10), 1000);
  }

  start(): void {
    this.#timer ??= background(
      setInterval(() => {
        this.#sweeping ??= this.#sweep().finally(
          () => (this.#sweeping = undefined),
        );
      }, this.#intervalMs),
    );
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    this.#timer = undefined;
    await this.#sweeping;
  }

  async #sweep(): Promise<void> {
    try {
      for (let more = true; more && this.#timer;) {
        const ids = await this.#due();
        let progress = false;
        for (const id of ids)
          if (this.#timer && (await this.#expire(id))) progress = true;
        more = progress && ids.length === BATCH;
        // A long sweep must leave room for calls.
        if (more) await new Promise((resolve) => setTimeout(resolve));
      }
      this.#failing = false;
    } catch (error) {
      // The error is reported once for each outage of the store.
      if (!this.#failing) this.#report(error);
      this.#failing = true;
    }
  }
}
