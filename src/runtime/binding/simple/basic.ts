import type { Representation } from "../descriptors.js";
import { wrongText, wrongValue } from "./describe.js";
import { booleanForm } from "./forms.js";
import { integerType } from "./integers.js";
import { builtinListItem, integerRange, valueKind } from "./kinds.js";
import type { ValueKind } from "./kinds.js";
import { scalar } from "./simple-type.js";
import type { FacetSupport, SimpleType } from "./simple-type.js";
import { stringType } from "./strings.js";
import { collapse } from "./white-space.js";

/** Some of XSD's simple types; `undefined` for the others. */
export type Family = (
  localName: string,
  kind: ValueKind,
) => SimpleType | undefined;

/** The simple types beyond strings, booleans and integers. */
export interface SimpleSupport {
  readonly calendars?: Family | undefined;
  readonly dates?: Family | undefined;
  readonly durations?: Family | undefined;
  readonly fractions?: Family | undefined;
  readonly qnames?: Family | undefined;
  readonly binary?: { readonly types: Family } | undefined;
  readonly enumerations?:
    ((base: SimpleType, literals: readonly string[]) => SimpleType) | undefined;
  readonly notations?:
    | ((
        base: SimpleType,
        names: Readonly<Record<string, string>>,
      ) => SimpleType)
    | undefined;
  readonly lists?:
    ((item: SimpleType, builtin?: string) => SimpleType) | undefined;
  readonly unions?:
    ((members: readonly SimpleType[]) => SimpleType) | undefined;
  /** Without it, only `whiteSpace` and `enumeration` have any effect. */
  readonly facets?: FacetSupport | undefined;
}

/** One of XSD's simple types, if it is basic or `support` has it. */
export function supportedType(
  localName: string,
  representation: Representation | undefined,
  support: SimpleSupport,
): SimpleType | undefined {
  if (localName === "boolean") return booleanType();
  const kind = valueKind(localName, representation);
  const range = integerRange(localName);
  if (range) return integerType(localName, range, kind);
  const item = builtinListItem(localName);
  if (item) return support.lists?.(stringType(item)!, localName);
  const { calendars, dates, durations, fractions, qnames, binary } = support;
  for (const family of [
    calendars,
    dates,
    durations,
    fractions,
    qnames,
    binary?.types,
  ]) {
    const type = family?.(localName, kind);
    if (type) return type;
  }
  return stringType(localName);
}

function booleanType(): SimpleType {
  return {
    builtin: "boolean",
    ...scalar,
    form: booleanForm,
    parse(raw, context) {
      if (raw === "true") return true;
      if (raw === "false") return false;
      const text = collapse(raw);
      if (text === "true" || text === "1") return true;
      if (text === "false" || text === "0") return false;
      throw wrongText(context, "boolean", raw, "true, false, 1 or 0");
    },
    format(value, context) {
      if (typeof value === "boolean") return value ? "true" : "false";
      throw wrongValue(context, "a boolean", "boolean", value);
    },
  };
}
