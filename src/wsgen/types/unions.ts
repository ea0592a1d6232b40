// Unions of objects: derived types where a value says which it is, else a choice.
import { ts } from "ts-morph";
import { compareText, pascalCase } from "../../mapping/names.js";
import { isNCName } from "../../runtime/xml/qname.js";
import type { ComplexType, Constant, XmlType } from "../model.js";
import { declarationOf, exportOf, isClass } from "../source/symbols.js";
import { carriedBy, planConstruction } from "./classes.js";
import { itemsOf } from "./collections.js";
import { describe, madeNaming, RANK } from "./naming.js";
import { fieldOf, mayBeAbsent, ownerSite } from "./properties.js";
import { alternativesOf, complexType, refuse } from "./scope.js";
import type { Scope, Site } from "./scope.js";
import { constantOf } from "./simple.js";
import { namedUnion } from "./written.js";

interface Branch {
  readonly type: ts.Type;
  readonly members: readonly ts.Symbol[];
}

export function unionType(
  scope: Scope,
  type: ts.Type,
  types: readonly ts.Type[],
  site: Site,
): XmlType {
  const { checker } = scope;
  const branches = types
    .map((type) => ({ type, members: carriedBy(scope, type) }))
    .sort(bySource);
  const key = discriminantOf(scope, branches);
  const areClasses =
    types.every((it) => isClass(it) && exportOf(checker, it.symbol)) &&
    new Set(types.map((it) => it.symbol)).size === types.length;
  const choice =
    key === undefined && !areClasses ? choiceOf(scope, branches) : undefined;
  if (key === undefined && !areClasses && !choice) {
    return refuse(
      scope,
      site,
      `is an ambiguous union: nothing tells the members of ${checker.typeToString(type)} apart`,
      'Give each a property such as kind: "a", with a value of its own.',
    );
  }
  const named = namedUnion(checker, type, types, site.node);
  return scope.once(["union", named, ...types], () => {
    const { naming, comment } = describe(scope, named, site);
    const union = complexType(scope, "object", naming);
    union.documentation = comment.text;
    const owner = { ...site, stem: naming.wanted as string };
    scope.later(
      branches.flatMap((it) => it.members),
      () => {
        if (choice) {
          const fields = (members: readonly ts.Symbol[]) =>
            members.map((it) => fieldOf(scope, it, owner));
          union.fields = fields(choice.common);
          union.choice = choice.branches.map(fields);
          for (const branch of branches)
            planConstruction(scope, branch.type, union, site);
        } else {
          union.abstract = true;
          for (const branch of branches)
            addVariant(scope, union, branch, key, owner);
        }
      },
    );
    return union;
  });
}

function bySource(a: Branch, b: Branch): number {
  const [left, right] = [a, b].map(({ type, members }) => {
    const node = declarationOf(
      type.aliasSymbol ?? type.symbol ?? members.at(-1),
    );
    return {
      file: node?.getSourceFile().fileName ?? "",
      position: node?.pos ?? 0,
    };
  });
  return (
    compareText(left!.file, right!.file) || left!.position - right!.position
  );
}

/** The values that a property allows, if they are all literals. */
function valuesOf(
  scope: Scope,
  { members }: Branch,
  key: string,
): Constant[] | undefined {
  const member = members.find((it) => it.name === key);
  if (!member || mayBeAbsent(scope, member)) return undefined;
  const alternatives = alternativesOf(scope.checker.getTypeOfSymbol(member));
  const values = alternatives.members.map((it) =>
    constantOf(scope.checker, it),
  );
  return alternatives.nullable || values.includes(undefined)
    ? undefined
    : (values as Constant[]);
}

function discriminantOf(
  scope: Scope,
  branches: readonly Branch[],
): string | undefined {
  return branches[0]!.members
    .map((it) => it.name)
    .find((key) => {
      const values = branches.flatMap(
        (it) => valuesOf(scope, it, key) ?? [undefined],
      );
      return (
        !values.includes(undefined) && new Set(values).size === values.length
      );
    });
}

function addVariant(
  scope: Scope,
  union: ComplexType,
  branch: Branch,
  key: string | undefined,
  site: Site,
): void {
  const values = key === undefined ? [] : valuesOf(scope, branch, key)!;
  const words = values.map((it) =>
    typeof it === "boolean" ? (it ? key! : `not ${key}`) : String(it),
  );
  const stem =
    site.stem +
    pascalCase(words.sort(compareText).join(" or ")).replace(/^_/, "");
  const { naming, comment } = describe(scope, branch.type, { ...site, stem });
  // A type has one base, so each union has its own copy of a member.
  const variant = complexType(
    scope,
    "object",
    naming.rank === RANK.made
      ? madeNaming(scope, stem)
      : { ...naming, rank: RANK.variant, qualifiers: [site.stem] },
  );
  variant.base = union;
  variant.documentation = comment.text;
  if (key !== undefined) variant.discriminant = [key, values];
  const isImplied = (member: ts.Symbol): boolean =>
    member.name === key && values.length === 1;
  if (values.length === 1) variant.constants.set(key!, values[0]!);
  const owner = ownerSite(scope, branch.type, variant, site);
  // `xsi:type` already says it, so a caller need not.
  variant.fields = branch.members
    .filter((it) => !isImplied(it) || isNCName(it.name))
    .map((it) => fieldOf(scope, it, owner, isImplied(it)));
  planConstruction(scope, branch.type, variant, site);
}

/** Possible where each member requires a property that no other has. */
function choiceOf(
  scope: Scope,
  all: readonly Branch[],
): { common: ts.Symbol[]; branches: ts.Symbol[][] } | undefined {
  const { checker } = scope;
  if (all.some(({ type }) => isClass(type))) return undefined;
  const common = all[0]!.members.filter((member) =>
    all.every(({ members }) =>
      members.some(
        (it) =>
          it.name === member.name &&
          checker.getTypeOfSymbol(it) === checker.getTypeOfSymbol(member),
      ),
    ),
  );
  const branches = all.map(({ members }) =>
    members.filter((it) => !common.some(({ name }) => name === it.name)),
  );
  const names = branches.flat().map((it) => it.name);
  const tells = (it: ts.Symbol): boolean =>
    !mayBeAbsent(scope, it) && !itemsOf(checker, checker.getTypeOfSymbol(it));
  const isClear =
    new Set(names).size === names.length &&
    branches.every((it) => it.some(tells));
  return isClear ? { common, branches } : undefined;
}
