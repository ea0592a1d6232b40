import { SOAP_ENC_NS, XSD_NS } from "../runtime/xml/names.js";
import type {
  ComplexType,
  Element,
  ModelGroup,
  SimpleType,
  Type,
} from "../xsd/components.js";
import { compareNames, compareText, pascalCase } from "./names.js";
import type { Claim, NameAllocator } from "./names.js";

/** The key of a type that the runtime knows without a descriptor. */
export function builtinKey(type: Type): string | undefined {
  const { name } = type;
  if (name?.namespace === XSD_NS && !type.location)
    return `xs:${name.localName}`;
  if (name?.namespace === SOAP_ENC_NS && type.kind === "simple")
    return `soapenc:${name.localName}`;
  return undefined;
}

export function isAnyType(type: Type): boolean {
  return type.kind === "complex" && builtinKey(type) !== undefined;
}

/** A type that another refers to, and what to call it if it is anonymous. */
interface Mention {
  readonly type: Type;
  readonly role: string;
  /** A named group stands in for the types that use it. */
  readonly owner?: string | undefined;
  /** It is the type of an element or an item, not a base. */
  readonly slot?: true;
}

/**
 * Every type of a contract, with its name and its descendants. It takes in the
 * whole contract, so that generating a part of it changes no name.
 */
export class Inventory {
  readonly #names: Map<Type, string>;
  readonly #derived = new Map<Type, ComplexType[]>();
  readonly #children = new Map<Type, ComplexType[]>();
  readonly #slots: Set<Type>;
  readonly #extendedAnonymously = new Set<Type>();

  constructor(
    globals: readonly (Type | Element)[],
    parts: readonly (Type | Element)[],
    allocator: NameAllocator,
  ) {
    const { mentions, claims } = survey([...globals, ...parts]);
    this.#slots = new Set(
      parts.map((p) => (p.kind === "element" ? p.type : p)),
    );
    this.#names = allocator.settle(claims);

    const queue = [...this.#names].sort((a, b) => compareText(a[1], b[1]));
    for (const [type, name] of queue) {
      for (const mention of mentions.get(type) ?? []) {
        if (mention.slot) this.#slots.add(mention.type);
        if (this.#names.has(mention.type) || builtinKey(mention.type)) continue;
        const wanted = (mention.owner ?? name) + pascalCase(mention.role);
        const given = allocator.takeOr(wanted, "Type");
        this.#names.set(mention.type, given);
        queue.push([mention.type, given]);
      }
      if (type.kind === "complex" && type.base) {
        const siblings = this.#derived.get(type.base) ?? [];
        this.#derived.set(type.base, siblings);
        siblings.push(type);
      }
      if (type.kind === "complex" && type.base && !type.name)
        this.#extendedAnonymously.add(type.base);
      // Only a type with a name can be told of by xsi:type.
      if (type.kind === "complex" && type.base && type.name && !type.array) {
        const siblings = this.#children.get(type.base) ?? [];
        this.#children.set(type.base, siblings);
        siblings.push(type);
      }
    }
  }

  /** Its TypeScript name, which is also its key in the tables. */
  nameOf(type: Type): string {
    const name = this.#names.get(type) ?? builtinKey(type);
    if (name === undefined) throw new Error("A type was missed by the survey");
    return name;
  }

  rename(type: Type, name: string): void {
    this.#names.set(type, name);
  }

  /** In the order of their names. */
  all(): Type[] {
    return [...this.#names]
      .sort((a, b) => compareText(a[1], b[1]))
      .map(([type]) => type);
  }

  descendantsOf(type: Type): ComplexType[] {
    return (this.#children.get(type) ?? []).flatMap((child) => [
      child,
      ...this.descendantsOf(child),
    ]);
  }

  /** Whether anything derives from it, an anonymous type included. */
  isExtended(type: Type): boolean {
    return this.#derived.has(type);
  }

  /** The types whose base it is, anonymous ones included. */
  derivedFrom(type: Type): readonly ComplexType[] {
    return this.#derived.get(type) ?? [];
  }

  isExtendedAnonymously(type: Type): boolean {
    return this.#extendedAnonymously.has(type);
  }

  /** Whether a message part or some type's element is declared with it. */
  isSlot(type: Type): boolean {
    return this.#slots.has(type);
  }
}

function survey(roots: readonly (Type | Element)[]): {
  mentions: Map<Type, Mention[]>;
  claims: Claim<Type>[];
} {
  const mentions = new Map<Type, Mention[]>();
  const claims: Claim<Type>[] = [];
  const elements = new Set<Element>();
  const types = new Set<Type>();
  const addElement = (element: Element) => {
    if (element.global) elements.add(element);
    types.add(element.type);
  };
  for (const root of roots) {
    if (root.kind === "element") addElement(root);
    else types.add(root);
  }
  // A Set's loop also visits what is added on the way.
  for (const type of types) {
    if (builtinKey(type)) continue;
    if (type.name) claims.push({ owner: type, name: type.name, kind: "Type" });
    const found =
      type.kind === "simple"
        ? simpleMentions(type)
        : complexMentions(type, addElement);
    mentions.set(type, found);
    for (const mention of found) types.add(mention.type);
  }
  // A substitute may share its head's anonymous type; the head names it.
  const claimed = new Set<Type>();
  const headsFirst = [...elements].sort(
    (a, b) =>
      b.substitutes.length - a.substitutes.length ||
      compareNames(a.name, b.name),
  );
  for (const { type, name } of headsFirst) {
    if (type.name || claimed.has(type)) continue;
    claimed.add(type);
    claims.push({ owner: type, name, kind: "Element" });
  }
  return { mentions, claims };
}

function simpleMentions({ derivation }: SimpleType): Mention[] {
  switch (derivation.by) {
    case "builtin":
      return [];
    case "restriction":
      return [{ type: derivation.base, role: "Base" }];
    case "list":
      return [{ type: derivation.item, role: "Item" }];
    case "union":
      return derivation.members.map((type) => ({ type, role: "Member" }));
  }
}

function complexMentions(
  type: ComplexType,
  onElement: (element: Element) => void,
): Mention[] {
  if (type.array) return [{ type: type.array.item, role: "Item", slot: true }];
  const found: Mention[] = [];
  if (type.base) found.push({ type: type.base, role: "Base" });
  if (type.value && type.value !== type.base?.value)
    found.push({ type: type.value, role: "Content" });
  for (const attribute of type.attributes) {
    if (!type.base?.attributes.includes(attribute))
      found.push({ type: attribute.type, role: attribute.name.localName });
  }
  const visit = (particles: ModelGroup["particles"], owner?: string): void => {
    for (const { term } of particles) {
      if (term.kind === "element") {
        for (const element of [term, ...term.substitutes]) {
          onElement(element);
          found.push({
            type: element.type,
            role: element.name.localName,
            owner,
            slot: true,
          });
        }
      } else if (term.kind !== "any") {
        visit(
          term.particles,
          term.name ? pascalCase(term.name.localName) : owner,
        );
      }
    }
  };
  if (type.particle) visit([type.particle]);
  return found;
}
