// Decimal numbers as text, which is the only form that holds them all.
import { limitExceeded } from "../../core/limits.js";
import type { ReadContext } from "../context.js";
import { wrongText } from "./describe.js";
import { collapse } from "./white-space.js";

export const integerForm: RegExp = /^[+-]?\d+$/;
export const decimalForm: RegExp = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;

/** Work on a number grows faster than its length. */
export function limitDigits(text: string, context: ReadContext): void {
  const { limits } = context;
  if (
    text.length > limits.maxDigits &&
    text.replace(/\D+/g, "").length > limits.maxDigits
  ) {
    const what = `The number of digits in ${context.formatPath()}`;
    throw limitExceeded(what, limits, "maxDigits");
  }
}

/** The value of a short integer or, if `fraction`, decimal in its common spelling; else NaN. */
export function shortNumber(
  text: string,
  context: ReadContext,
  fraction: boolean,
): number {
  const { length } = text;
  if (length > 15 || length > context.limits.maxDigits) return NaN;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let digits = length > start ? 0 : NaN;
  let scale = 0;
  for (let i = start; i < length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (digit === -2 && fraction && scale === 0 && i > start) scale = 1;
    else return NaN;
  }
  // Both are exact, so the quotient is the nearest double.
  return (start ? -digits : digits) / (scale || 1);
}

/** Received text without its outer white space, if that has the given form. */
export function numeral(
  raw: string,
  form: RegExp,
  builtin: string,
  context: ReadContext,
): string {
  limitDigits(raw, context);
  if (form.test(raw)) return raw;
  const text = collapse(raw);
  if (form.test(text)) return text;
  throw wrongText(context, builtin, raw);
}

/** The one spelling of a decimal: no `+`, no `-0`, and no idle zero or point. */
export function canonicalDecimal(text: string): string {
  let end = text.length;
  if (text.includes(".")) {
    while (text[end - 1] === "0") end--;
    if (text[end - 1] === ".") end--;
  }
  const digits = text.slice(0, end).replace(/^[+-]?0*/, "");
  if (digits === "") return "0";
  return (text[0] === "-" ? "-" : "") + (digits[0] === "." ? "0" : "") + digits;
}

export function decimalIdentity(value: unknown): unknown {
  return typeof value === "string" && decimalForm.test(value)
    ? canonicalDecimal(value)
    : value;
}

/** A finite number's shortest spelling, without an exponent. */
export function plainNumber(value: number): string {
  const text = String(value);
  const mark = text.indexOf("e");
  if (mark < 0) return text;
  const exponent = Number(text.slice(mark + 1));
  const digits = text.slice(0, mark).replace(/\D/g, "");
  return (
    (value < 0 ? "-" : "") +
    (exponent < 0
      ? `0.${"0".repeat(-exponent - 1)}${digits}`
      : digits.padEnd(exponent + 1, "0"))
  );
}
