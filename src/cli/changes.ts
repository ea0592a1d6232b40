// What `--check`, `--update` and `--verbose` tell.
import { basename, relative } from "node:path";
import type { SnapshotPlan } from "../contract/through-snapshot.js";
import { displayName } from "../documents/addresses.js";
import { count } from "../emit/count.js";
import type { Build } from "../generate.js";
import type { GeneratedFile, GenerateResult } from "../result.js";
import type { GenerateOptions } from "../options.js";
import { LISTING } from "../snapshot/listing.js";
import { diffText } from "./toolbox/diff-text.js";
import { linesText } from "./toolbox/terminal.js";

const MAX_NAMED = 20;
const DRIFT = { created: "missing", updated: "differs", removed: "stale" };
const UPDATE = { created: "added", updated: "changed", removed: "removed" };

function changeLines(
  files: readonly GeneratedFile[],
  words: typeof DRIFT,
): string[] {
  return files.flatMap(({ path, status }) =>
    status === "unchanged"
      ? []
      : `  ${words[status].padEnd(7)} ${relative(".", path)}\n`,
  );
}

export function verboseText(
  { documents, result }: Build,
  { check }: GenerateOptions,
): string {
  return linesText([
    ...[...documents].map(
      (url) => `read ${displayName(new URL(url), process.cwd())}`,
    ),
    ...(check ? [] : result.files).map(
      ({ path, status }) => `${status} ${relative(".", path)}`,
    ),
  ]);
}

/** Empty if nothing has drifted. */
export function driftText({
  outDir,
  files,
}: Pick<GenerateResult, "outDir" | "files">): string {
  const lines = changeLines(files, DRIFT);
  if (lines.length === 0) return "";
  const rest = lines.length - MAX_NAMED;
  return [
    `error: ${relative(".", outDir) || "."} is out of date.\n`,
    ...lines.slice(0, MAX_NAMED),
    rest > 0 ? `  ... and ${count(rest, "more file")}.\n` : "",
    "  Nothing was written. Run the command without --check to update it.\n",
  ].join("");
}

export function snapshotText(
  { folder, changes, diff }: SnapshotPlan,
  { check }: GenerateOptions,
): string {
  const name = relative(".", folder) || ".";
  const listing = changes.find(({ path }) => basename(path) === LISTING);
  const documents = changes.filter((change) => change !== listing);
  if (listing?.status === "created") {
    return check
      ? ""
      : `Saved ${count(documents.length, "document")} in ${name}. Commit that folder: builds now read it instead of the network.\n`;
  }
  if (changes.every(({ status }) => status === "unchanged"))
    return `The snapshot in ${name} is up to date.\n`;
  return [
    check
      ? `The contract differs from its snapshot in ${name}:\n`
      : `Updated the snapshot in ${name}:\n`,
    ...changeLines(changes, UPDATE),
    diff ? `\n${diffText(diff)}` : "",
    "\n",
  ].join("");
}
