import { quote, wrongText, wrongValue } from "./describe.js";
import {
  canonicalDecimal,
  decimalForm,
  decimalIdentity,
  numeral,
  plainNumber,
  shortNumber,
} from "./digits.js";
import { checkedForm, fractionForm, isShortDecimal } from "./forms.js";
import { scalar } from "./simple-type.js";
import type { SimpleType } from "./simple-type.js";

const floatForm =
  /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|-?INF|NaN)$/;

export function decimalAsString(): SimpleType {
  return {
    builtin: "decimal",
    ...scalar,
    identity: decimalIdentity,
    form: checkedForm(isShortDecimal),
    parse: (text, context) =>
      isNaN(shortNumber(text, context, true))
        ? numeral(text, decimalForm, "decimal", context)
        : text,
    format(value, context) {
      if (typeof value === "string" && decimalForm.test(value)) return value;
      throw wrongValue(context, 'a string such as "12.50"', "decimal", value);
    },
  };
}

export function decimalAsNumber(): SimpleType {
  return {
    builtin: "decimal",
    ...scalar,
    parse(raw, context) {
      const text = numeral(raw, decimalForm, "decimal", context);
      // A decimal has no -0.
      const value = Number(text) + 0;
      // Any 15 digits survive the trip through a double.
      if (text.length <= 15) return value;
      if (!Number.isFinite(value)) {
        throw context.error(
          `a number cannot hold ${quote(text)}; generate without --decimal`,
        );
      }
      if (plainNumber(value) !== canonicalDecimal(text))
        context.warn("PRECISION_LOST", `${quote(text)} is read as ${value}`);
      return value;
    },
    format(value, context) {
      if (typeof value === "number" && Number.isFinite(value))
        return plainNumber(value);
      throw wrongValue(context, "a finite number", "decimal", value);
    },
  };
}

/** The number that a valid `xs:double` spells. */
export function floatValue(text: string): number {
  if (text === "INF") return Infinity;
  return text === "-INF" ? -Infinity : Number(text);
}

/** A float is not rounded to 32 bits, so that "0.1" is read as 0.1. */
export function floatType(builtin: "float" | "double"): SimpleType {
  const single = builtin === "float";
  return {
    builtin,
    ...scalar,
    form: fractionForm,
    identity: single
      ? (value) => (typeof value === "number" ? Math.fround(value) : value)
      : undefined,
    parse(raw, context) {
      const short = shortNumber(raw, context, true);
      if (!isNaN(short)) return short;
      const text = numeral(raw, floatForm, builtin, context);
      const value = floatValue(text);
      if ((value === 0 || !Number.isFinite(value)) && /^[^eE]*[1-9]/.test(text))
        context.warn("PRECISION_LOST", `${quote(text)} is read as ${value}`);
      return value;
    },
    format(value, context) {
      if (typeof value !== "number")
        throw wrongValue(context, "a number", builtin, value);
      if (value === 0) return Object.is(value, -0) ? "-0" : "0";
      if (!Number.isFinite(value)) return `${value}`.replace("Infinity", "INF");
      if (single) {
        const rounded = Math.fround(value);
        if (rounded === 0 || !Number.isFinite(rounded))
          throw wrongText(context, builtin, `${value}`, "out of range");
      }
      return `${value}`;
    },
  };
}
