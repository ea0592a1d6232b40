import { statSync, type Stats } from "node:fs";
import { resolve } from "node:path";
import { fail } from "./diagnostics.js";

/** The files that paths, folders and glob patterns stand for. URLs pass. */
export async function expandPatterns(
  patterns: readonly string[],
  cwd: string,
): Promise<string[]> {
  const files: string[] = [];
  const stat = (path: string): Stats | undefined =>
    statSync(resolve(cwd, path), { throwIfNoEntry: false });
  for (const written of patterns) {
    const isLiteral = written.includes("://") || stat(written);
    const pattern = isLiteral ? written : withSlashes(written);
    const found = stat(pattern);
    const isGlob = !found && /[*?{]/.test(pattern) && !pattern.includes("://");
    if (!isGlob && !found?.isDirectory()) {
      files.push(pattern);
      continue;
    }
    const { glob } = await import("tinyglobby");
    const search = (wildcards: string, folder: string): Promise<string[]> =>
      glob(wildcards, { cwd: resolve(cwd, folder), absolute: true });
    // The folders before the first wildcard are a path, whatever signs they hold.
    const folder = isGlob ? /^[^*?{]*\/|^/.exec(pattern)![0] : pattern;
    let matches = await search(
      isGlob ? pattern.slice(folder.length) : "**/*.{xml,xjb,jxb,xsd}",
      folder,
    );
    // As written, a backslash escapes and brackets are a class of characters.
    if (isGlob && matches.length === 0) matches = await search(written, ".");
    if (matches.length === 0)
      fail("FILE_UNREADABLE", "There is no binding file or schema here.", {
        location: { file: written },
      });
    files.push(...matches.sort());
  }
  return files;
}

/** A script that was written on Windows should work on every system. */
function withSlashes(pattern: string): string {
  return pattern.replaceAll("\\", "/");
}
