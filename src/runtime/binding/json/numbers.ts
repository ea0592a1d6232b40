// Reads numbers from JSON, where they may be numbers, strings or a parser's own digits.
import { clientLimits } from "../../core/limits.js";
import { quote } from "../simple/describe.js";
import { canonicalDecimal, plainNumber } from "../simple/digits.js";
import { integerRange } from "../simple/kinds.js";
import type { ValueKind } from "../simple/kinds.js";
import type { SimpleType } from "../simple/simple-type.js";
import { Trial } from "../simple/trial.js";
import { expectedJson, Misfit } from "./dialect.js";
import type { JsonDialect } from "./dialect.js";

/** Any decimal of this many digits survives the trip through a double. */
const EXACT_DIGITS = 15;

/** The scope for text that holds no QName. */
export const noPrefixes: { resolvePrefix(): undefined } = {
  resolvePrefix: () => undefined,
};

/** Gives a function that parses text, and gives a `Misfit` for what it would have to round. */
export function exactParser(type: SimpleType): (text: string) => unknown {
  let trial = new Trial(true);
  return (text) => {
    if (text.length > clientLimits.maxDigits && !type.acceptsEmpty)
      return new Misfit(`${quote(text)} has too many digits`);
    const value = trial.parse(type, text, noPrefixes);
    const warning = trial.warnings[0];
    if (!warning) return value ?? new Misfit(trial.reason!);
    trial = new Trial(true);
    return new Misfit(
      type.builtin === "float" || type.builtin === "double"
        ? `${quote(text)} is out of the range of xs:${type.builtin}`
        : `${quote(text)} cannot be kept exactly: ${warning[1]}`,
    );
  };
}

/** Gives a function from JSON to a value of a built-in numeric type, or to a `Misfit`. */
export function numberReader(
  type: SimpleType,
  kind: ValueKind,
  dialect: JsonDialect,
): (json: unknown) => unknown {
  const { builtin } = type;
  const parse = exactParser(type);
  const whole = integerRange(builtin) !== undefined;
  const floating = !whole && builtin !== "decimal";
  const parsedByUs = dialect.digitsOf !== undefined;

  function fromNumber(json: number): unknown {
    if (kind === "number" && whole && Number.isSafeInteger(json))
      return json + 0;
    if (kind === "number" && !whole && Number.isFinite(json)) return json;
    if (floating)
      return parsedByUs
        ? json
        : new Misfit(
            `JSON has no number ${json}; give "INF", "-INF" or "NaN" if that is meant`,
          );
    if (Number.isNaN(json)) return parse("NaN");
    const rounded =
      Math.abs(json) > Number.MAX_SAFE_INTEGER ||
      (!whole &&
        !parsedByUs &&
        !Number.isInteger(json) &&
        Number(json.toPrecision(EXACT_DIGITS)) !== json);
    return rounded
      ? new Misfit(
          `the number ${json} may have lost digits; give it as a string`,
        )
      : parse(plainNumber(json));
  }

  return (json) => {
    if (typeof json === "number") return fromNumber(json);
    if (typeof json === "string") return parse(json);
    if (typeof json === "bigint") return parse(String(json));
    const digits = dialect.digitsOf?.(json);
    if (digits === undefined)
      return expectedJson(`a number (xs:${builtin})`, json, dialect);
    if (floating) return parse(digits);
    const plain = withoutExponent(digits);
    if (plain === undefined)
      return new Misfit(`${quote(digits)} has too many digits`);
    return parse(whole ? canonicalDecimal(plain) : plain);
  };
}

function withoutExponent(number: string): string | undefined {
  const [, sign, whole = "", fraction = "", exponent] =
    /^(-?)(\d+)(?:\.(\d+))?e(.+)$/i.exec(number) ?? [];
  if (exponent === undefined) return number;
  if (Math.abs(Number(exponent)) > clientLimits.maxDigits) return undefined;
  const point = whole.length + Number(exponent);
  const digits =
    "0".repeat(Math.max(-point, 0)) + (whole + fraction).padEnd(point, "0");
  const at = Math.max(point, 0);
  return canonicalDecimal(`${sign}${digits.slice(0, at)}.${digits.slice(at)}`);
}
