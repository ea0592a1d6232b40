// A contract's types as plain data, with inherited content laid flat.
import type { Declaration, TypeExpression } from "../../mapping/contract.js";
import type {
  Facets,
  NamespaceConstraint,
} from "../../runtime/binding/descriptors.js";
import type { ComplexBinding, Node, Slot } from "../../runtime/binding/plan.js";
import { formatName } from "../../runtime/xml/names.js";
import { flattenSimpleType } from "../../runtime/binding/simple/flatten.js";
import type { ContractTypes } from "../types.js";

type Optional<T> = { readonly [K in keyof T]?: T[K] | undefined };

export type ValueDescription = {
  /** `{namespace}local`. */
  readonly xmlName: string;
  /** A key of `types`, or a built-in such as `xs:int`. */
  readonly type: string;
} & Optional<{
  nillable: true;
  default: string;
  fixed: string;
  contentType: string;
  documentation: string;
}>;

interface Occurrence {
  readonly min: number;
  readonly max: number | "unbounded";
}

export type Field = Occurrence &
  (
    | ({
        readonly kind: "element" | "attribute";
        readonly name: string;
      } & ValueDescription)
    | {
        readonly kind: "any" | "anyAttribute";
        readonly name: string;
        readonly namespaces: NamespaceConstraint;
      }
    | {
        readonly kind: "sequence" | "choice";
        /** The property of a group that repeats. */
        readonly name?: string;
        readonly fields: readonly Field[];
      }
  );

export type TypeDescription = Optional<{
  xmlName: string;
  documentation: string;
}> &
  (
    | ({ readonly kind: "simple"; readonly facets: Facets } & Optional<{
        base: string;
        listOf: string;
        unionOf: readonly string[];
      }>)
    | {
        readonly kind: "array";
        readonly item: string;
        readonly dimensions: number;
      }
    | ({
        readonly kind: "complex";
        readonly fields: readonly Field[];
      } & Optional<{
        base: string;
        abstract: true;
        derived: readonly string[];
        value: string;
        mixed: true;
      }>)
  );

/** Describes types, and keeps track of those that the descriptions name. */
export class TypeDescriber {
  readonly #types: ContractTypes;
  readonly #declarations: ReadonlyMap<string, Declaration>;
  readonly #named = new Set<string>();

  constructor(types: ContractTypes) {
    this.#types = types;
    this.#declarations = new Map(
      types.contract.declarations.map((it) => [it.name, it]),
    );
  }

  value(slot: Slot): ValueDescription {
    return {
      xmlName: formatName(slot.name),
      type: this.#name(slot.type.key),
      nillable: slot.nillable || undefined,
      default: slot.default,
      fixed: slot.fixed,
      contentType: slot.contentType,
    };
  }

  fields(type: ComplexBinding): Field[] {
    const { attributes, anyAttribute, shape } = type.plan();
    const notes = new Map<string, string | undefined>();
    for (const key of this.#types.lineage(type.key).reverse()) {
      const declaration = this.#declarations.get(key);
      if (declaration?.kind === "alias") collectNotes(declaration.type, notes);
      if (declaration?.kind === "interface")
        collectNotes({ ...declaration, kind: "object" }, notes);
    }
    const field = (node: Node): Field => {
      const max = "max" in node ? node.max : 1;
      const occurs = {
        min: node.min,
        max: max === Infinity ? "unbounded" : max,
      } as const;
      if (node.kind === "element")
        return {
          kind: "element",
          name: node.key,
          ...this.value(node.slot),
          ...occurs,
          documentation: notes.get(node.key),
        };
      if (node.kind === "any")
        return {
          kind: "any",
          name: node.key,
          namespaces: node.namespaces,
          ...occurs,
        };
      if (node.kind !== "items")
        return { kind: node.kind, ...occurs, fields: node.children.map(field) };
      return {
        ...field(node.shape.root.children[0]!),
        name: node.key,
        ...occurs,
      };
    };
    return [
      ...attributes.map(({ key, slot, required }): Field => ({
        kind: "attribute",
        name: key,
        ...this.value(slot),
        min: Number(required),
        max: 1,
        documentation: notes.get(key),
      })),
      ...(anyAttribute
        ? [
            {
              kind: "anyAttribute",
              name: "$attributes",
              namespaces: anyAttribute,
              min: 0,
              max: "unbounded",
            } as const,
          ]
        : []),
      ...shape.root.children.map(field),
    ];
  }

  /** Adds a type that no value has named. */
  include(key: string): void {
    this.#name(key);
  }

  /** All that has been named so far, and all that those name: the nearest first. */
  reached(): Record<string, TypeDescription> {
    const described: [string, TypeDescription][] = [];
    // A Set's iteration reaches what is added on the way.
    for (const key of this.#named) described.push([key, this.#describe(key)]);
    return Object.fromEntries(described);
  }

  #name(key: string): string {
    if (this.#types.descriptor(key)) this.#named.add(key);
    return key;
  }

  #describe(key: string): TypeDescription {
    const type = this.#types.type(key);
    const common = {
      xmlName: this.#types.descriptor(key)?.name && formatName(type.name!),
      documentation: this.#declarations.get(key)?.documentation?.text,
    };
    if (type.kind === "array")
      return {
        kind: "array",
        ...common,
        item: this.#name(type.item().type.key),
        dimensions: type.dimensions,
      };
    if (type.kind === "complex") {
      const { value, mixed } = type.plan();
      const fields = this.fields(type);
      const derived = this.#types
        .descendants(key)
        .map((it) => this.#name(it.key));
      return {
        kind: "complex",
        ...common,
        base: type.base?.key,
        abstract: type.abstract || undefined,
        derived: derived.length > 0 ? derived : undefined,
        value: value && this.#name(value.type.key),
        mixed: mixed || undefined,
        fields,
      };
    }
    const { steps, builtin, item, members } = flattenSimpleType(
      this.#types.contract.schema.types,
      key,
    );
    const facets = steps.reduceRight((all, step) => ({ ...all, ...step }), {});
    return {
      kind: "simple",
      ...common,
      base: builtin && `xs:${builtin}`,
      listOf: item && this.#name(item),
      unionOf: members?.map((it) => this.#name(it)),
      facets: Object.fromEntries(
        Object.entries(facets).filter(
          ([name]) => name !== "name" && name !== "restricts",
        ),
      ),
    };
  }
}

/** The documentation of each property, wherever in a type it stands. */
function collectNotes(
  type: TypeExpression,
  notes: Map<string, string | undefined>,
): void {
  if (type.kind === "object") {
    for (const { name, documentation, type: inner } of type.properties) {
      if (documentation?.text) notes.set(name, documentation.text);
      collectNotes(inner, notes);
    }
  }
  const parts =
    "members" in type
      ? type.members
      : "item" in type
        ? [type.item]
        : "arguments" in type
          ? type.arguments
          : [];
  for (const part of parts ?? []) collectNotes(part, notes);
}
