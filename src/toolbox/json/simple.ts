// The JSON forms of simple values.
import { encodeBase64 } from "../../runtime/core/base64.js";
import { isBytes } from "../../runtime/core/bytes.js";
import type { SimpleBinding } from "../../runtime/binding/plan.js";
import { describeValue, quote } from "../../runtime/binding/simple/describe.js";
import { canonicalDecimal } from "../../runtime/binding/simple/digits.js";
import { integerRange, valueKind } from "../../runtime/binding/simple/kinds.js";
import { isDecimal } from "../../runtime/binding/simple/order.js";
import type { SimpleType } from "../../runtime/binding/simple/simple-type.js";
import { Trial } from "../../runtime/binding/simple/trial.js";
import { clientLimits } from "../../runtime/core/limits.js";
import { derivationOf } from "../sample/candidates.js";
import type { Derivation } from "../sample/candidates.js";
import type { ContractTypes } from "../types.js";
import { digitsOf } from "./text.js";

/** Why a JSON value is not of a type. */
export class Misfit {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

const derivation = (types: ContractTypes, key: string): Derivation =>
  derivationOf(types.contract.schema.types, key);

const simpleOf = (types: ContractTypes, key: string): SimpleType =>
  (types.type(key) as SimpleBinding).simple;

function fits(
  types: ContractTypes,
  key: string,
  value: unknown,
  strictly: boolean,
): boolean {
  return new Trial(strictly).format(simpleOf(types, key), value) !== undefined;
}

/** Longs are strings, since most readers of JSON round a number. */
export function simpleToJson(
  types: ContractTypes,
  key: string,
  value: unknown,
): unknown {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value))
    return String(value).replace("Infinity", "INF");
  if (typeof value !== "object") return value;
  const { item, members, builtin } = derivation(types, key);
  const member =
    members?.find((it) => fits(types, it, value, true)) ??
    members?.find((it) => fits(types, it, value, false));
  if (member) return simpleToJson(types, member, value);
  if (Array.isArray(value))
    return value.map((it) => simpleToJson(types, item ?? key, it));
  if (!isBytes(value)) return value;
  return builtin === "hexBinary"
    ? new Trial(false).format(simpleOf(types, "xs:hexBinary"), value)
    : encodeBase64(value);
}

/** The value, or a `Misfit`. It also takes what is a typed value already. */
export function simpleFromJson(
  types: ContractTypes,
  key: string,
  json: unknown,
): unknown {
  const { item, members, builtin = "" } = derivation(types, key);
  if (item) {
    if (!Array.isArray(json)) return expected("an array", json);
    const items = json.map((it) => simpleFromJson(types, item, it));
    const at = items.findIndex((it) => it instanceof Misfit);
    return at < 0
      ? items
      : new Misfit(`item ${at}: ${(items[at] as Misfit).reason}`);
  }
  if (members) {
    const values = members.map((member) => simpleFromJson(types, member, json));
    for (const strictly of [true, false]) {
      const at = values.findIndex(
        (it, index) =>
          !(it instanceof Misfit) && fits(types, members[index]!, it, strictly),
      );
      if (at >= 0) return values[at];
    }
    return new Misfit(`${describeJson(json)} fits no member of its union`);
  }
  return builtinFromJson(simpleOf(types, `xs:${builtin}`), json);
}

function builtinFromJson(type: SimpleType, json: unknown): unknown {
  const { builtin } = type;
  const kind = valueKind(builtin);
  if (kind === "qname")
    return digitsOf(json) ? expected("{ namespace, localName }", json) : json;
  if (kind === "boolean")
    return typeof json === "boolean" ? json : expected("true or false", json);
  if (kind === "bytes") {
    if (isBytes(json)) return json;
    const form = builtin === "hexBinary" ? "hexadecimal" : "base64";
    return typeof json === "string"
      ? parsed(type, json)
      : expected(`a ${form} string`, json);
  }
  if (kind === "string" && builtin !== "decimal")
    return typeof json === "string"
      ? json
      : expected(`a string (xs:${builtin})`, json);

  if (typeof json === "string" || typeof json === "bigint")
    return parsed(type, String(json));
  if (typeof json === "number" && !isDecimal(builtin)) return json;
  if (typeof json === "number" && Math.abs(json) > Number.MAX_SAFE_INTEGER)
    return new Misfit(
      `the number ${json} may have lost digits; give it as a string`,
    );
  const digits = typeof json === "number" ? String(json) : digitsOf(json);
  if (digits === undefined) return expected(`a number (xs:${builtin})`, json);
  if (!isDecimal(builtin)) return parsed(type, digits);
  const plain = withoutExponent(digits);
  if (plain === undefined)
    return new Misfit(`${quote(digits)} has too many digits`);
  return parsed(type, integerRange(builtin) ? canonicalDecimal(plain) : plain);
}

/** Strictly, so that a number which would be rounded to 0 or INF is refused. */
function parsed(type: SimpleType, text: string): unknown {
  if (text.length > clientLimits.maxDigits && !type.acceptsEmpty)
    return new Misfit(`${quote(text)} has too many digits`);
  const trial = new Trial(true);
  const value = trial.parse(type, text, { resolvePrefix: () => undefined });
  if (trial.warnings.length > 0)
    return new Misfit(
      `${quote(text)} is out of the range of xs:${type.builtin}`,
    );
  return value ?? new Misfit(trial.reason!);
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

function describeJson(json: unknown): string {
  const digits = digitsOf(json);
  return digits ? `the number ${digits.slice(0, 60)}` : describeValue(json);
}

export function expected(what: string, json: unknown): Misfit {
  return new Misfit(`expected ${what}, got ${describeJson(json)}`);
}
