// The JavaScript values of simple types.
import type { Representation } from "../runtime/binding/descriptors.js";
import { builtinType } from "../runtime/binding/simple/builtins.js";
import { derivedType } from "../runtime/binding/simple/derived.js";
import { everyDerivation } from "../runtime/binding/simple/derivations.js";
import { builtinListItem, valueKind } from "../runtime/binding/simple/kinds.js";
import type { SimpleType as Converter } from "../runtime/binding/simple/simple-type.js";
import { literalValue } from "../runtime/binding/simple/trial.js";
import type { SimpleType } from "../xsd/components.js";
import { attachedBy } from "./attachments.js";
import type { Documentation, Literal, TypeExpression } from "./contract.js";
import { arrayOf, named, runtime } from "./expressions.js";

/** The built-in that a type restricts; a list or a union has none. */
export function builtinOf({
  derivation,
  name,
}: SimpleType): string | undefined {
  if (derivation.by === "builtin") return name?.localName;
  return derivation.by === "restriction"
    ? builtinOf(derivation.base)
    : undefined;
}

export function builtinExpression(
  localName: string,
  representation: Representation,
): TypeExpression {
  if (builtinListItem(localName)) return arrayOf(named("string"));
  const kind = valueKind(localName, representation);
  switch (kind) {
    case "date":
      return named("Date");
    case "bytes":
      return named("Uint8Array");
    case "data-handler":
      return runtime("DataHandler");
    case "qname":
      return runtime("QName");
    default:
      return named(kind);
  }
}

/** The facets of a type's own step, as JSDoc tags. */
export function facetTags({
  derivation,
}: SimpleType): NonNullable<Documentation["tags"]> {
  if (derivation.by !== "restriction") return [];
  return Object.entries(derivation.facets).flatMap(([facet, value]) =>
    facet === "enumeration" || facet === "notations" || value === undefined
      ? []
      : [value as unknown].flat().map((one) => [facet, String(one)] as const),
  );
}

/** Asks the runtime itself what a schema's text reads as, so both agree. */
export class Literals {
  readonly #representation: Representation;
  readonly #converters = new Map<SimpleType, Converter>();

  constructor(representation: Representation) {
    this.#representation = representation;
  }

  /** `undefined` where the value is invalid, or has no literal type. */
  of(type: SimpleType, text: string): Literal | undefined {
    if (attachedBy(type)) return undefined;
    const value = this.read(type, text);
    if (typeof value === "number")
      return Number.isFinite(value) ? value : undefined;
    return typeof value === "object"
      ? undefined
      : (value as Literal | undefined);
  }

  read(type: SimpleType, text: string): unknown {
    return literalValue(this.#converter(type), text);
  }

  #converter(type: SimpleType): Converter {
    let converter = this.#converters.get(type);
    if (!converter) this.#converters.set(type, (converter = this.#build(type)));
    return converter;
  }

  #build({ derivation, name }: SimpleType): Converter {
    if (derivation.by === "builtin")
      return builtinType(name?.localName ?? "", this.#representation)!;
    const parts: SimpleType[] = [];
    const key = (part: SimpleType) => String(parts.push(part) - 1);
    return derivedType(
      derivation.by === "restriction"
        ? { restricts: key(derivation.base), ...derivation.facets }
        : derivation.by === "list"
          ? { list: key(derivation.item) }
          : { union: derivation.members.map(key) },
      {
        resolve: (key) => this.#converter(parts[Number(key)]!),
        ...everyDerivation,
      },
    );
  }
}
