// The file of `--impl`, which is written once and is then the user's.
import { lstatSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../../documents/diagnostics.js";
import type { Change, FolderContent } from "./plan.js";

export interface Skeleton {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
}

export function planSkeleton(
  { path, text }: Skeleton,
  contents: readonly FolderContent[],
): Change {
  const location = { file: path };
  const hint = "Give --impl a file of your own, such as src/service.ts.";
  // Some disks ignore case.
  const isGenerated = contents.some(({ folder, files, keep, usualFiles }) =>
    [...files.keys(), ...keep, ...usualFiles].some(
      (name) => join(folder, name).toLowerCase() === path.toLowerCase(),
    ),
  );
  if (isGenerated)
    fail("OUTPUT_CONFLICT", "wsimport generates a file of this name itself.", {
      location,
      hint,
    });
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory())
    fail("OUTPUT_CONFLICT", "This is a folder.", { location, hint });
  const folder = dirname(path);
  return found
    ? { folder, path, status: "unchanged" }
    : { folder, path, status: "created", text };
}
