// The TypeScript declarations of a schema's types.
import type { ComplexType, SimpleType, Type } from "../xsd/components.js";
import type { Declaration, TypeExpression } from "./contract.js";
import { documented } from "./deprecation.js";
import {
  arrayOf,
  emptyObject,
  intersectionOf,
  literal,
  named,
  nullable,
  objectOf,
  runtime,
  tagged,
  unionOf,
} from "./expressions.js";
import { layoutOf } from "./layout.js";
import {
  absentProperty,
  combinationsOf,
  joined,
  ownMembers,
} from "./object-types.js";
import type { References } from "./references.js";
import { removedKeys } from "./restrictions.js";
import { builtinExpression, facetTags } from "./simple-types.js";
import { tagOf } from "./tags.js";

/** An anonymous simple type has none, unless it is an enumeration. */
export function declareType(
  type: Type,
  refs: References,
): Declaration | undefined {
  if (type.kind === "simple") return declareSimple(type, refs);
  const common = {
    name: refs.key(type),
    documentation: documented(
      type.name?.localName ?? refs.key(type),
      type.documentation,
    ),
  };
  if (type.array) {
    const { item, dimensions, rectangular } = type.array;
    // SOAP encoding lets any item be nil, and so any row of a jagged array.
    const content = refs.withStandIns(
      { type: item },
      refs.content({ type: item }),
    );
    let value = arrayOf(nullable(content));
    for (let level = 1; level < dimensions; level++)
      value = arrayOf(rectangular ? value : nullable(value));
    return { ...common, kind: "alias", type: value };
  }
  const simple = refs.simpleForm(type);
  if (simple)
    return { ...common, kind: "alias", type: refs.expression(simple) };
  return { ...common, ...declareComplex(type, refs) };
}

function declareSimple(
  type: SimpleType,
  refs: References,
): Declaration | undefined {
  const name = refs.key(type);
  const documentation = documented(
    type.name?.localName,
    type.documentation,
    facetTags(type),
  );
  const values = refs.enumeration(type);
  if (values) {
    return {
      kind: "enumeration",
      name,
      documentation,
      valuesName: refs.names.values(type),
      values: [...values].map(([value, documentation]) => ({
        value,
        documentation,
      })),
    };
  }
  const alias = refs.simpleExpression(type);
  return type.name && { kind: "alias", name, documentation, type: alias };
}

function declareComplex(type: ComplexType, refs: References) {
  const { inherits } = layoutOf(type);
  const base = inherits && refs.key(inherits);
  const members = ownMembers(type, refs);
  const { properties, choices } = members;
  const empty = !base && properties.length + choices.length === 0;
  const leaf = !refs.inventory.isExtended(type);
  const tag = (type.base || (leaf && empty)) && tagOf(type, refs.inventory);
  if (tag) {
    properties.unshift(tag);
  } else if (leaf && empty) {
    return { kind: "alias", type: emptyObject } as const;
  }
  properties.push(...removedKeys(type, refs.inventory).map(absentProperty));
  if (combinationsOf(type) === 1)
    return { kind: "interface", extends: base, properties } as const;
  const parts = [...(base ? [named(base)] : []), ...joined(members)];
  return { kind: "alias", type: intersectionOf(parts) } as const;
}

/** What a slot of a base type takes, given all the types that are generated. */
export function declareFamily(
  type: ComplexType,
  refs: References,
): Declaration {
  const name = refs.key(type);
  const partial = refs.lacksDescendants(type);
  const text = type.abstract
    ? `A type derived from ${name}, named by \`$type\`.`
    : `${name}, or a type derived from it and named by \`$type\`.`;
  const note = `One that \`--types\` left out is read as ${name}, with no \`$type\`.`;
  return {
    kind: "alias",
    name: refs.names.family(type),
    documentation: { text: partial ? `${text} ${note}` : text },
    type: unionOf([
      ...(type.abstract && !partial ? [] : [tagged(name, true)]),
      ...refs
        .concreteDescendants(type)
        .filter((descendant) => refs.used.has(descendant))
        .map((descendant) => tagged(refs.key(descendant))),
    ]),
  };
}

/** What an `xs:anyType` slot takes, given all the types that are generated. */
export function declareAnyValue(
  types: readonly Type[],
  encoded: boolean,
  refs: References,
): Declaration {
  const forms = ["long", "decimal", "dateTime", "base64Binary"].map((name) => ({
    name,
    type: builtinExpression(name, refs.representation),
    optional: false,
  }));
  const prefixes = unionOf((encoded ? ["xs", "soapenc"] : ["xs"]).map(literal));
  const known = types.flatMap((type): TypeExpression[] => {
    if (!type.name) return [];
    const key = refs.key(type);
    if (type.kind === "complex" && !type.array && !refs.simpleForm(type))
      return type.abstract ? [] : [tagged(key)];
    return [runtime("Typed", literal(key), refs.content({ type }))];
  });
  return {
    kind: "alias",
    name: refs.names.anyValue,
    documentation: {
      text: "An `xs:anyType` value: of the type that `$type` names, or raw XML where none is known.",
    },
    type: unionOf([
      runtime("Untyped"),
      runtime("BuiltinValue", prefixes, objectOf(forms)),
      ...known,
    ]),
  };
}
