// What the summary of a run says about the contract's imports.
import { displayName } from "../documents/addresses.js";
import { printable } from "../documents/excerpt.js";
import type { LoadedContract } from "./load.js";

/** Names the files that imports with no location were given, and tells of types that are missing. */
export function importNotes(
  { model, warnings }: Pick<LoadedContract, "model" | "warnings">,
  cwd: string,
): string[] {
  const notes = model.documents
    .flatMap(({ imports }) => imports)
    .filter(({ foundBy, written }) => foundBy && written === undefined)
    .map(({ namespace, url }) =>
      printable(
        `${displayName(new URL(url!), cwd)} is used for ${namespace}, whose import has no location.`,
      ),
    );
  const missing = ["UNRESOLVED_REFERENCE", "IMPORT_FAILED"];
  if (warnings.some(({ code = "" }) => missing.includes(code))) {
    notes.push(
      "Part of the contract is missing, so what depends on it is untyped or left out; the warnings name it. " +
        "Save the WSDL and each document that it imports in one folder and generate from there, " +
        "or name a schema with -b, or map its address with --catalog. With --strict this is an error.",
    );
  }
  return [...new Set(notes)];
}
