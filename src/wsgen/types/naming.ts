// What each type would like to be called. `settle-names.ts` has the last word.
import { ts } from "ts-morph";
import { compareText, pascalCase } from "../../mapping/names.js";
import { isNCName } from "../../runtime/xml/qname.js";
import type { Naming } from "../model.js";
import { commentOf, nameIn, NO_COMMENT, uriIn } from "../source/comments.js";
import type { Comment } from "../source/comments.js";
import { isLibrary } from "../source/program.js";
import {
  declarationOf,
  declaredName,
  typeArguments,
} from "../source/symbols.js";
import type { Scope, Site } from "./scope.js";

export const RANK = {
  tagged: 0,
  declared: 1,
  variant: 2,
  made: 3,
  wrapper: 4,
} as const;

/** Generics nested deeper than this are taken to grow without end. */
const MAX_DEPTH = 12;

export function madeNaming(
  scope: Scope,
  wanted: Naming["wanted"],
  rank: number = RANK.made,
): Naming {
  return { wanted, rank, qualifiers: [], namespace: scope.namespace, name: "" };
}

/** Its own name and arguments, if it has a name. */
function referenceOf(
  checker: ts.TypeChecker,
  type: ts.Type,
): [ts.Symbol, readonly ts.Type[]] | undefined {
  const { Class, Interface, Enum } = ts.SymbolFlags;
  if (type.aliasSymbol)
    return [type.aliasSymbol, type.aliasTypeArguments ?? []];
  return type.symbol?.flags & (Class | Interface | Enum)
    ? [type.symbol, typeArguments(checker, type)]
    : undefined;
}

export function isEndless(
  checker: ts.TypeChecker,
  type: ts.Type,
  depth = 0,
): boolean {
  const parts =
    referenceOf(checker, type)?.[1] ??
    (type.isUnionOrIntersection() ? type.types : typeArguments(checker, type));
  return (
    depth > MAX_DEPTH || parts.some((it) => isEndless(checker, it, depth + 1))
  );
}

/** What is written for a type's arguments, where the checker has forgotten it. */
type Aliases = readonly (ts.TypeAliasDeclaration | undefined)[];

/** `Page<Order[]>` is `PageOfArrayOfOrder`. `files` gets where its parts come from. */
function spell(
  checker: ts.TypeChecker,
  type: ts.Type,
  files: string[],
  aliases: Aliases = [],
): string {
  const all = (types: readonly ts.Type[]): string[] =>
    types.map((it) => pascalCase(spell(checker, it, files)));
  const mark =
    type.isIntersection() &&
    type.getProperties().find((it) => it.name.startsWith("xs:"));
  if (mark) return mark.name.slice("xs:".length);
  const reference = referenceOf(checker, type);
  if (reference) {
    const [symbol, given] = reference;
    // Uint8Array's argument says nothing of its content.
    const parts = /^(Uint8Array|Buffer)$/.test(symbol.name)
      ? []
      : all(given).map((it, index) =>
          pascalCase(aliases[index]?.name.text ?? it),
        );
    const node = declarationOf(symbol);
    if (node && !isLibrary(node)) files.push(node.getSourceFile().fileName);
    const name = declaredName(symbol).replace(/^Readonly(?=Array)/, "");
    return parts.length > 0 ? `${name}Of${parts.join("And")}` : name;
  }
  if (type.isUnionOrIntersection() && !(type.flags & ts.TypeFlags.Boolean))
    return all(type.types)
      .sort(compareText)
      .join(type.isUnion() ? "Or" : "And");
  return type.flags & ts.TypeFlags.Object
    ? "Object"
    : checker.typeToString(type).replace(/[^\p{L}\p{N}]/gu, " ");
}

export interface Described {
  readonly naming: Naming;
  readonly comment: Comment;
}

/** The name and comment of a declared type. Any other is named after its site. */
export function describe(
  scope: Scope,
  type: ts.Type | undefined,
  site: Site,
  aliases: Aliases = [],
): Described {
  const reference = type && referenceOf(scope.checker, type);
  if (!reference)
    return { naming: madeNaming(scope, site.stem), comment: NO_COMMENT };
  const files: string[] = [];
  const name = spell(scope.checker, type, files, aliases);
  const [symbol] = reference;
  const node = symbol.declarations?.find((it) => !ts.isVariableDeclaration(it));
  return describeDeclaration(scope, node, declaredName(symbol), name, files[0]);
}

export function describeDeclaration(
  scope: Scope,
  node: ts.Declaration | undefined,
  declared: string,
  name = declared,
  file = node?.getSourceFile().fileName,
): Described {
  const { problems } = scope;
  // The comment on `Partial` is not about the user's data.
  const isUtility = !node || (isLibrary(node) && name !== declared);
  const comment = isUtility ? NO_COMMENT : commentOf(node, problems);
  const tagged = nameIn(comment, "xmlName", problems);
  const wanted = (tagged ?? declared) + name.slice(declared.length);
  const module = node && ts.findAncestor(node, ts.isModuleDeclaration);
  const path = (file ?? "").replace(/(\/index)?(\.d)?\.\w+$/, "").split("/");
  return {
    comment,
    naming: {
      wanted: isNCName(wanted)
        ? wanted
        : pascalCase(wanted.replaceAll("$", "_")),
      rank: tagged ? RANK.tagged : RANK.declared,
      qualifiers: [
        ...(module ? [module.name.text] : []),
        ...path.reverse(),
      ].map(pascalCase),
      namespace: uriIn(comment, "targetNamespace", problems) ?? scope.namespace,
      name: "",
    },
  };
}
