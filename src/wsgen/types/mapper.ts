// From a place in a signature or an object to its element, and on to its type.
import type { ts } from "ts-morph";
import { pascalCase } from "../../mapping/names.js";
import type { Field, NamedType, XmlType } from "../model.js";
import { tagOf } from "../source/comments.js";
import type { Comment } from "../source/comments.js";
import type { Problems } from "../source/problems.js";
import { givenNode } from "./arguments.js";
import type { Borrowing } from "./borrowing.js";
import { collectionType, itemsOf } from "./collections.js";
import { isEndless } from "./naming.js";
import { objectType } from "./objects.js";
import { whyUnmappable } from "./refusals.js";
import { alternativesOf, refuse, UNMAPPED } from "./scope.js";
import type { FieldRequest, Scope, Site } from "./scope.js";
import {
  builtinFor,
  constantOf,
  isDataHandler,
  literalOf,
  simpleType,
  withAliases,
  withFacets,
  withName,
} from "./simple.js";
import { unionType } from "./unions.js";
import { argumentNode } from "./written.js";

export class TypeMapper implements Scope {
  readonly checker: ts.TypeChecker;
  readonly problems: Problems;
  readonly namespace: string;
  readonly types: NamedType[] = [];
  readonly borrowing: Borrowing;
  readonly #pending: (() => void)[] = [];
  readonly #ids = new Map<unknown, number>();
  readonly #made = new Map<string, XmlType>();
  /** The collections that are being mapped. */
  readonly #open = new Set<ts.Type>();
  readonly #endless = new Set<ts.Symbol>();

  constructor(
    checker: ts.TypeChecker,
    problems: Problems,
    namespace: string,
    borrowing: Borrowing,
  ) {
    this.borrowing = borrowing;
    this.checker = checker;
    this.problems = problems;
    this.namespace = namespace;
  }

