import type { Struct } from "../plan.js";
import { isStruct } from "../properties.js";
import { describeValue } from "../simple/describe.js";

/** What differs for a caller that has a JSON parser and printer of its own. */
export interface JsonDialect {
  /**
   * Gives the digits of a number that the parser kept whole. Where it is set, a
   * plain number comes from code, and so has lost no digits to a parser.
   */
  readonly digitsOf?: ((json: unknown) => string | undefined) | undefined;
  /** The printer keeps the sign of -0, which `JSON.stringify` drops. */
  readonly negativeZero?: boolean | undefined;
  /** Every repeated object keeps its identity, even where XML would hold a copy. */
  readonly sharesAll?: boolean | undefined;
  /** Sees each text of raw XML before it becomes a tree, and may throw to bound their size. */
  readonly beforeXml?: ((text: string) => void) | undefined;
}

export function isJsonObject(
  json: unknown,
  { digitsOf }: JsonDialect,
): json is Struct {
  return isStruct(json) && digitsOf?.(json) === undefined;
}

export function describeJson(json: unknown, { digitsOf }: JsonDialect): string {
  const digits = digitsOf?.(json);
  return digits ? `the number ${digits.slice(0, 60)}` : describeValue(json);
}

/** Why JSON data is not of a type. */
export class Misfit {
  readonly reason: string;
  /** The property at fault, where it is not the data as a whole. */
  readonly key: string | undefined;

  constructor(reason: string, key?: string) {
    this.reason = reason;
    this.key = key;
  }
}

export function expectedJson(
  what: string,
  json: unknown,
  dialect: JsonDialect,
): Misfit {
  return new Misfit(`expected ${what}, got ${describeJson(json, dialect)}`);
}
