// The names that a user asks for, in the `rename` option and in binding files.
import { fail } from "../../documents/diagnostics.js";
import type {
  Diagnostics,
  SourceLocation,
} from "../../documents/diagnostics.js";
import type { Customization } from "../../wsdl/customizations/customization.js";

/** Maps each name that would be generated to the name that you want. */
export type Names = Readonly<Record<string, string>>;

/**
 * Other names for the generated TypeScript. The names on the wire stay as they
 * are.
 *
 * @example
 * const rename: Renames = { types: { Order: "ShopOrder" } };
 */
export interface Renames {
  /** Types, fault classes and the interfaces of port types. */
  readonly types?: Names | undefined;
  /** `<Port>` in `create<Port>Client` and its like. */
  readonly ports?: Names | undefined;
  readonly methods?: Names | undefined;
  /** By type. */
  readonly properties?: Readonly<Record<string, Names>> | undefined;
}

export interface Request {
  readonly name: string;
  /** Its path in the option, or its place in a binding file. */
  readonly source: string | SourceLocation;
}

/** A thing that has a name in TypeScript. */
export interface Slot {
  readonly name: string;
  readonly request: Request | undefined;
}

const keyOf = (kind: string, { file, line, column }: SourceLocation): string =>
  [kind, file, line, column].join("\n");

export class Requests {
  /** The sources of requests that were refused in some scope, and so in all. */
  readonly refused = new Set<Request["source"]>();
  readonly #byTarget = new Map<string, Customization>();
  readonly #unused: Set<Customization>;
  readonly #diagnostics: Diagnostics;

  constructor(all: readonly Customization[], diagnostics: Diagnostics) {
    this.#unused = new Set(all);
    this.#diagnostics = diagnostics;
    for (const it of all) this.#byTarget.set(keyOf(it.kind, it.target), it);
  }

  /** What a binding file says of the first of these places that it knows. */
  at(
    kind: Customization["kind"],
    places: readonly (SourceLocation | undefined)[],
    spell = (name: string): string => name,
  ): Request | undefined {
    const [first, ...rest] = places.flatMap(
      (place) => (place && this.#byTarget.get(keyOf(kind, place))) ?? [],
    );
    if (!first) return undefined;
    for (const it of [first, ...rest]) this.#unused.delete(it);
    return { name: spell(first.name), source: first.location };
  }

  /**
   * The new names of those slots of one scope that can have them. Slots that
   * have one name may go on sharing it.
   */
  settle<S extends Slot>(
    slots: readonly S[],
    [pattern, expected]: readonly [RegExp, string],
    isReserved: (name: string) => boolean = () => false,
  ): Map<S, string> {
    const granted = new Map<S, string>();
    for (const slot of slots) {
      const { request } = slot;
      if (!request || request.name === slot.name) continue;
      if (this.refused.has(request.source)) continue;
      if (pattern.test(request.name)) granted.set(slot, request.name);
      else this.#refuse(slot, `a name here must be ${expected}`);
    }
    // One that is refused keeps its old name, which another may have wanted.
    for (let size = -1; granted.size > 0 && size !== granted.size;) {
      size = granted.size;
      const holders = new Map<string, string>();
      for (const slot of slots)
        if (!granted.has(slot)) holders.set(slot.name, slot.name);
      for (const [slot, name] of granted) {
        const holder = holders.get(name) ?? slot.name;
        if (holder === slot.name && !isReserved(name)) {
          holders.set(name, holder);
          continue;
        }
        granted.delete(slot);
        const shared = holder !== name && holder !== slot.name;
        this.#refuse(
          slot,
          shared ? `${holder} gets that name` : "that name is taken",
        );
      }
    }
    return granted;
  }

  warnOfUnused(): void {
    for (const it of this.#unused) {
      const { kind, target, location } = it;
      const why =
        this.#byTarget.get(keyOf(kind, target)) === it
          ? `has no ${kind} of its own in TypeScript`
          : "is named again later";
      this.#diagnostics.report(
        "IGNORED_CUSTOMIZATION",
        `The element at ${target.file}:${target.line} ${why}, so this name is ignored.`,
        location,
      );
    }
  }

  /** A name that was free in a Java package need not be here, so a file only warns. */
  #refuse({ name, request }: Slot, reason: string): void {
    const { name: wanted, source } = request!;
    const message = `${name} cannot be renamed to ${JSON.stringify(wanted)}: ${reason}.`;
    if (typeof source === "string")
      fail("INVALID_RENAME", message, { hint: `Change ${source}.` });
    this.refused.add(source);
    this.#diagnostics.report("INVALID_RENAME", message, source);
  }
}

/** What the option says of `name`. */
export function requested(
  names: Names | undefined,
  name: string,
  path: string,
): Request | undefined {
  return names && Object.hasOwn(names, name)
    ? { name: names[name]!, source: `rename.${path}.${name}` }
    : undefined;
}
