// `Omit<Invoice, "id">` and its like borrow the properties of another type.
import type { ts } from "ts-morph";
import type { NamedType } from "../model.js";
import { declarationOf } from "../source/symbols.js";

/**
 * A type with no name is named after the first place that is mapped. That must not be a
 * borrowed property if its owner is published too, or a new method would rename the type.
 * One mapping shows where that happens, and a second lets those borrowers wait.
 */
export class Borrowing {
  readonly #owned = new Set<ts.Node>();
  readonly #named = new Set<ts.Node>();
  #waiting: ReadonlySet<ts.Node | undefined> = new Set();

  /** `made` has the types that were first met at `member`, whose site has `stem`. */
  note(member: ts.Symbol, stem: string, made: readonly NamedType[]): void {
    const node = declarationOf(member);
    if (!node) return;
    if (!isBorrowed(member)) this.#owned.add(node);
    else if (made.some(({ naming }) => naming.wanted === stem))
      this.#named.add(node);
  }

  /** Ends the first mapping, and says whether a second is needed. */
  settle(): boolean {
    this.#waiting = new Set(
      [...this.#named].filter((node) => this.#owned.has(node)),
    );
    return this.#waiting.size > 0;
  }

  mustWait(member: ts.Symbol): boolean {
    return isBorrowed(member) && this.#waiting.has(declarationOf(member));
  }
}

/** A mapped type's property has the declarations of the original, but none of its own. */
function isBorrowed(member: ts.Symbol): boolean {
  return member.valueDeclaration === undefined;
}
