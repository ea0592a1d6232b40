// The checks of a request that a client may lift, since a WSDL can be older than its server.
import type { Rule } from "../core/options.js";

/**
 * A check of requests that the `unchecked` option can lift.
 *
 * - `"required"`: what is required may be absent or `null`, and a choice may have no branch or several.
 * - `"enumerations"`: a value may differ from its enumeration or fixed value.
 * - `"unknown"`: a property that the contract lacks is sent as an element.
 * - `"spelling"`: a string is sent as it is for a simple type that refuses it, and a control character as a reference.
 */
export type RequestCheck = "required" | "enumerations" | "unknown" | "spelling";

const CHECKS: readonly RequestCheck[] = [
  "required",
  "enumerations",
  "unknown",
  "spelling",
];

export const uncheckedRule: Rule = [
  'a boolean, or an array of "required", "enumerations", "unknown" and "spelling"',
  (it: unknown): boolean =>
    typeof it === "boolean" ||
    (Array.isArray(it) && it.every((check) => CHECKS.includes(check))),
];

/** The checks that a value of the `unchecked` option lifts. */
export function liftedChecks(
  unchecked: boolean | readonly RequestCheck[] = false,
): readonly RequestCheck[] {
  return unchecked === true ? CHECKS : [...(unchecked || [])];
}

/** The end of a refusal's message, which names the way out. */
export function uncheckedHint(check: RequestCheck): string {
  return `; to send it anyway, set unchecked: ["${check}"]`;
}
