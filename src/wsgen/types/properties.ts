// The properties of an object, as elements and attributes.
import { ts } from "ts-morph";
import { pascalCase } from "../../mapping/names.js";
import type { ComplexType, Field } from "../model.js";
import { checkName, commentOf, nameIn, tagOf } from "../source/comments.js";
import { isLibrary } from "../source/program.js";
import { declarationOf, isVisible, membersOf } from "../source/symbols.js";
import { alternativesOf } from "./scope.js";
import type { Scope, Site } from "./scope.js";

export function isGetterOnly({ flags }: ts.Symbol): boolean {
  return (flags & ts.SymbolFlags.Accessor) === ts.SymbolFlags.GetAccessor;
}

/** What belongs to a class, and not to its data. */
export function isBehaviour(member: ts.Symbol): boolean {
  const node = declarationOf(member);
  if (!node || !ts.isClassLike(node.parent)) return false;
  const value = ts.isPropertyDeclaration(node) && node.initializer;
  return ts.isMethodDeclaration(node) || (!!value && ts.isFunctionLike(value));
}

export function isExcluded(scope: Scope, member: ts.Symbol): boolean {
  return !!tagOf(commentOf(declarationOf(member), scope.problems), "exclude");
}

export function mayBeAbsent(scope: Scope, member: ts.Symbol): boolean {
  return (
    !!(member.flags & ts.SymbolFlags.Optional) ||
    alternativesOf(scope.checker.getTypeOfSymbol(member)).optional
  );
}

/** The members that hold data. `?: never` holds none. */
export function dataOf(scope: Scope, type: ts.Type): ts.Symbol[] {
  return membersOf(scope.checker, type).filter((member) => {
    const { members, nullable } = alternativesOf(
      scope.checker.getTypeOfSymbol(member),
    );
    return (
      isVisible(member) &&
      !isBehaviour(member) &&
      !isExcluded(scope, member) &&
      (members.length > 0 || nullable)
    );
  });
}

/** The site of an object's members. Their names are still to be added. */
export function ownerSite(
  scope: Scope,
  type: ts.Type,
  owner: ComplexType,
  site: Site,
): Site {
  const isNamed = type.aliasSymbol ?? type.isClassOrInterface() ?? false;
  const isGeneric =
    (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  const { wanted } = owner.naming;
  return {
    ...site,
    label: isNamed || isGeneric ? scope.checker.typeToString(type) : site.label,
    stem: typeof wanted === "string" ? wanted : site.stem,
  };
}

export function fieldOf(
  scope: Scope,
  member: ts.Symbol,
  owner: Site,
  optional = false,
): Field {
  const { checker, problems } = scope;
  const node = declarationOf(member);
  const comment = commentOf(node, problems);
  // The user cannot mend a library, but can use another type.
  const location =
    node && !isLibrary(node) ? problems.locate(node) : owner.location;
  const key = member.name;
  const attribute = tagOf(comment, "attribute");
  const as =
    key === "$value"
      ? "value"
      : attribute || key.startsWith("@")
        ? "attribute"
        : "element";
  const name =
    as === "value"
      ? key
      : (nameIn(
          comment,
          attribute?.value ? "attribute" : "xmlName",
          problems,
        ) ??
        checkName(
          key.replace(/^@/, ""),
          location,
          problems,
          "Give the property another with @xmlName.",
        ));
  const stem = owner.stem + pascalCase(key);
  const known = scope.types.length;
  const field = scope.field(
    checker.getTypeOfSymbol(member),
    {
      location,
      label: `${owner.label}.${key}`,
      stem,
      node: (node as ts.PropertySignature | undefined)?.type,
      given: owner.given,
    },
    {
      key,
      name,
      as,
      comment,
      single: as !== "element",
      optional: optional || mayBeAbsent(scope, member),
    },
  );
  scope.borrowing.note(member, stem, scope.types.slice(known));
  return field;
}
