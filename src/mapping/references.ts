import type {
  DeclarationRules,
  ElementDescriptor,
  Representation,
} from "../runtime/binding/descriptors.js";
import type {
  Attribute,
  ComplexType,
  Element,
  SimpleType,
  Type,
} from "../xsd/components.js";
import {
  attachedBy,
  oneContentType,
  soleTypeAttribute,
  unattached,
} from "./attachments.js";
import type { ChosenTypes } from "./chosen-types.js";
import type { Documentation, Literal, TypeExpression } from "./contract.js";
import { documented } from "./deprecation.js";
import {
  arrayOf,
  literal,
  named,
  nullable,
  runtime,
  unionOf,
} from "./expressions.js";
import { builtinKey, isAnyType } from "./inventory.js";
import type { Inventory } from "./inventory.js";
import { layoutOf } from "./layout.js";
import type { NamespaceTable } from "./namespaces.js";
import {
  builtinExpression,
  builtinOf,
  facetTags,
  Literals,
} from "./simple-types.js";

/** What a place for a value says about it: an element, or a message part. */
export type ElementLike = Pick<Element, "name" | "type" | "nillable"> &
  Partial<
    Pick<
      Element,
      | "block"
      | "identities"
      | "default"
      | "fixed"
      | "expectedContentTypes"
      | "documentation"
    >
  >;

/** Names that the contract has not given, but that generated code needs. */
export interface DerivedNames {
  /** The union of a type and its descendants. */
  family(type: ComplexType): string;
  /** The constant that lists an enumeration. */
  values(type: SimpleType): string;
  /** The type of an `xs:anyType` value. */
  readonly anyValue: string;
}

/** How one type refers to another. It notes each type that is referred to. */
export class References {
  readonly inventory: Inventory;
  readonly table: NamespaceTable;
  readonly representation: Representation;
  readonly literals: Literals;
  readonly names: DerivedNames;
  /** The types to define. It grows while they are being defined. */
  readonly used = new Set<Type>();
  readonly families = new Set<ComplexType>();
  usesAnyType = false;
  readonly #chosen: ChosenTypes;

  constructor(
    inventory: Inventory,
    table: NamespaceTable,
    representation: Representation,
    names: DerivedNames,
    chosen: ChosenTypes,
  ) {
    this.#chosen = chosen;
    this.inventory = inventory;
    this.table = table;
    this.representation = representation;
    this.literals = new Literals(representation);
    this.names = names;
  }

  key(type: Type): string {
    if (isAnyType(type)) this.usesAnyType = true;
    if (!builtinKey(type)) this.used.add(type);
    return this.inventory.nameOf(type);
  }

  /** The type whose plain value stands for this one, if there is any. */
  simpleForm(type: Type): SimpleType | undefined {
    if (type.kind === "simple") return type;
    const bare =
      type.attributes.length === 0 &&
      !type.anyAttribute &&
      !type.base &&
      !this.inventory.isExtended(type);
    return bare ? type.value : undefined;
  }

