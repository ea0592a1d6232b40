// Arrays, sets, maps, records and tuples.
import { ts } from "ts-morph";
import { pascalCase } from "../../mapping/names.js";
import type { ComplexType, Field, XmlType } from "../model.js";
import { checkName, NO_COMMENT } from "../source/comments.js";
import { platformName, typeArguments } from "../source/symbols.js";
import { restrictedAlias } from "./arguments.js";
import { describe, madeNaming } from "./naming.js";
import { complexType, refuse } from "./scope.js";
import type { Scope, Site } from "./scope.js";
import { withName } from "./simple.js";
import { argumentNode } from "./written.js";

export interface Items {
  readonly many: "array" | "set";
  readonly item: ts.Type;
}

export function itemsOf(
  checker: ts.TypeChecker,
  type: ts.Type,
): Items | undefined {
  const kind = /^(?:Readonly)?(Array|Set)$/.exec(platformName(type) ?? "")?.[1];
  const [item] = typeArguments(checker, type);
  return kind && item
    ? { many: kind === "Set" ? "set" : "array", item }
    : undefined;
}

export function collectionType(
  scope: Scope,
  type: ts.Type,
  site: Site,
): XmlType | undefined {
  const { checker } = scope;
  if (!(type.flags & ts.TypeFlags.StructuredType)) return undefined;
  if (itemsOf(checker, type)) {
    const item = named(
      scope,
      site,
      scope.field(type, site, {
        key: "item",
        name: "item",
        comment: NO_COMMENT,
      }),
    );
    const kind = item.many === "set" ? "Set" : "Array";
    return holder(scope, "list", [item], () => `${kind}Of${spell(item)}`);
  }
  if (checker.isTupleType(type))
    return tupleType(scope, type as ts.TupleTypeReference, site);

  const part = (
    name: string,
    type: ts.Type,
    node: ts.TypeNode | undefined,
  ): Field => {
    const at = {
      ...site,
      node,
      label: `a ${name} of ${site.label}`,
      stem: site.stem + pascalCase(name),
    };
    return named(
      scope,
      at,
      scope.field(type, at, { key: name, name, comment: NO_COMMENT }),
    );
  };
  if (/^(Readonly)?Map$/.test(platformName(type) ?? "")) {
    const [key, value] = typeArguments(checker, type).map((it, index) =>
      part(
        index === 0 ? "key" : "value",
        it,
        argumentNode(checker, site.node, index),
      ),
    );
    return holder(
      scope,
      "map",
      [key!, value!],
      () => `MapOf${spell(key!)}To${spell(value!)}`,
    );
  }
  const [index, second] = checker.getIndexInfosOfType(type);
  if (!index || platformName(type) || index.type.flags & ts.TypeFlags.Never)
    return undefined;
  if (second || type.getProperties().length > 0) {
    return refuse(
      scope,
      site,
      "has both an index signature and other members",
      "Use a plain array, or move the open part to a property of its own, such as extra: Record<string, string>.",
    );
  }
  if (!(index.keyType.flags & ts.TypeFlags.String))
    return refuse(
      scope,
      site,
      "is a record whose keys are not plain strings",
      "Use a Map, which keeps the type of its keys.",
    );
  const key = part("key", index.keyType, undefined);
  const value = part(
    "value",
    index.type,
    index.declaration?.type ?? argumentNode(checker, site.node, 1),
  );
  return holder(scope, "record", [key, value], () => `RecordOf${spell(value)}`);
}

/** Its type's name becomes a part of the collection's. */
function named(scope: Scope, site: Site, field: Field): Field {
  return { ...field, type: withName(scope, field.type, site.stem) };
}

function spell({ type, nullable, optional, many, name }: Field): string {
  const own =
    type.kind === "builtin" ? (type.form ?? type.name) : type.naming!.name;
  const collection = many && name !== "item" ? `${pascalCase(many)}Of` : "";
  return (
    (optional ? "Optional" : "") +
    collection +
    (nullable ? "Nullable" : "") +
    pascalCase(own)
  );
}

function holder(
  scope: Scope,
  form: ComplexType["form"],
  fields: Field[],
  name: () => string,
): ComplexType {
  const identity = fields.flatMap((it) => [
    it.type,
    it.nullable,
    it.optional,
    it.many,
    it.fixed,
  ]);
  return scope.once([form, ...identity], () =>
    Object.assign(complexType(scope, form, madeNaming(scope, name)), {
      fields,
    }),
  );
}

function tupleType(
  scope: Scope,
  type: ts.TupleTypeReference,
  site: Site,
): XmlType {
  const { checker, problems } = scope;
  const {
    combinedFlags,
    elementFlags,
    labeledElementDeclarations: labels,
  } = type.target;
  if (combinedFlags & ts.ElementFlags.Variable)
    return refuse(
      scope,
      site,
      "is a tuple with a rest element",
      "Use an array, with @minOccurs if it needs items, or an object.",
    );
  const aliases = checker.getTypeArguments(type).map((_, index) =>
    restrictedAlias(scope, {
      ...site,
      node: argumentNode(checker, site.node, index),
    }),
  );
  return scope.once([type, ...aliases], () => {
    const { naming, comment } = describe(scope, type.aliasSymbol && type, site);
    const tuple = complexType(scope, "tuple", naming);
    tuple.documentation = comment.text;
    scope.later([], () => {
      tuple.fields = elementFlags.map((flags, index) => {
        const name = checkName(
          labels?.[index]?.name.getText() ?? `item${index + 1}`,
          site.location,
          problems,
        );
        return scope.field(
          checker.getTypeArguments(type)[index]!,
          {
            ...site,
            label: `${site.label}[${index}]`,
            stem: site.stem + pascalCase(name),
            node: argumentNode(checker, site.node, index),
          },
          {
            key: name,
            name,
            comment: NO_COMMENT,
            optional: !!(flags & ts.ElementFlags.Optional),
          },
        );
      });
    });
    return tuple;
  });
}
