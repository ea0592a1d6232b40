import { formatName } from "../runtime/xml/names.js";
import type { Builder, Mutable } from "./builder.js";
import type { Element, Type } from "./components.js";
import type { Definition } from "./definitions.js";
import { headsOf } from "./elements.js";
import { blockOf } from "./syntax.js";

/** Gives each head its `substitutes`. */
export function linkSubstitutes(
  builder: Builder,
  elements: readonly Definition[],
): void {
  const { resolver } = builder;
  const members = new Map<Definition, Element[]>();
  for (const definition of elements) {
    const heads = new Set([definition]);
    for (const step of heads) {
      for (const name of headsOf(builder, step)) {
        const head = resolver.definition("element", name)!;
        if (head === definition) {
          const message = `The element ${formatName(name)} is defined in terms of itself; the circle is cut.`;
          builder.warn("CIRCULAR_DEFINITION", message, head.node);
        }
        heads.add(head);
      }
    }
    heads.delete(definition);
    const member = heads.size > 0 && builder.element(definition.name);
    if (!member || member.abstract) continue;
    for (const head of heads) {
      if (!members.get(head)?.push(member)) members.set(head, [member]);
    }
  }

  for (const [definition, candidates] of members) {
    const head: Mutable<Element> = builder.finish(
      builder.element(definition.name)!,
    );
    const { name, kind } = head.type;
    const type =
      name && kind === "complex" && resolver.definition("type", name);
    const blocked = new Set([
      ...blockOf(definition.node, definition.scope.root),
      ...(type
        ? blockOf(type.node, type.scope.root).filter(
            (way) => way !== "substitution",
          )
        : []),
    ]);
    if (blocked.has("substitution")) continue;
    head.substitutes = candidates
      .filter((member) => !derivesBy(member.type, head.type, blocked))
      .filter((member) => !member.substitutes.includes(head))
      .sort((a, b) => (formatName(a.name) < formatName(b.name) ? -1 : 1));
  }
}

/** Whether a step on the way from `ancestor` to `type` is one of `methods`. */
function derivesBy(
  type: Type,
  ancestor: Type,
  methods: ReadonlySet<string>,
): boolean {
  let step: Type | undefined = type;
  while (step && step !== ancestor) {
    if (step.kind === "simple") return methods.has("restriction");
    if (methods.has(step.derivedBy)) return true;
    step = step.base ?? step.value;
  }
  return false;
}
