/** The largest XML that is repaired. The second pass holds several copies of it. */
export const MAX_REPAIRED_BYTES: number = 32 * 2 ** 20;
/** A document with more flaws than this is not nearly well-formed. */
const MAX_REPAIRS = 100_000;

/** Ends a repair, because the reply has no certain meaning. The first pass's error then stands. */
export function giveUp(): never {
  throw new Error("The reply cannot be repaired.");
}

/** The flaws that were repaired in one reply. */
export class Repairs {
  /** Each kind of flaw, as a phrase that can follow "The reply has". */
  readonly flaws: Set<string> = new Set();
  #count = 0;

  add(flaw: string): void {
    if (++this.#count > MAX_REPAIRS) giveUp();
    this.flaws.add(flaw);
  }
}