  /** The values of a type and of all that may stand in for it. */
  expression(type: Type): TypeExpression {
    const key = this.key(type);
    if (type.kind === "simple") {
      if (attachedBy(type)) return runtime("DataHandler");
      const declared = type.name ? !builtinKey(type) : this.enumeration(type);
      return declared ? named(key) : this.simpleExpression(type);
    }
    if (isAnyType(type)) return named(this.names.anyValue);
    if (type.array) return named(key);
    const descendants = this.families.has(type)
      ? []
      : this.concreteDescendants(type);
    if (descendants.length > 0) this.families.add(type);
    if (!this.#chosen.narrows(type))
      for (const descendant of descendants) this.key(descendant);
    return named(this.families.has(type) ? this.names.family(type) : key);
  }

  concreteDescendants(type: ComplexType): ComplexType[] {
    return this.inventory.descendantsOf(type).filter((t) => !t.abstract);
  }

  /** Whether a place of this type may get a descendant that is not generated. Ask once `used` is whole. */
  lacksDescendants(type: ComplexType): boolean {
    return (
      this.families.has(type) &&
      this.concreteDescendants(type).some((it) => !this.used.has(it))
    );
  }

  /** A simple type spelled out, leaving its own enumeration aside. */
  simpleExpression(type: SimpleType): TypeExpression {
    if (attachedBy(type)) return runtime("DataHandler");
    const { derivation, name } = type;
    switch (derivation.by) {
      case "builtin":
        // Only an element's content can be a DataHandler; see `content`.
        return builtinExpression(name?.localName ?? "", {
          ...this.representation,
          binary: "bytes",
        });
      case "restriction":
        return this.expression(derivation.base);
      case "list":
        return arrayOf(this.expression(unattached(derivation.item)));
      case "union":
        return unionOf(
          derivation.members.map((it) => this.expression(unattached(it))),
        );
    }
  }

  /** The values of a type's own enumeration, if each has a literal type. */
  enumeration({ derivation }: SimpleType): Enumeration | undefined {
    if (derivation.by !== "restriction") return undefined;
    const values: Enumeration = new Map();
    for (const text of derivation.facets.enumeration ?? []) {
      const value = this.literals.of(derivation.base, text);
      if (value !== undefined) {
        values.set(value, derivation.valueDocumentation.get(text));
      } else if (this.literals.read(derivation.base, text) !== undefined) {
        return undefined;
      }
    }
    return values.size > 0 ? values : undefined;
  }

  /**
   * Binary content with only its media type beside it is one DataHandler, where
   * the element expects a media type.
   */
  #labelled({
    type,
    expectedContentTypes,
  }: Pick<ElementLike, "type" | "expectedContentTypes">):
    { value: SimpleType; attribute: Attribute } | undefined {
    if (expectedContentTypes === undefined || type.kind === "simple")
      return undefined;
    const { value } = type;
    const attribute = soleTypeAttribute(type);
    return value &&
      attribute &&
      builtinOf(value) === "base64Binary" &&
      this.concreteDescendants(type).every(soleTypeAttribute)
      ? { value, attribute }
      : undefined;
  }

  /** The type of an element's or a `$value`'s content, nil aside. */
  content(slot: Omit<ElementLike, "name" | "nillable">): TypeExpression {
    if (this.#labelled(slot)) return runtime("DataHandler");
    const simple = this.simpleForm(slot.type);
    const streams =
      slot.expectedContentTypes !== undefined ||
      this.representation.binary === "data-handler";
    if (simple && streams && builtinOf(simple) === "base64Binary") {
      this.key(slot.type);
      return runtime("DataHandler");
    }
    return this.fixedOr(slot);
  }

  fixedOr(slot: Pick<ElementLike, "type" | "fixed">): TypeExpression {
    const simple = this.simpleForm(slot.type);
    const fixed =
      simple && slot.fixed !== undefined
        ? this.literals.of(simple, slot.fixed)
        : undefined;
    return fixed === undefined ? this.expression(slot.type) : literal(fixed);
  }

  /** Under `xsiType: "keep"`, a simple element may hold a value that names a derived type. */
  withStandIns(
    element: Pick<ElementLike, "type" | "fixed">,
    content: TypeExpression,
  ): TypeExpression {
    const simple = this.simpleForm(element.type);
    if (
      this.representation.xsiType !== "keep" ||
      !simple ||
      element.fixed !== undefined ||
      attachedBy(simple) ||
      builtinOf(simple) === "base64Binary"
    )
      return content;
    this.usesAnyType = true;
    const standIn = runtime("SimpleContent", named(this.names.anyValue));
    return unionOf([content, standIn]);
  }

  element(element: ElementLike): TypeExpression {
    const content = this.withStandIns(element, this.content(element));
    const { type } = element;
    if (!element.nillable) return content;
    if (
      type.kind === "simple" ||
      type.array ||
      isAnyType(type) ||
      this.#labelled(element)
    )
      return nullable(content);
    const attributes = new Set<string>();
    for (const member of [type, ...this.concreteDescendants(type)]) {
      for (const key of layoutOf(member).attributes.values())
        attributes.add(key);
      if (member.anyAttribute) attributes.add("$attributes");
    }
    return attributes.size === 0
      ? nullable(content)
      : runtime("Nillable", content, unionOf([...attributes].map(literal)));
  }

  elementDescriptor(element: ElementLike, key?: string): ElementDescriptor {
    const labelled = this.#labelled(element);
    const simple = labelled?.value ?? this.simpleForm(element.type);
    const expected =
      simple && builtinOf(simple) === "base64Binary"
        ? element.expectedContentTypes
        : undefined;
    return {
      element: this.table.spell(element.name),
      type: this.key(labelled?.value ?? element.type),
      ...(key !== undefined && key !== element.name.localName && { key }),
      ...(element.nillable && { nillable: true }),
      ...declaredValues(element),
      ...this.declarationRules(element),
      ...expectedType(expected),
      ...(labelled && {
        typeAttribute: this.table.spell(labelled.attribute.name),
      }),
    };
  }

  declarationRules({
    type,
    block = [],
    identities,
  }: ElementLike): DeclarationRules {
    const complex = type.kind === "complex" ? type : undefined;
    const blocked = [...new Set([...block, ...(complex?.block ?? [])])];
    const derivable =
      !complex || isAnyType(type) || this.inventory.isExtended(type);
    return {
      ...(blocked.length > 0 && type.name && derivable && { block: blocked }),
      ...(identities && { identities }),
    };
  }

  /** What JSDoc says of an element or an attribute. */
  documentation(
    slot: ElementLike | Attribute,
    text = slot.documentation,
  ): Documentation {
    const { type } = slot;
    const inline = type.kind === "simple" && !type.name;
    return documented(
      slot.name.localName,
      text ?? (inline ? type.documentation : undefined),
      [
        ...(inline ? facetTags(type) : []),
        ...(slot.default === undefined
          ? []
          : [["default", slot.default] as const]),
      ],
    );
  }
}

/** Value → its documentation. */
export type Enumeration = Map<Literal, string | undefined>;

export function declaredValues(
  slot: Pick<ElementLike, "default" | "fixed">,
): Pick<ElementDescriptor, "default" | "fixed"> {
  return {
    ...(slot.default !== undefined && { default: slot.default }),
    ...(slot.fixed !== undefined && { fixed: slot.fixed }),
  };
}

export function expectedType(expected: string | undefined): {
  contentType?: string;
} {
  return expected === undefined
    ? {}
    : { contentType: oneContentType(expected) ?? "application/octet-stream" };
}
