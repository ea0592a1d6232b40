import type { Element } from "@xmldom/xmldom";
import { attributeNode, locate, token } from "../documents/dom.js";
import { ATTRIBUTES } from "./attributes.js";
import type { Builder } from "./builder.js";
import { anyContent } from "./builtin-types.js";
import type { ModelGroup, Particle } from "./components.js";
import type { Scope } from "./definitions.js";
import { readElementUse } from "./elements.js";
import { componentOf, documentationOf } from "./syntax.js";
import { readWildcard } from "./wildcards.js";

export const COMPOSITORS = ["sequence", "choice", "all"];
export const PARTICLES = [...COMPOSITORS, "group", "element", "any"];

/** `undefined` for one that cannot occur. */
export function readParticle(
  builder: Builder,
  node: Element,
  scope: Scope,
): Particle | undefined {
  const { min, max } = readOccurs(builder, node);
  if (max === 0) return undefined;
  switch (node.localName) {
    case "element": {
      const term = readElementUse(builder, node, scope);
      if (!term?.global) return term && { min, max, term };
      return { min, max, term, ...componentOf(node) };
    }
    case "any":
      return { min, max, term: readWildcard(node, scope) };
    case "group": {
      const term = referencedGroup(builder, node, scope);
      return term ? { min, max, term, location: locate(node) } : anyContent;
    }
    default: {
      const read = (): ModelGroup => readModelGroup(builder, node, scope);
      return { min, max, term: builder.nested(node, read) };
    }
  }
}

export function sequenceOf(particles: readonly Particle[]): Particle {
  return { min: 1, max: 1, term: { kind: "sequence", particles } };
}

export function isEmpty({ term }: Particle): boolean {
  return "particles" in term && term.particles.length === 0;
}

function readModelGroup(
  builder: Builder,
  node: Element,
  scope: Scope,
): ModelGroup {
  const particles = builder
    .children(node, [...PARTICLES, ...(isTypeContent(node) ? ATTRIBUTES : [])])
    .filter(({ localName }) => PARTICLES.includes(localName!))
    .flatMap((child) => readParticle(builder, child, scope) ?? []);
  // Nothing satisfies an empty choice, but its author meant "nothing".
  const kind = particles.length > 0 ? node.localName : "sequence";
  return { kind: kind as ModelGroup["kind"], ...componentOf(node), particles };
}

/** The type picks up the attributes that strayed into such a group. */
function isTypeContent({ parentNode }: Element): boolean {
  return /^(complexType|extension|restriction)$/.test(parentNode!.localName!);
}

function referencedGroup(
  builder: Builder,
  node: Element,
  scope: Scope,
): ModelGroup | undefined {
  const consequence = "any elements are taken";
  const definition = builder.referencedGroup("group", node, scope, consequence);
  if (!definition) return undefined;
  return builder.once(definition, (): ModelGroup => {
    const [content] = builder.children(definition.node, COMPOSITORS);
    const group: ModelGroup = content
      ? readModelGroup(builder, content, definition.scope)
      : { kind: "sequence", particles: [] };
    const current = builder.resolver.definition("group", definition.name);
    return {
      ...group,
      name: definition === current ? definition.name : undefined,
      documentation: documentationOf(definition.node) ?? group.documentation,
    };
  });
}

function readOccurs(
  builder: Builder,
  node: Element,
): { min: number; max: number } {
  const count = (name: string, fallback: number): number | undefined => {
    const text = token(node, name);
    if (text === undefined) return undefined;
    if (/^\+?\d+$/.test(text)) return Number(text);
    if (fallback === Infinity && /^(unbounded|\*)$/.test(text)) return Infinity;
    const meaning = fallback === Infinity ? "unbounded" : fallback;
    const message = `${name}="${text}" is not a count; it is read as ${meaning}.`;
    builder.warn("INVALID_ATTRIBUTE", message, attributeNode(node, name));
    return fallback;
  };
  const min = count("minOccurs", 0) ?? 1;
  const max = count("maxOccurs", Infinity) ?? 1;
  if (max === 0 || min <= max) return { min, max };
  const message = `minOccurs is above maxOccurs, so at least ${min} are taken.`;
  builder.warn("INVALID_ATTRIBUTE", message, attributeNode(node, "minOccurs"));
  return { min, max: Infinity };
}
