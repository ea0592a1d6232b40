import { builtinType } from "../../runtime/binding/simple/builtins.js";
import { integerRange, valueKind } from "../../runtime/binding/simple/kinds.js";
import { compilePattern } from "../../runtime/binding/simple/pattern/matcher.js";
import { literalValue } from "../../runtime/binding/simple/trial.js";
import { findForbidden } from "../../runtime/xml/characters.js";
import { builtinOf } from "../model.js";
import type { Facet, XmlType } from "../model.js";
import { FACETS } from "../source/comments.js";
import type { Comment, Tag } from "../source/comments.js";
import type { Problems } from "../source/problems.js";
import { UNMAPPED } from "./scope.js";

const ORDERED =
  /^(decimal|float|double|date|dateTime|time|duration|g[A-Z]\w+)$/;

/** The facets of a comment that suit the type. The others are errors. */
export function facetsIn(
  comment: Comment,
  type: XmlType,
  problems: Problems,
): Facet[] {
  if (type === UNMAPPED) return [];
  const facets: Facet[] = [];
  for (const tag of comment.tags) {
    if (!(FACETS as readonly string[]).includes(tag.name)) continue;
    const flaw = flawOf(tag, type) ?? conflictOf(tag, facets);
    if (flaw)
      problems.error(
        "INVALID_TAG",
        tag.location,
        `@${tag.name} ${flaw[0]}.`,
        flaw[1],
      );
    else facets.push({ name: tag.name, value: tag.value });
  }
  return facets;
}

type Flaw = readonly [message: string, hint: string] | undefined;

function flawOf({ name, value }: Tag, type: XmlType): Flaw {
  if (
    type.kind === "complex" ||
    builtinOf(type).form === "DataHandler" ||
    (type.kind === "simple" && type.words)
  ) {
    return [
      "needs a string, a number, a date or bytes",
      "Put it on a property of such a type. For arrays there are @minOccurs and @maxOccurs.",
    ];
  }
  const builtin = builtinOf(type).name;
  const isInteger = integerRange(builtin) !== undefined;
  const isOrdered = isInteger || ORDERED.test(builtin);
  const misfit = (hint: string): Flaw => [
    `does not apply to xs:${builtin}`,
    hint,
  ];
  if (name === "pattern") {
    return value && findForbidden(value) < 0 && compilePattern(value)
      ? undefined
      : [
          "is not a regular expression of XML Schema",
          "It matches the whole text, and has no slashes, flags, look-ahead or lazy repetition.",
        ];
  }
  if (/clusive$/.test(name)) {
    if (!isOrdered)
      return misfit(
        "Bounds are for numbers and dates. Text has @minLength and @maxLength.",
      );
    return literalValue(builtinType(builtin)!, value) === undefined
      ? [
          `is ${JSON.stringify(value)}, which is no xs:${builtin}`,
          "Write the bound as it would be in XML, alone on its line.",
        ]
      : undefined;
  }
  if (name.endsWith("Digits")) {
    if (builtin !== "decimal" && !(isInteger && name === "totalDigits"))
      return misfit('Use Decimal, which "wsimport" exports.');
  } else if (isOrdered || !/^(string|bytes)$/.test(valueKind(builtin))) {
    return misfit(
      "Lengths are for text and bytes. Numbers have @minInclusive and @maxInclusive.",
    );
  }
  return (name === "totalDigits" ? /^[1-9]\d{0,8}$/ : /^\d{1,9}$/).test(value)
    ? undefined
    : ["takes a whole number", `For example: @${name} 10`];
}

function conflictOf({ name, value }: Tag, earlier: readonly Facet[]): Flaw {
  const side = (it: string): string => it.replace(/(In|Ex)clusive$/, "");
  const isLength = (it: string): boolean => /length$/i.test(it);
  const isLow = (it: string): boolean => /^(min|fraction)/.test(it);
  const family = (it: string): string =>
    side(it).replace(/^(min|max|total|fraction)/, "");
  const rival = earlier.find((other) => {
    if (side(other.name) === side(name)) return name !== "pattern";
    if (
      isLength(name) &&
      isLength(other.name) &&
      [name, other.name].includes("length")
    )
      return true;
    const excess =
      (Number(value) - Number(other.value)) * (isLow(name) ? 1 : -1);
    return family(other.name) === family(name) && excess > 0;
  });
  return (
    rival && [
      `contradicts @${rival.name} ${rival.value}`,
      "Change or remove one of the two.",
    ]
  );
}
