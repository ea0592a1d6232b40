// The error for a name that the user gave and the contract lacks.
import { distance } from "fastest-levenshtein";
import { listNames } from "../runtime/binding/properties.js";
import { fail } from "./diagnostics.js";

/** The names that `wanted` may be a slip for, the nearest first. */
function nearNames(wanted: string, known: Iterable<string>): string[] {
  const typed = wanted.toLowerCase();
  const tolerated = Math.max(2, Math.floor(typed.length / 4));
  return [...new Set(known)]
    .map((name) => ({ name, slips: distance(typed, name.toLowerCase()) }))
    .filter(
      ({ name, slips }) =>
        slips <= tolerated || name.toLowerCase().includes(typed),
    )
    .sort((a, b) => a.slips - b.slips)
    .slice(0, 5)
    .map(({ name }) => name);
}

/** `owner` is a noun phrase, such as `The contract`. */
export function failUnknown(
  owner: string,
  what: string,
  wanted: string,
  known: readonly string[],
): never {
  const near = nearNames(wanted, known);
  fail(
    "NOT_IN_CONTRACT",
    `${owner} has no ${what} named ${JSON.stringify(wanted)}.`,
    {
      hint:
        near.length > 0
          ? `Did you mean ${near.join(", ")}?`
          : `It has ${listNames(known) || "none"}.`,
    },
  );
}
