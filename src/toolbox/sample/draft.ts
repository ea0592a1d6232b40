import { WebServiceError } from "../../runtime/core/errors.js";
import { maxHeight } from "./heights.js";
import type { Heights } from "./heights.js";
import type { SimpleSampler } from "./simple.js";
import type { Wildcards } from "./wildcards.js";

/** What all the drafts for one schema share. */
export interface Sources {
  readonly simple: SimpleSampler;
  readonly heights: Heights;
  readonly wildcards: Wildcards;
}

export interface DraftOptions {
  /** Levels of objects that get their optional content. */
  readonly depth: number;
  /** Past this many values, nothing optional is added. */
  readonly maxValues: number;
  readonly variant: number;
  /** The ID that each IDREF names. Without one, optional IDREFs are left out. */
  readonly target?: unknown;
  /** Adds an optional ID, for a required IDREF to name. */
  readonly needsId?: boolean;
}

/** Required values that may come on top of `maxValues`. */
const maxRequired = 100_000;

export function noSample(reason: string): WebServiceError {
  const message = `No sample can be made: ${reason}.`;
  return new WebServiceError("INVALID_VALUE", message);
}

/** The state of one attempt at a sample. */
export class Draft {
  readonly sources: Sources;
  readonly options: DraftOptions;
  readonly ids = new Set<unknown>();
  /** Where it holds a value that is not valid, and why. */
  readonly flaws = new Set<string>();
  /** Whether it met an IDREF, and whether it sent one. */
  references: "none" | "left out" | "sent" = "none";
  /** More depth would have added something. */
  cut = false;
  /** Open objects and arrays. */
  level = 0;
  #size = 0;
  readonly #turns = new Map<unknown, number>();

  constructor(sources: Sources, options: DraftOptions) {
    this.sources = sources;
    this.options = options;
  }

  get isFull(): boolean {
    return this.#size >= this.options.maxValues;
  }

  /** Counts one more value, and ends a sample that would never end. */
  count(name: string): void {
    const { maxValues, depth } = this.options;
    const reason =
      ++this.#size > maxValues + maxRequired
        ? `the contract requires more than ${maxRequired} values`
        : this.level > depth + maxHeight &&
          "the contract requires content without end";
    if (reason) throw noSample(`at ${name}, ${reason}`);
  }

  /** Whether optional content is added here. */
  isGenerous(): boolean {
    if (this.level <= this.options.depth) return !this.isFull;
    this.cut = true;
    return false;
  }

  /** Goes up by one each time, so that repeats of a thing differ. */
  turn(subject: unknown): number {
    const turn = this.#turns.get(subject) ?? this.options.variant;
    this.#turns.set(subject, turn + 1);
    return turn;
  }

  /** Each option that has a value in turn; where space is short, the lowest. */
  choose<T>(
    subject: unknown,
    options: readonly T[],
    height: (option: T) => number,
  ): T | undefined {
    if (options.length < 2) return options[0];
    const heights = options.map(height);
    const lowest = Math.min(...heights);
    const highest = this.isGenerous() ? Math.max(maxHeight, lowest) : lowest;
    const eligible = options.filter((_, index) => heights[index]! <= highest);
    return eligible[this.turn(subject) % eligible.length];
  }
}
