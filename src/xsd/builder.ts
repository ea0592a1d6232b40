// The second pass: definitions → components. A complex type is handed out empty
// and filled later, so that recursive and long chains of types need no stack.
import type { Element as DomElement, Node } from "@xmldom/xmldom";
import type { DiagnosticCode } from "../documents/diagnostic-codes.js";
import type { Diagnostics } from "../documents/diagnostics.js";
import { locate } from "../documents/dom.js";
import { LimitError } from "../documents/limits.js";
import type { DocumentLimits } from "../documents/limits.js";
import { formatName, XSD_NS } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";
import { anyType, builtinType } from "./builtin-types.js";
import type { ComplexType, Element, Type } from "./components.js";
import type { Definition, Kind, Scope } from "./definitions.js";
import { mentionOf } from "./resolver.js";
import type { Mention, Resolver } from "./resolver.js";
import { componentOf, expectedContentTypesOf } from "./syntax.js";
import { schemaChildren } from "./syntax.js";

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** They call back into the builder, so they are given to it. */
export interface Readers {
  simpleType(
    builder: Builder,
    node: DomElement,
    scope: Scope,
    name?: QName,
  ): Type;
  fillComplexType(
    builder: Builder,
    type: Mutable<ComplexType>,
    node: DomElement,
    scope: Scope,
  ): void;
  globalElement(builder: Builder, definition: Definition): Element;
}

const BUILDING = Symbol("building");

export class Builder {
  readonly resolver: Resolver;
  /** `xmime:expectedContentTypes` of the types that have or inherit it. */
  readonly contentTypes = new Map<Type, string>();
  /** Every type that was read, the anonymous ones too. */
  readonly types: Type[] = [];
  readonly #readers: Readers;
  readonly #limits: DocumentLimits;
  readonly #diagnostics: Diagnostics;
  readonly #built = new Map<Definition, unknown>();
  readonly #unfilled = new Map<Type, (() => void) | typeof BUILDING>();
  readonly #tasks: (() => void)[] = [];
  #depth = 0;

  constructor(
    resolver: Resolver,
    readers: Readers,
    limits: DocumentLimits,
    diagnostics: Diagnostics,
  ) {
    this.resolver = resolver;
    this.#readers = readers;
    this.#limits = limits;
    this.#diagnostics = diagnostics;
  }

  warn(code: DiagnosticCode, message: string, node: Node): void {
    this.#diagnostics.report(code, message, locate(node));
  }

  children(node: DomElement, allowed: readonly string[]): DomElement[] {
    return schemaChildren(node, allowed, this.#diagnostics);
  }

  /** Builds a definition once. Gives `undefined` where it needs itself. */
  once<T>(definition: Definition, build: () => T): T | undefined {
    const { kind, name, node } = definition;
    if (!this.#built.has(definition)) {
      this.#built.set(definition, BUILDING);
      this.#built.set(definition, this.nested(node, build));
    }
    const built = this.#built.get(definition);
    if (built !== BUILDING) return built as T;
    const message = `The ${kind} ${formatName(name)} is defined in terms of itself; the circle is cut.`;
    this.warn("CIRCULAR_DEFINITION", message, node);
    return undefined;
  }

  /** The definition that a `ref` names, or in a redefinition the original. */
  referenced(
    kind: Kind,
    mention: Mention,
    consequence: string,
  ): Definition | undefined {
    const { resolver } = this;
    const name = resolver.require(kind, mention, consequence);
    return (
      name &&
      (resolver.original(kind, name, mention) ??
        resolver.definition(kind, name))
    );
  }

  /** The group that `node` refers to. `consequence` says what is done without one. */
  referencedGroup(
    kind: "group" | "attribute group",
    node: DomElement,
    scope: Scope,
    consequence: string,
  ): Definition | undefined {
    const mention = mentionOf(node, "ref", scope);
    if (mention) return this.referenced(kind, mention, consequence);
    this.warn(
      "INCOMPLETE_DEFINITION",
      `The ${kind} has no ref, so ${consequence}.`,
      node,
    );
    return undefined;
  }

  element(name: QName): Element | undefined {
    const definition = this.resolver.definition("element", name);
    return (
      definition &&
      this.once(definition, () => this.#readers.globalElement(this, definition))
    );
  }

  type(name: QName): Type | undefined {
    const builtin = name.namespace === XSD_NS && builtinType(name.localName);
    if (builtin) return builtin;
    const definition = this.resolver.definition("type", name);
    return definition && this.#definedType(definition, definition.name);
  }

  /** The type that is mentioned, or else `xs:anyType`. */
  typeAt(mention: Mention): Type {
    const name = this.resolver.require("type", mention, "any content is taken");
    return (name && this.type(name)) ?? anyType;
  }

  /** A complete type to derive from. A redefined original is anonymous. */
  baseAt(mention: Mention, consequence: string): Type | undefined {
    const name = this.resolver.require("type", mention, consequence);
    if (!name) return undefined;
    const original = this.resolver.original("type", name, mention);
    const base = original ? this.#definedType(original) : this.type(name);
    if (!base || this.complete(base)) return base;
    const message = `The type ${formatName(name)} is derived from itself; the circle is cut.`;
    this.warn("CIRCULAR_DEFINITION", message, mention.node);
    return undefined;
  }

  /** Reads an `xs:simpleType`, or starts on an `xs:complexType`. */
  readType(node: DomElement, scope: Scope, name?: QName): Type {
    const type =
      node.localName === "simpleType"
        ? this.#readers.simpleType(this, node, scope, name)
        : this.#emptyType(node, scope, name);
    this.types.push(type);
    const contentTypes = expectedContentTypesOf(node);
    if (contentTypes) this.contentTypes.set(type, contentTypes);
    const expectedContentTypes =
      contentTypes ??
      (name
        ? undefined
        : expectedContentTypesOf(node.parentNode as DomElement));
    if (expectedContentTypes && type.kind === "complex")
      Object.assign(type, { expectedContentTypes });
    return type;
  }

  /** Fills a type now. False if it is being filled. */
  complete(type: Type): boolean {
    const fill = this.#unfilled.get(type);
    if (fill === BUILDING) return false;
    if (fill) {
      this.#unfilled.set(type, BUILDING);
      fill();
      this.#unfilled.delete(type);
    }
    return true;
  }

  later(task: () => void): void {
    this.#tasks.push(task);
  }

  /** Does all that was put off, after which `result` is whole. */
  finish<T>(result: T): T {
    for (const task of this.#tasks) task();
    this.#tasks.length = 0;
    return result;
  }

  #definedType(definition: Definition, name?: QName): Type | undefined {
    const { node, scope } = definition;
    return this.once(definition, () => this.readType(node, scope, name));
  }

  #emptyType(node: DomElement, scope: Scope, name?: QName): ComplexType {
    const type: Mutable<ComplexType> = {
      kind: "complex",
      name,
      ...componentOf(node),
      derivedBy: "restriction",
      abstract: false,
      mixed: false,
      attributes: [],
    };
    const fill = (): void =>
      this.#readers.fillComplexType(this, type, node, scope);
    this.#unfilled.set(type, () => this.nested(node, fill));
    this.later(() => this.complete(type));
    return type;
  }

  /** Runs `build` one level deeper, within `limits.maxDepth`. */
  nested<T>(node: Node, build: () => T): T {
    if (++this.#depth > this.#limits.maxDepth) {
      const what = "The chain of definitions that build on one another";
      throw new LimitError(what, this.#limits, "maxDepth", locate(node));
    }
    const result = build();
    this.#depth--;
    return result;
  }
}