  once<T extends XmlType>(identity: readonly unknown[], make: () => T): T {
    for (const part of identity)
      if (!this.#ids.has(part)) this.#ids.set(part, this.#ids.size);
    const key = identity.map((part) => this.#ids.get(part)).join();
    if (!this.#made.has(key)) this.#made.set(key, make());
    return this.#made.get(key) as T;
  }

  later(members: readonly ts.Symbol[], fill: () => void): void {
    if (members.some((it) => this.borrowing.mustWait(it)))
      this.#pending.unshift(fill);
    else this.#pending.push(fill);
  }

  /** Fills in every object that was met. The last first, so that an endless type shows soon. */
  finish(): void {
    while (this.#pending.length > 0) this.#pending.pop()!();
  }

  field(declared: ts.Type, at: Site, request: FieldRequest): Field {
    const { key, name, comment, as = "element" } = request;
    const outer = alternativesOf(declared);
    const [only, second] = outer.members;
    // Repeating the element leaves no way to say that the array is null.
    const items =
      only && !second && !outer.nullable && !request.single
        ? itemsOf(this.checker, only)
        : undefined;
    const inner = items ? alternativesOf(items.item) : outer;
    const site = items
      ? {
          ...at,
          label: `${at.label}[]`,
          node: argumentNode(this.checker, at.node),
        }
      : at;
    if (items && inner.optional)
      refuse(
        this,
        site,
        "may be undefined, which an item in XML cannot be",
        "Use null for a missing item.",
      );

    let type = withFacets(
      this,
      this.#type(items?.item ?? declared, inner.members, site),
      comment,
    );
    if (as === "value") type = withName(this, type, site.stem);
    const isPlain =
      type.kind !== "complex" && !inner.nullable && !isDataHandler(type);
    if (as !== "element" && !isPlain)
      refuse(
        this,
        site,
        `is ${as === "value" ? "the text of its element" : "an attribute"}, so it must be one simple value, and not null`,
        "Make it an element.",
      );
    const constant =
      inner.members.length === 1
        ? constantOf(this.checker, inner.members[0]!)
        : undefined;
    if (typeof constant === "boolean" && inner.nullable)
      refuse(
        this,
        site,
        `is ${constant} or null, and XML cannot fix the value of what may be nil`,
        "Use boolean | null.",
      );
    return {
      key,
      name,
      as,
      type,
      optional: outer.optional || !!request.optional,
      nullable: inner.nullable,
      many: items?.many,
      ...this.#occurs(comment, !!items),
      fixed: typeof constant === "boolean" ? String(constant) : undefined,
      contentType: this.#contentType(comment, type),
      documentation: comment.text,
      location: site.location,
    };
  }

  #type(type: ts.Type, members: readonly ts.Type[], site: Site): XmlType {
    const { checker } = this;
    const [only, second] = members;
    if (!only)
      return refuse(
        this,
        site,
        `is of type ${checker.typeToString(type)}, which holds no data`,
        "Declare what it holds, or remove it.",
      );
    const simple = simpleType(this, type, members, site);
    if (simple)
      return withAliases(this, simple, members, {
        ...site,
        node: givenNode(this, site),
      });
    if (members.some((it) => this.#isEndless(it, site))) return UNMAPPED;
    if (!second) {
      if (this.#open.has(only))
        return refuse(
          this,
          site,
          "is a collection of itself",
          "Put an object in between, as in interface Tree { children: Tree[] }.",
        );
      this.#open.add(only);
      const isCallable = only.getCallSignatures().length > 0;
      const collection = isCallable
        ? undefined
        : collectionType(this, only, site);
      this.#open.delete(only);
      if (collection) return collection;
    }
    const isOther = (it: ts.Type): boolean =>
      literalOf(checker, it) !== undefined ||
      !!builtinFor(this, it) ||
      checker.getIndexInfosOfType(it).length > 0 ||
      !!itemsOf(checker, it);
    if (second && members.some(isOther)) {
      return refuse(
        this,
        site,
        `is an ambiguous union: an element cannot be each of ${checker.typeToString(type)}`,
        "Choose one type, or name the cases, as in { one: Item } | { id: string }.",
      );
    }
    const refusal = members
      .map((it) => whyUnmappable(checker, it, site))
      .find(Boolean);
    if (refusal) return refuse(this, site, ...refusal);
    return second
      ? unionType(this, type, members, { ...site, given: undefined })
      : objectType(this, only, site);
  }

  #isEndless(type: ts.Type, site: Site): boolean {
    const symbol = type.aliasSymbol ?? type.symbol;
    if (this.#endless.has(symbol)) return true;
    if (!isEndless(this.checker, type)) return false;
    this.#endless.add(symbol);
    refuse(
      this,
      { ...site, label: pascalCase(symbol?.name ?? site.stem) },
      "is a generic type that grows without end",
      "Let it refer to itself with the same arguments.",
    );
    return true;
  }

  #occurs(
    comment: Comment,
    repeats: boolean,
  ): Pick<Field, "minOccurs" | "maxOccurs"> {
    const [min, max] = [
      tagOf(comment, "minOccurs"),
      tagOf(comment, "maxOccurs"),
    ];
    for (const tag of [min, max]) {
      const least = tag === max ? Math.max(2, Number(min?.value ?? 0)) : 0;
      if (
        !tag ||
        (repeats && /^\d{1,9}$/.test(tag.value) && Number(tag.value) >= least)
      )
        continue;
      this.problems.error(
        "INVALID_TAG",
        tag.location,
        repeats
          ? `@${tag.name} takes a whole number, at least ${least}.`
          : `@${tag.name} needs an element that repeats.`,
        "Put it on an array that cannot be null, as in @minOccurs 1 or @maxOccurs 10.",
      );
    }
    return { minOccurs: min?.value, maxOccurs: max?.value };
  }

  #contentType(comment: Comment, type: XmlType): string | undefined {
    const tag = tagOf(comment, "contentType");
    if (
      tag &&
      !(
        isDataHandler(type) &&
        /^[\w.+*-]+\/[\w.+*-]+(, ?[\w.+*-]+\/[\w.+*-]+)*$/.test(tag.value)
      )
    )
      this.problems.error(
        "INVALID_TAG",
        tag.location,
        "@contentType needs a media type and a DataHandler.",
        "For example: @contentType application/pdf",
      );
    return tag?.value;
  }
}
