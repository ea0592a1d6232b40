// The one way to check options: a rule for each, so that a misspelt or mistyped one fails at once.
import { invalidOption } from "./errors.js";

/** What an option must be: the words for the error, and the test. */
export type Rule = readonly [
  expected: string,
  test: (value: unknown) => boolean,
];

/** A rule for each of the options in a type. */
export type Rules<Options> = Record<keyof Options, Rule>;

/** The rules of some options, by name. */
export type OptionRules = Record<string, Rule>;

/** The `typeof` of a member, of a value that may be anything. */
export const typeOfMember = (value: unknown, key: string): string =>
  typeof (value as Record<string, unknown> | null)?.[key];

/** Whether a value is an object, and neither `null` nor an array. */
export const isObject = (value: unknown): boolean =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Whether a value is an array whose items all pass the test. */
export function isList<T>(list: unknown, test: (item: T) => boolean): boolean {
  return Array.isArray(list) && (list as T[]).every(test);
}

/** The rule for a value with this `typeof`, such as `is("boolean")`. */
export const is = (type: string): Rule => [
  `a ${type}`,
  (it) => typeof it === type,
];

/** The rule for one of two words. */
export const either = (a: string, b: string): Rule => [
  `"${a}" or "${b}"`,
  (it) => it === a || it === b,
];

/** The rule for an object, whatever it holds. */
export const anObject: Rule = ["an object", isObject];

/** The rule for a number above zero, which may be `Infinity`. */
export const aPositiveNumber: Rule = [
  "a positive number",
  (it: unknown): boolean => typeof it === "number" && it > 0,
];

/**
 * Throws `INVALID_OPTION` for an unknown option, or one that breaks its rule.
 * `undefined` always passes. `prefix` goes before the names of nested options.
 *
 * @example
 * checkOptions(options, { level: either("fast", "small"), strict: is("boolean") });
 */
export function checkOptions(
  options: unknown,
  rules: Record<string, Rule>,
  prefix = "",
): void {
  if (options === undefined) return;
  if (!isObject(options)) throw invalidOption("The options must be an object.");
  const [name, expected] = findBadOption(options as object, rules) ?? [];
  if (name === undefined) return;
  throw invalidOption(
    expected === undefined
      ? `Unknown option ${prefix}${name}. The options are ${Object.keys(rules).join(", ")}.`
      : `${prefix}${name} must be ${expected}.`,
  );
}

/** Finds the first option that breaks its rule. An unknown option has no `expected`. */
export function findBadOption(
  options: object,
  rules: Readonly<OptionRules>,
): [name: string, expected?: string] | undefined {
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) return [name];
    if (value !== undefined && !rule[1](value)) return [name, rule[0]];
  }
  return undefined;
}
