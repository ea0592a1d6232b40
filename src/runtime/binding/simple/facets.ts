import type { BindingContext, WriteOptions } from "../context.js";
import type { Facets } from "../descriptors.js";
import { uncheckedHint } from "../unchecked.js";
import { supportedType } from "./basic.js";
import {
  calendarSupport,
  durationSupport,
  fractionSupport,
} from "./builtins.js";
import { quote } from "./describe.js";
import { canonicalDecimal } from "./digits.js";
import { isDecimal, orderOf } from "./order.js";
import { compilePattern } from "./pattern/matcher.js";
import type { FacetSupport, SimpleType } from "./simple-type.js";
import { spellingsOf } from "./spellings.js";
import { literalValue } from "./trial.js";
import { collapse, normalize } from "./white-space.js";

/** Takes normalized text and its value, and says what is wrong, if anything. */
type Check = (text: string, value: unknown) => string | undefined;

/** Checks the facets of one step. One that the contract misstates is left out. */
export const facetSupport: FacetSupport = (base, facets) => {
  const constrains = Object.keys(facets).some((key) =>
    /^(?:pattern|length|min|max|total|fraction)/.test(key),
  );
  if (!constrains) return base;
  base = spelledToFit(base, facets);

  // Most calls do not validate, and should not pay for compiling patterns.
  let checks: readonly Check[] | undefined;
  function check(text: string, value: unknown, context: BindingContext): void {
    checks ??= [
      ...lengthChecks(base, facets),
      ...digitChecks(base, facets),
      ...boundChecks(base, facets),
      ...patternChecks(base, facets),
    ];
    for (const each of checks) {
      const flaw = each(text, value);
      if (flaw) throw context.error(`${quote(text)} ${flaw}`);
    }
  }

  return {
    ...base,
    parse(text, context, scope) {
      const value = base.parse(text, context, scope);
      if (context.validate)
        check(normalize(text, base.whiteSpace), value, context);
      return value;
    },
    format(value, context, scope) {
      const text = base.format(value, context, scope);
      if (context.validate) check(text, value, context);
      return text;
    },
  };
};

/**
 * A pattern on a number or a boolean says which of its spellings the receiver
 * takes. The caller cannot choose one, so this applies without `validate` too.
 */
function spelledToFit(base: SimpleType, facets: Facets): SimpleType {
  const spellings = facets.pattern && spellingsOf(base);
  if (!spellings) return base;
  let checks: readonly Check[] | undefined;
  const flawOf = (text: string): string | undefined =>
    (checks ??= patternChecks(base, facets))[0]?.(text, text);
  function* fitting(text: string): Iterable<string> {
    for (const other of spellings!(text)) if (!flawOf(other)) yield other;
  }
  return {
    ...base,
    spellings: fitting,
    form: base.form && {
      read: base.form.read,
      write: (_value, _bytes, start) => start,
    },
    format(value, context, scope) {
      const text = base.format(value, context, scope);
      const flaw = flawOf(text);
      if (!flaw) return text;
      for (const other of fitting(text)) return other;
      const { unchecked } = context as Pick<WriteOptions, "unchecked">;
      if (unchecked?.includes("spelling")) return text;
      // `formatRefused` adds the hint where the value was given as text.
      const hinted = unchecked && typeof [value].flat()[0] !== "string";
      throw context.error(
        `${quote(text)} ${flaw}, however it is spelled${hinted ? uncheckedHint("spelling") : ""}`,
      );
    },
  };
}

function codePoints(text: string): number {
  let count = text.length;
  for (let i = 0; i < text.length; i++)
    if (text.codePointAt(i)! > 0xffff) count--;
  return count;
}

function lengthChecks({ builtin }: SimpleType, facets: Facets): Check[] {
  const { length, minLength, maxLength } = facets;
  // A QName's length depends on its prefix, so XSD lets any pass.
  const isName = builtin === "QName" || builtin === "NOTATION";
  if ((length ?? minLength ?? maxLength) === undefined || isName) return [];
  const unit =
    builtin === "list"
      ? "items"
      : builtin.endsWith("Binary")
        ? "bytes"
        : undefined;
  return [
    (text, value) => {
      const size = unit
        ? (value as ArrayLike<unknown>).length
        : codePoints(text);
      const broken =
        size !== (length ?? size)
          ? "length"
          : size < (minLength ?? size)
            ? "minLength"
            : size > (maxLength ?? size)
              ? "maxLength"
              : undefined;
      return (
        broken &&
        `has ${size} ${unit ?? "characters"}, but ${broken} is ${facets[broken]}`
      );
    },
  ];
}

function digitChecks({ builtin }: SimpleType, facets: Facets): Check[] {
  const counted = [
    ["totalDigits", /^-?0?|\./g],
    ["fractionDigits", /^[^.]*\.?/],
  ] as const;
  return counted.flatMap(([facet, uncounted]): Check[] => {
    const most = facets[facet];
    if (most === undefined || !isDecimal(builtin)) return [];
    return [
      (text) =>
        canonicalDecimal(text).replace(uncounted, "").length > most
          ? `has too many digits: ${facet} is ${most}`
          : undefined,
    ];
  });
}

function boundChecks({ builtin }: SimpleType, facets: Facets): Check[] {
  const order = orderOf(builtin);
  if (!order) return [];
  // Tools write an integer's bound as "0.0", or beyond the type's own range.
  const boundType = supportedType(
    isDecimal(builtin) ? "decimal" : builtin,
    undefined,
    {
      calendars: calendarSupport,
      durations: durationSupport,
      fractions: fractionSupport,
    },
  )!;
  const bounds = [
    ["minInclusive", "at least", (sign: number) => sign >= 0],
    ["minExclusive", "above", (sign: number) => sign > 0],
    ["maxInclusive", "at most", (sign: number) => sign <= 0],
    ["maxExclusive", "below", (sign: number) => sign < 0],
  ] as const;
  return bounds.flatMap(([facet, words, holds]): Check[] => {
    const bound = collapse(facets[facet] ?? "");
    if (bound.includes(" ") || literalValue(boundType, bound) === undefined)
      return [];
    return [
      (text) =>
        holds(order(text, bound))
          ? undefined
          : `must be ${words} ${bound} (${facet})`,
    ];
  });
}

function patternChecks(
  { builtin }: SimpleType,
  { pattern = [] }: Facets,
): Check[] {
  const forms = pattern.flatMap((source) => compilePattern(source) ?? []);
  // Any one may match, so nothing can be refused unless all are understood.
  if (forms.length === 0 || forms.length < pattern.length) return [];
  const matches = (text: string): boolean =>
    forms.some((form) => form.test(text));
  return [
    (text) =>
      // A union's white space rule is that of whichever member fitted.
      matches(text) || (builtin === "union" && matches(collapse(text)))
        ? undefined
        : `does not match the pattern ${pattern.join(" or ")}`,
  ];
}
