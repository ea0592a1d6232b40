import { join } from "node:path";
import { fail } from "../../documents/diagnostics.js";
import { isPlainPath } from "./paths.js";

/** Lists what we wrote into its folder, so that stale files can be found. */
export const MANIFEST = ".wsimport-manifest.json";
const FORMAT = 1;

export interface Manifest {
  /** The folder holds one contract's code, or a runtime that outputs share. */
  readonly holds: "output" | "runtime";
  readonly files: readonly string[];
}

export function manifestText({ holds, files }: Manifest): string {
  const manifest = { format: FORMAT, holds, files: [...files].sort() };
  return `${JSON.stringify(manifest, undefined, 2)}\n`;
}

/** A damaged manifest, such as one with merge conflicts, counts as lost. */
export function parseManifest(
  text: string,
  folder: string,
): Manifest | undefined {
  let data: Partial<Record<"format" | keyof Manifest, unknown>> | null;
  try {
    data = JSON.parse(text.replace(/^\uFEFF/, "")) as typeof data;
  } catch {
    return undefined;
  }
  const location = { file: join(folder, MANIFEST) };
  const { format, holds, files } = data ?? {};
  if (typeof format === "number" && format > FORMAT) {
    fail(
      "NEWER_FORMAT",
      `This folder was written by a newer wsimport (format ${format}).`,
      {
        location,
        hint: "Upgrade wsimport, or delete the generated files and run it again.",
      },
    );
  }
  if (format !== FORMAT || !Array.isArray(files)) return undefined;
  if (holds !== "output" && holds !== "runtime") return undefined;
  for (const path of files) {
    if (typeof path === "string" && isPlainPath(path)) continue;
    fail(
      "INVALID_MANIFEST",
      `The manifest names ${JSON.stringify(path)}, which is no generated file of its folder.`,
      {
        location,
        hint: "Nothing was changed. Delete the manifest and run wsimport again.",
      },
    );
  }
  return { holds, files: files as string[] };
}
