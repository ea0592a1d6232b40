// Why the items of a stream wait for the end of their XML, and how the user learns of it.
import type { Warning } from "../../core/errors.js";
import { exceeds } from "../../core/limits.js";

/** Thrown within an item that cannot be read until its XML is whole. */
export class MustWait {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** The reason for items that only a reader of the whole can place. */
export const UNCLEAR_ITEM = "an element's name does not make it one item";

/** Tells the user, once, that a stream holds its items in memory. */
export class Waiting {
  /** The array's path, as errors spell it. */
  readonly path: string;
  readonly #warn: (warning: Warning) => void;
  #reason: string | undefined;

  constructor(path: readonly string[], warn: (warning: Warning) => void) {
    this.path = path.join(".");
    this.#warn = warn;
  }

  /** Warns of the first reason that it is given. */
  because(reason: string | undefined): void {
    if (this.#reason || !reason) return;
    this.#reason = reason;
    const message = `is held in memory until all has arrived, because ${reason}`;
    this.#warn({ code: "NOT_STREAMED", path: this.path, message });
  }

  /** Adds the reason to an error about the XML's size, which streaming would have avoided. */
  explain(error: unknown): unknown {
    if (this.#reason && exceeds(error, "maxXmlBytes"))
      (error as Error).message += ` It is read whole because ${this.#reason}.`;
    return error;
  }
}
