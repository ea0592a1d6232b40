import { collectBytes } from "../../core/bytes.js";
import { DataHandler, rememberBytes } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";
import { costOf, MEMORY_BYTES } from "./spool.js";
import type { Queue } from "./spool.js";

export const UNTYPED = "application/octet-stream";

/** Whether this is the data of a part whose headers are yet to come, so that its labels are guesses. */
export function awaitsHeaders(data: DataHandler): boolean {
  return !!Object.getOwnPropertyDescriptor(data, "contentType")?.get;
}

type Label = "contentType" | "name";

/** What the parts of one message share. */
export interface PartOwner {
  /** The cost of the chunks that are kept for a second reading. */
  keptBytes: number;
  /**
   * Gives a part's next chunk, or nothing at its end. A part may have only one
   * call pending.
   */
  take(part: Part): Promise<Uint8Array | undefined>;
}

/** One received attachment, from the first reference to it. */
export class Part {
  readonly contentId: string;
  readonly data: DataHandler;
  readonly queue: Queue = [];
  arrived = false;
  ended = false;
  /** Whether a reader is waiting for the part's next chunk. */
  awaited = false;
  size = 0;
  readonly #owner: PartOwner;
  /**
   * The chunks that were read, kept for a second reading while they are small.
   */
  #kept: Uint8Array[] | undefined = [];
  #taken = 0;
  #expectedType = UNTYPED;
  /**
   * The content type and name that were given out before the part's headers
   * arrived.
   */
  readonly #guesses = new Map<Label, string | undefined>();
  #taking: Promise<Uint8Array | undefined> | undefined;

  constructor(contentId: string, owner: PartOwner) {
    this.contentId = contentId;
    this.#owner = owner;
    const data = (this.data = DataHandler.from(() => this.#read()));
    // All references share this handler, and so one copy of its bytes.
    let whole: Promise<Uint8Array> | undefined;
    Object.defineProperty(data, "bytes", {
      value: () =>
        (whole ??= collectBytes(data.stream()).then((it) =>
          rememberBytes(data, it),
        )),
    });
  }

  /** The data of a part that has not arrived. Its type and name are guesses till then. */
  expect(contentType: string | undefined): DataHandler {
    const { data } = this;
    if (contentType && this.#expectedType === UNTYPED)
      this.#expectedType = contentType;
    for (const label of ["contentType", "name"] as const)
      Object.defineProperty(data, label, {
        get: () => {
          const guess = label === "name" ? undefined : this.#expectedType;
          this.#guesses.set(label, guess);
          return guess;
        },
      });
    return data;
  }

  /**
   * Takes the part's real type and name, and tells which of them was guessed
   * wrong earlier, if any.
   */
  arrive(
    type: string | undefined,
    name: string | undefined,
  ): Label | undefined {
    const { data } = this;
    const contentType = type && type !== UNTYPED ? type : this.#expectedType;
    this.arrived = true;
    Object.defineProperties(data, {
      contentType: { value: contentType, writable: true },
      name: { value: name, writable: true },
    });
    return [...this.#guesses].find(([it, guess]) => data[it] !== guess)?.[0];
  }

  async *#read(): AsyncGenerator<Uint8Array> {
    for (let index = 0; ; index++) {
      if (index < this.#taken && !this.#kept)
        throw new WebServiceError(
          "MESSAGE_CONSUMED",
          `The attachment ${JSON.stringify(this.contentId)} was already read, and was too large to keep. To read it twice, call bytes() first or save it.`,
        );
      const chunk =
        this.#kept?.[index] ?? (await (this.#taking ??= this.#take()));
      if (!chunk) return;
      yield chunk;
    }
  }

  /** A failure stays in `#taking`, so that later readers fail too. */
  async #take(): Promise<Uint8Array | undefined> {
    const owner = this.#owner;
    const chunk = await owner.take(this);
    this.#taking = undefined;
    if (!chunk) return undefined;
    this.#taken++;
    if (
      this.#kept?.push(chunk) &&
      (owner.keptBytes += costOf(chunk)) > MEMORY_BYTES
    ) {
      for (const it of this.#kept) owner.keptBytes -= costOf(it);
      this.#kept = undefined;
    }
    return chunk;
  }
}
