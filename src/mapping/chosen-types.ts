// The option `types`, which chooses among the descendants of a base.
import { failUnknown } from "../documents/unknown-name.js";
import type { Type } from "../xsd/components.js";
import type { Inventory } from "./inventory.js";

export class ChosenTypes {
  readonly types = new Set<Type>();
  /** The chosen types and their ancestors. Other bases keep all their descendants. */
  readonly #narrowed = new Set<Type>();

  /** A name is that of the generated type, or else the schema's own. */
  constructor(names: readonly string[], inventory: Inventory) {
    const all = names.length > 0 ? inventory.all() : [];
    const generated = new Map(all.map((it) => [inventory.nameOf(it), it]));
    for (const name of names) {
      const exact = generated.get(name);
      const found = exact
        ? [exact]
        : all.filter((type) => type.name?.localName === name);
      if (found.length === 0)
        failUnknown("The contract", "type", name, [...generated.keys()]);
      for (const type of found) this.types.add(type);
    }
    for (const type of this.types) {
      if (type.kind === "simple") continue;
      this.#narrowed.add(type);
      for (let base = type.base; base; base = base.base)
        this.#narrowed.add(base);
    }
  }

  /** Whether a place of this type brings none of its descendants into the output. */
  narrows(base: Type): boolean {
    return this.#narrowed.has(base);
  }
}
