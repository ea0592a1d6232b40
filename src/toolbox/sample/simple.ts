import type { SchemaDescriptor } from "../../runtime/binding/descriptors.js";
import type { SimpleBinding, TypeTable } from "../../runtime/binding/plan.js";
import { sameValue } from "../../runtime/binding/simple/simple-type.js";
import { literalValue, Trial } from "../../runtime/binding/simple/trial.js";
import { formatName } from "../../runtime/xml/names.js";
import { flattenSimpleType } from "../../runtime/binding/simple/flatten.js";
import { candidates } from "./candidates.js";
import type { Wish } from "./candidates.js";

export interface SimpleSample {
  readonly value: unknown;
  /** As a schema would write it, so a QName is `{namespace}local`. */
  readonly text: string;
  /** False where no guess met all the facets, which may contradict each other. */
  readonly valid: boolean;
}

/** Samples of the simple types of one schema. */
export class SimpleSampler {
  readonly #types: SchemaDescriptor["types"];
  readonly #table: TypeTable;
  readonly #hasValue = new Map<string, boolean>();

  constructor(types: SchemaDescriptor["types"], table: TypeTable) {
    this.#types = types;
    this.#table = table;
  }

  /** The built-in that a type, or each item of a list, derives from. */
  builtin(key: string): string | undefined {
    const { builtin, item } = flattenSimpleType(this.#types, key);
    return item ? this.builtin(item) : builtin;
  }

  /** Whether a valid sample can be found. */
  hasValue(key: string): boolean {
    let known = this.#hasValue.get(key);
    if (known === undefined) {
      known = this.sample(key, { word: "text", serial: 0 }).valid;
      this.#hasValue.set(key, known);
    }
    return known;
  }

  /** The first guess that `allowed` takes and that survives being sent. */
  sample(
    key: string,
    wish: Wish,
    allowed: (value: unknown) => boolean = () => true,
  ): SimpleSample {
    const { simple } = this.#table.byKey(key) as SimpleBinding;
    const guesses = candidates(
      flattenSimpleType(this.#types, key),
      wish,
      (other, serial) => this.sample(other, { ...wish, serial }).text,
    );
    let fallback: SimpleSample | undefined;
    for (const guess of guesses) {
      const value = literalValue(simple, guess);
      if (value === undefined) continue;
      const text = new Trial(true).format(simple, value, {
        qualify: formatName,
      });
      // A pattern may make the writer respell a decimal, and a sample should read back as it is.
      const sent = text === undefined ? undefined : literalValue(simple, text);
      if (text !== undefined && sameValue(simple, value, sent) && allowed(sent))
        return { value: sent, text, valid: true };
      fallback ??= { value, text: guess, valid: false };
    }
    return fallback ?? { value: "", text: "", valid: false };
  }
}
