// Compares what a folder should hold with what it does. Nothing is changed here.
import { existsSync, lstatSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fail, WsimportError } from "../../documents/diagnostics.js";
import { hasBanner } from "../banner.js";
import { MANIFEST, parseManifest, type Manifest } from "./manifest.js";
import { parentsOf } from "./paths.js";

/** What one folder should hold. Paths are relative to it, with `/`. */
export interface FolderContent {
  readonly folder: string;
  readonly holds: Manifest["holds"];
  /** The manifest is one of them. */
  readonly files: ReadonlyMap<string, string>;
  /** Files that other outputs may need, so they stay even if `files` lacks them. */
  readonly keep: readonly string[];
  /** Where to look for stale files if the manifest is lost. */
  readonly usualFiles: readonly string[];
  /** Whether another run has since added something that `files` must take in. */
  readonly isOutdated?: (() => boolean) | undefined;
}

export type Change = {
  readonly folder: string;
  /** Absolute. */
  readonly path: string;
} & (
  | {
      readonly status: "created" | "updated";
      readonly text: string | Uint8Array;
    }
  | { readonly status: "unchanged" | "removed" }
);

/** Fails, naming every file in the way, unless all the changes are ours to make. */
export function planChanges(contents: readonly FolderContent[]): Change[] {
  const obstacles = new Set<string>();
  const changes = contents.flatMap((content) => [
    ...planWrites(content, obstacles),
    ...planRemovals(content, contents),
  ]);
  if (obstacles.size > 0) {
    throw new WsimportError(
      [...obstacles].map((file) => ({
        code: "OUTPUT_CONFLICT",
        severity: "error",
        message: "wsimport did not generate this, and will not overwrite it.",
        location: { file },
        hint: "Nothing was written. Move it away, or choose another folder.",
      })),
    );
  }
  return changes;
}

function planWrites(
  { folder, files }: FolderContent,
  obstacles: Set<string>,
): Change[] {
  return [...files].flatMap(([name, text]): Change[] => {
    const path = join(folder, name);
    const found = inspect(folder, name);
    if (found === undefined) return [{ folder, path, status: "created", text }];
    if ("obstacle" in found) {
      obstacles.add(found.obstacle);
      return [];
    }
    // Git may have put in CRLF on checkout, and would do so again.
    return found.text === text || found.text.replaceAll("\r\n", "\n") === text
      ? [{ folder, path, status: "unchanged" }]
      : [{ folder, path, status: "updated", text }];
  });
}

function planRemovals(
  content: FolderContent,
  all: readonly FolderContent[],
): Change[] {
  const { folder, files, keep } = content;
  const manifest = readManifest(content);
  const belongsToOther = (parent: string): boolean =>
    all.some((other) => other.folder === join(folder, parent)) ||
    existsSync(join(folder, parent, MANIFEST));
  return [...new Set(manifest?.files ?? content.usualFiles)]
    .filter((name) => !files.has(name) && !keep.includes(name))
    .filter((name) => !parentsOf(name).some(belongsToOther))
    .filter((name) => "text" in (inspect(folder, name) ?? {}))
    .map((name) => ({ folder, path: join(folder, name), status: "removed" }));
}

function readManifest({ folder, holds }: FolderContent): Manifest | undefined {
  const file = join(folder, MANIFEST);
  if (!existsSync(file) || !lstatSync(file).isFile()) return undefined;
  const manifest = parseManifest(readFileSync(file, "utf8"), folder);
  if (manifest && manifest.holds !== holds) {
    fail(
      "OUTPUT_CONFLICT",
      `This folder already holds ${holds === "output" ? "a shared runtime" : "the code of a contract"}.`,
      { location: { file: folder }, hint: "Choose another folder." },
    );
  }
  return manifest;
}

/** Our own file, something else in its way, or nothing. Links are never followed. */
function inspect(
  folder: string,
  name: string,
): { readonly text: string } | { readonly obstacle: string } | undefined {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    return { obstacle: folder };
  }
  for (const step of [...parentsOf(name), name]) {
    const stats = lstatSync(join(folder, step), { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (step === name ? !stats.isFile() : !stats.isDirectory()) {
      return { obstacle: join(folder, step) };
    }
  }
  const path = join(folder, name);
  const text = readFileSync(path, "utf8");
  return name === MANIFEST || hasBanner(text) ? { text } : { obstacle: path };
}
