import { WebServiceError } from "../../core/errors.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { SimpleType } from "../simple/simple-type.js";
import { Trial } from "../simple/trial.js";
import { uncheckedHint } from "../unchecked.js";
import type { Writing } from "./writing.js";

/** The text of a value that is sent as it was given: a string, or a list's items. */
function givenText(type: SimpleType, value: unknown): string | undefined {
  if (typeof value === "string") return value;
  const isItem = (it: unknown): boolean =>
    typeof it === "string" && /^[^ \t\n\r]+$/.test(it);
  return type.builtin === "list" && Array.isArray(value) && value.every(isItem)
    ? value.join(" ")
    : undefined;
}

/**
 * Gives the text of a value that its type has refused with `error`, if
 * `unchecked` lifts the refusal. Otherwise it throws, and names the check that would.
 */
export function formatRefused(
  error: unknown,
  writer: XmlWriter,
  type: SimpleType,
  value: unknown,
  writing: Writing,
): string {
  const { unchecked, limits } = writing;
  if (
    !unchecked ||
    !(error instanceof WebServiceError) ||
    error.code !== "INVALID_VALUE"
  )
    throw error;
  const trial = new Trial(false, limits);
  // A value that fits without `validate` has broken a facet, which the user asked to have checked.
  if (trial.format(type, value) !== undefined) throw error;
  trial.openEnumerations = true;
  const unlisted = trial.format(type, value, writer);
  const text = unlisted ?? givenText(type, value);
  if (text === undefined) throw error;
  const check = unlisted === undefined ? "spelling" : "enumerations";
  if (unchecked.includes(check)) return text;
  const { message, path, cause } = error;
  throw new WebServiceError("INVALID_VALUE", message + uncheckedHint(check), {
    path,
    cause,
  });
}
