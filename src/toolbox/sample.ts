import type {
  BodyDescriptor,
  ElementDescriptor,
  SchemaDescriptor,
} from "../runtime/binding/descriptors.js";
import type { Slot } from "../runtime/binding/plan.js";
import { DescriptorTable } from "../runtime/binding/type-table.js";
import type { SchemaSet } from "../xsd/components.js";
import { Draft, noSample } from "./sample/draft.js";
import type { DraftOptions, Sources } from "./sample/draft.js";
import { Heights } from "./sample/heights.js";
import { SimpleSampler } from "./sample/simple.js";
import { sampleValue } from "./sample/structures.js";
import { Wildcards } from "./sample/wildcards.js";
import { bodySlot } from "../runtime/binding/json/mapping.js";
import { describingParts } from "./support.js";

export interface SampleOptions {
  /** Adds optional content. By default a sample has only what is required. */
  readonly full?: boolean | undefined;
  /** Levels of objects whose optional content a full sample has. Default 6. */
  readonly maxDepth?: number | undefined;
  /** A full sample goes less deep rather than pass this. Default 2,000. */
  readonly maxValues?: number | undefined;
  /** Another number gives other branches, subtypes and values. Default 0. */
  readonly variant?: number | undefined;
  /** Takes each required value that breaks its facets, which else is an error. */
  readonly onInvalid?: ((reason: string) => void) | undefined;
}

/** Makes valid values for a schema's types: the same ones each time. */
export class SampleBuilder {
  readonly #table: DescriptorTable;
  readonly #sources: Sources;

  /**
   * Only `components` tell what a wildcard accepts. Without them an optional
   * wildcard stays empty, and a required one is taken to be lax.
   */
  constructor(schema: SchemaDescriptor, components?: SchemaSet) {
    this.#table = new DescriptorTable(schema, describingParts);
    this.#sources = {
      simple: new SimpleSampler(schema.types, this.#table),
      heights: new Heights(this.#table),
      wildcards: new Wildcards(components),
    };
  }

  /** `key` is one of the schema's, or a built-in such as `xs:int`. */
  type(key: string, options?: SampleOptions): unknown {
    return this.element({ element: "value", type: key }, options);
  }

  /** One occurrence of the element. */
  element(descriptor: ElementDescriptor, options?: SampleOptions): unknown {
    return this.#sample(this.#table.elementSlot(descriptor), options);
  }

  body(descriptor: BodyDescriptor, options?: SampleOptions): unknown {
    return this.#sample(bodySlot(this.#table, descriptor), options);
  }

  #sample(slot: Slot, options: SampleOptions = {}): unknown {
    const { full, maxDepth = 6, maxValues = 2000, variant = 0 } = options;
    const deepest = full ? maxDepth : 0;
    const attempt = (depth: number): Attempt =>
      this.#linked(slot, { depth, maxValues, variant });

    // Level by level, so that early properties cannot use up all the room.
    let best = attempt(Math.min(deepest, 1));
    for (let depth = 2; depth <= deepest && best.draft.cut; depth++) {
      const next = attempt(depth);
      if (next.draft.isFull) break;
      best = next;
    }
    for (const reason of best.draft.flaws) {
      if (!options.onInvalid) throw noSample(reason);
      options.onInvalid(reason);
    }
    return best.value;
  }

  /** An IDREF may come before its ID, so one attempt finds the ID for the next. */
  #linked(slot: Slot, options: DraftOptions): Attempt {
    const attempt = (): Attempt => {
      const draft = new Draft(this.#sources, options);
      return { draft, value: sampleValue(slot, draft) };
    };
    let result = attempt();
    if (result.draft.references === "sent" && result.draft.ids.size === 0) {
      options = { ...options, needsId: true };
      result = attempt();
    }
    const [target] = result.draft.ids;
    if (result.draft.references === "none" || target === undefined)
      return result;
    options = { ...options, target };
    return attempt();
  }
}

interface Attempt {
  readonly draft: Draft;
  readonly value: unknown;
}
