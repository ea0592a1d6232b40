// All references to a group or union share one component, but code and values
// spell each of them out. So a few definitions that each name the one before
// twice stand for millions of members, and are refused before anything walks them.
import { LimitError } from "../documents/limits.js";
import type { DocumentLimits } from "../documents/limits.js";
import { formatName } from "../runtime/xml/names.js";
import type { Particle, Type } from "./components.js";

type Part = Type | Particle["term"];

interface Measure {
  /** The part, and all that is spelled out within it. */
  readonly size: number;
  readonly depth: number;
}

/** A whole contract may repeat this many times what one type may. */
const CONTRACT_FACTOR = 20;

/** What is spelled out within a part. An element's type is only named. */
function partsOf(part: Part): readonly Part[] {
  switch (part.kind) {
    case "element":
    case "any":
      return [];
    case "complex":
      return [
        ...(part.derivedBy === "extension" && part.base ? [part.base] : []),
        ...(part.particle ? [part.particle.term] : []),
      ];
    case "simple": {
      const { derivation } = part;
      if (derivation.by === "builtin") return [];
      if (derivation.by === "union") return derivation.members;
      return [derivation.by === "list" ? derivation.item : derivation.base];
    }
    default:
      return part.particles.map(({ term }) => term);
  }
}

/** Throws a `LimitError` for types that are too deep, or repeat too much. */
export function checkExpansion(
  types: Iterable<Type>,
  limits: DocumentLimits,
): void {
  const measures = new Map<Part, Measure>();
  function measure(part: Part, level = 0): Measure {
    let known = measures.get(part);
    if (level + (known?.depth ?? 0) > limits.maxDepth) {
      const what = "The chain of definitions that build on one another";
      throw new LimitError(what, limits, "maxDepth", part.location);
    }
    if (known) return known;
    let size = 1 + (part.kind === "element" ? part.substitutes.length : 0);
    let depth = 0;
    for (const inner of partsOf(part)) {
      const measured = measure(inner, level + 1);
      size += measured.size;
      depth = Math.max(depth, measured.depth + 1);
    }
    measures.set(part, (known = { size, depth }));
    return known;
  }

  let total = 0;
  for (const type of types) {
    measure(type);
    // A part's first use costs no more than its text, so only further uses count.
    let repeated = 0;
    const seen = new Set<Part>([type]);
    for (const part of seen) {
      for (const inner of partsOf(part)) {
        if (seen.has(inner)) repeated += measure(inner).size - 1;
        else seen.add(inner);
      }
    }
    total += repeated;
    const subject = type.name ? formatName(type.name) : "this type";
    const what =
      repeated > limits.maxRepeatedMembers
        ? `The number of members that ${subject} repeats, by using a group or union more than once,`
        : total / CONTRACT_FACTOR > limits.maxRepeatedMembers &&
          `Even a ${CONTRACT_FACTOR}th of the members that the contract's types repeat, by using a group or union more than once,`;
    if (what)
      throw new LimitError(what, limits, "maxRepeatedMembers", type.location);
  }
}
