// Interfaces, classes, literals of objects, intersections and mapped types.
import { ts } from "ts-morph";
import type { ComplexType, Constant, XmlType } from "../model.js";
import { tagsOf } from "../source/comments.js";
import type { Comment } from "../source/comments.js";
import {
  baseTypes,
  declarationOf,
  isClass,
  platformName,
  resolveAlias,
  typeArguments,
} from "../source/symbols.js";
import { restrictedArguments } from "./arguments.js";
import { carriedBy, planConstruction, subclassesOf } from "./classes.js";
import { describe } from "./naming.js";
import { fieldOf, ownerSite } from "./properties.js";
import { complexType } from "./scope.js";
import type { Scope, Site } from "./scope.js";
import { constantOf } from "./simple.js";

export function objectType(scope: Scope, type: ts.Type, at: Site): XmlType {
  const { aliases, given } = restrictedArguments(scope, type, at);
  const site = { ...at, given };
  return scope.once([type, ...(given.size > 0 ? aliases : [])], () => {
    const { naming, comment } = describe(scope, type, site, aliases);
    const target = complexType(scope, "object", naming);
    target.documentation = comment.text;
    scope.later(type.getProperties(), () => {
      fill(scope, type, target, site);
      for (const subclass of subclassesOf(scope, type))
        objectType(scope, subclass, site);
      includeSeeAlso(
        scope,
        comment,
        declarationOf(type.aliasSymbol ?? type.symbol),
      );
    });
    return target;
  });
}

function fill(
  scope: Scope,
  type: ts.Type,
  target: ComplexType,
  site: Site,
): void {
  let members = carriedBy(scope, type);
  const [base, second] =
    typeArguments(scope.checker, type).length > 0 ? [] : baseTypes(type);
  const narrowed = base && !second && narrowings(scope, base, members);
  if (base && narrowed) {
    target.base = objectType(scope, base, site) as ComplexType;
    const inherited = carriedBy(scope, base).map((it) => it.name);
    members = members.filter((it) => !inherited.includes(it.name));
    for (const [key, value] of narrowed) target.constants.set(key, value);
  } else if (base && isClass(type) && isClass(base) && !platformName(base)) {
    const [name, baseName] = [type, base].map((it) =>
      scope.checker.typeToString(it),
    );
    scope.problems.warn(
      "INHERITANCE_LOST",
      scope.problems.locate(declarationOf(type.symbol)!),
      `${name} does not extend ${baseName} in the schema, so in the place of a ${baseName} it is sent as one.`,
      "Keep the types of inherited properties, and use no $value.",
    );
  }
  const owner = ownerSite(scope, type, target, site);
  target.fields = members.map((member) => fieldOf(scope, member, owner));
  planConstruction(scope, type, target, site);
}

/**
 * The inherited properties that are narrowed to one value. `undefined` if the
 * members differ from the base's in a way that an extension cannot express.
 */
function narrowings(
  scope: Scope,
  base: ts.Type,
  members: readonly ts.Symbol[],
): Map<string, Constant> | undefined {
  const { checker } = scope;
  const isDeclared =
    base.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
  if (
    !(isDeclared || base.aliasSymbol) ||
    platformName(base) ||
    members.some((it) => it.name === "$value")
  )
    return undefined;
  const constants = new Map<string, Constant>();
  for (const inherited of carriedBy(scope, base)) {
    const member = members.find((it) => it.name === inherited.name);
    if (!member) return undefined;
    const own = checker.getTypeOfSymbol(member);
    if (
      own === checker.getTypeOfSymbol(inherited) ||
      member.valueDeclaration === inherited.valueDeclaration
    )
      continue;
    const constant = constantOf(checker, own);
    if (constant === undefined) return undefined;
    constants.set(member.name, constant);
  }
  return constants;
}

/** The class, interface or alias that a name in a comment at `node` means. */
export function resolveName(
  scope: Scope,
  name: string,
  node: ts.Node,
): ts.Symbol | undefined {
  const { checker } = scope;
  const [first, ...rest] = name.split(".");
  const meaning =
    rest.length > 0 ? ts.SymbolFlags.Namespace : ts.SymbolFlags.Type;
  let symbol = checker.resolveName(first!, node, meaning, false);
  symbol &&= resolveAlias(checker, symbol);
  for (const part of rest) {
    symbol &&= checker.tryGetMemberInModuleExports(part, symbol);
    symbol &&= resolveAlias(checker, symbol);
  }
  return symbol?.declarations ? symbol : undefined;
}

/** Takes in types that no signature mentions. */
export function includeSeeAlso(
  scope: Scope,
  comment: Comment,
  node: ts.Node | undefined,
): void {
  for (const { value, location } of tagsOf(comment, "seeAlso")) {
    for (const name of value.replace(/\{@link|[{}]/g, "").match(/[^\s,]+/g) ??
      []) {
      const symbol = node && resolveName(scope, name, node);
      if (symbol) {
        const site = { location, label: name, stem: name, node: undefined };
        const request = {
          key: name,
          name,
          comment: { text: undefined, tags: [] },
        };
        const { type } = scope.field(
          scope.checker.getDeclaredTypeOfSymbol(symbol),
          site,
          request,
        );
        if (type.kind === "complex") type.standsIn = true;
      } else {
        scope.problems.error(
          "INVALID_TAG",
          location,
          `There is no type ${name} here.`,
          "Import it into this file.",
        );
      }
    }
  }
}
