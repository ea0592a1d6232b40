// Elements for wildcards. Descriptors do not say which wildcards are strict, or
// which elements are declared, so this reads the schema's components.
import type {
  NamespaceConstraint,
  TypeDescriptor,
} from "../../runtime/binding/descriptors.js";
import { admits } from "../../runtime/binding/shape.js";
import { DescriptorTable } from "../../runtime/binding/type-table.js";
import type { XmlElement, XmlNode } from "../../runtime/xml/element.js";
import type {
  Element,
  Particle,
  SchemaSet,
  SimpleType,
  Type,
} from "../../xsd/components.js";
import { SimpleSampler } from "./simple.js";
import { describingParts } from "../support.js";

/** An element that takes more steps than this to fill is passed over as too large. */
const MAX_STEPS = 1000;

export class Wildcards {
  readonly #schemas: SchemaSet | undefined;
  #strict: Set<string> | undefined;
  /** For each depth, the global elements that were tried. */
  readonly #trees: Map<Element, XmlElement | undefined>[] = [];
  #steps = 0;
  readonly #types: Record<string, TypeDescriptor> = {};
  readonly #keys = new Map<SimpleType, string>();
  readonly #simple = new SimpleSampler(
    this.#types,
    new DescriptorTable(
      { namespaces: {}, types: this.#types },
      describingParts,
    ),
  );

  constructor(schemas: SchemaSet | undefined) {
    this.#schemas = schemas;
  }

  /**
   * An element that is surely valid, if there is one. It has none of the
   * `taken` names, which would be read back as the wildcard's siblings.
   */
  valid(
    namespaces: NamespaceConstraint,
    taken: { has(localName: string): boolean },
  ): XmlElement | undefined {
    if (!this.#schemas) return undefined;
    this.#strict ??= strictConstraints(this.#schemas);
    if (!this.#strict.has(JSON.stringify(namespaces)))
      return madeUp(namespaces);
    // The simplest first.
    for (let depth = 0; depth < 4; depth++) {
      for (const element of this.#schemas.elements) {
        const { namespace, localName } = element.name;
        if (!admits(namespaces, namespace) || taken.has(localName)) continue;
        const trees = (this.#trees[depth] ??= new Map());
        this.#steps = 0;
        if (!trees.has(element))
          trees.set(element, this.#element(element, depth));
        const tree = trees.get(element);
        if (tree) return tree;
      }
    }
    return undefined;
  }

  #element(element: Element, depth: number): XmlElement | undefined {
    const { type, name, fixed } = element;
    if (element.abstract) return undefined;
    const complex = type.kind === "complex" ? type : undefined;
    const simple = type.kind === "simple" ? type : type.value;
    if (complex?.abstract) return undefined;
    const tree: XmlElement = { ...name, attributes: [], children: [] };
    for (const attribute of complex?.attributes ?? []) {
      if (!attribute.required) continue;
      const value = this.#text(attribute.type, attribute.fixed);
      if (value === undefined) return undefined;
      tree.attributes.push({ ...attribute.name, value });
    }
    if (simple) {
      const text = this.#text(simple, fixed);
      return text === undefined
        ? text
        : { ...tree, children: text ? [text] : [] };
    }
    for (
      let level = complex;
      level;
      level = level.derivedBy === "extension" ? level.base : undefined
    ) {
      const children = level.particle
        ? this.#particle(level.particle, depth)
        : [];
      if (!children) return undefined;
      tree.children.unshift(...children);
    }
    return tree;
  }

  #particle({ min, term }: Particle, depth: number): XmlNode[] | undefined {
    if (min === 0) return [];
    if (++this.#steps > MAX_STEPS) return undefined;
    if (min > 1 || term.kind === "any") return undefined;
    if (term.kind === "element") {
      const tree = depth > 0 ? this.#element(term, depth - 1) : undefined;
      return tree && [tree];
    }
    const parts = term.particles.map((part) => this.#particle(part, depth));
    if (term.kind === "choice") return parts.find((part) => part);
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }

  #text(type: SimpleType, fixed: string | undefined): string | undefined {
    const key = this.#key(type);
    // These depend on the rest of the document.
    if (/^(?:ID|ENTITY|NOTATION|QName)/.test(this.#simple.builtin(key) ?? ""))
      return undefined;
    const { text, valid } = this.#simple.sample(key, {
      word: "text",
      serial: 0,
    });
    return fixed ?? (valid ? text : undefined);
  }

  #key(type: SimpleType): string {
    const { derivation } = type;
    if (derivation.by === "builtin") return `xs:${type.name?.localName}`;
    let key = this.#keys.get(type);
    if (!key) {
      this.#keys.set(type, (key = `T${this.#keys.size}`));
      this.#types[key] =
        derivation.by === "list"
          ? { list: this.#key(derivation.item) }
          : derivation.by === "union"
            ? { union: derivation.members.map((member) => this.#key(member)) }
            : { restricts: this.#key(derivation.base), ...derivation.facets };
    }
    return key;
  }
}

/** Valid for a lax wildcard, or one that skips. */
export function madeUp(namespaces: NamespaceConstraint): XmlElement {
  const listed =
    namespaces !== "*" && "only" in namespaces ? namespaces.only : [];
  const namespace =
    [...listed, "urn:example"].find((each) => admits(namespaces, each)) ??
    "urn:example:other";
  return {
    namespace,
    localName: "sampleExtension",
    attributes: [],
    children: ["text"],
  };
}

/** Wildcards that admit the same namespaces as a strict one are taken as strict. */
function strictConstraints(schemas: SchemaSet): Set<string> {
  const strict = new Set<string>();
  // A Set's iteration reaches what is added on the way.
  const parts = new Set<Type | Particle["term"] | undefined>([
    ...schemas.types,
    ...schemas.elements,
  ]);
  for (const part of parts) {
    if (!part || part.kind === "simple") continue;
    if (part.kind === "element") parts.add(part.type);
    else if (part.kind === "complex")
      parts.add(part.base).add(part.particle?.term);
    else if (part.kind !== "any")
      for (const { term } of part.particles) parts.add(term);
    else if (part.processContents === "strict")
      strict.add(JSON.stringify(part.namespaces));
  }
  return strict;
}
