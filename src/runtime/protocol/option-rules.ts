import { aPositiveNumber, either, is } from "../core/options.js";
import type { Rule } from "../core/options.js";
import { MAX_DELAY_MS } from "../pipeline/watchdog.js";
import { isNameList } from "./handlers/options.js";

/** The usual rules for `checkOptions`. */
export const optionRule: {
  /** A value with this `typeof`, such as `optionRule.is("boolean")`. */
  readonly is: (type: string) => Rule;
  /** One of two words. */
  readonly either: (a: string, b: string) => Rule;
  /** A number above zero, which may be `Infinity`. */
  readonly positive: Rule;
  /** Milliseconds from `least` up to the most that a timer can wait. */
  readonly delay: (least: number) => Rule;
  /** An array of `QName`s. */
  readonly names: Rule;
} = {
  is,
  either,
  positive: aPositiveNumber,
  delay: (least) => [
    `a number from ${least} to ${MAX_DELAY_MS}`,
    (it) => typeof it === "number" && it >= least && it <= MAX_DELAY_MS,
  ],
  names: ["an array of { namespace, localName }", isNameList],
};
