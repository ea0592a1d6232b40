import { WebServiceError } from "../../core/errors.js";
import type { Issue } from "../../core/errors.js";

/** Property names and array indexes. */
export type Keys = readonly (string | number)[];

/** A problem with a value, placed by the keys that lead to it from the top. */
export interface Finding {
  readonly path: Keys;
  readonly message: string;
}

/** An error's message lists this many issues, and its `issues` has them all. */
const LISTED_ISSUES = 10;

/** Spells a path, as in `Order.line[0].sku`. */
export function pathText(keys: Keys): string {
  let text = "";
  for (const key of keys)
    text += typeof key === "number" ? `[${key}]` : text ? `.${key}` : key;
  return text;
}

/** `label` is the name of the top, with which each path starts. */
export function issuesOf(label: Keys, findings: readonly Finding[]): Issue[] {
  return findings.map(({ path, message }) => ({
    path: pathText([...label, ...path]),
    message,
  }));
}

/** Makes the `INVALID_VALUE` error for one finding or more. */
export function invalidValue(
  label: Keys,
  findings: readonly Finding[],
): WebServiceError {
  const issues = issuesOf(label, findings);
  const lines = issues
    .slice(0, LISTED_ISSUES)
    .map(({ path, message }) => `${path}: ${message}`);
  if (issues.length > lines.length)
    lines.push(`The error's issues has ${issues.length - lines.length} more.`);
  const path = issues[0]?.path;
  return Object.assign(
    new WebServiceError("INVALID_VALUE", lines.join("\n"), { path }),
    { issues },
  );
}
