// Finds the file that an import names, and tells its language from its name.
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, resolve } from "node:path";

const ENDINGS = [
  "",
  ".ts",
  ".mts",
  ".cts",
  ".js",
  ".mjs",
  ".cjs",
  ".json",
  "/index.ts",
  "/index.js",
];

export const isJson = (path: string): boolean => /\.json$/i.test(path);

export const isTypeScript = (path: string): boolean =>
  /\.[cm]?tsx?$/i.test(path);

/** Whether `path` is named like a JavaScript or TypeScript module. */
export const isCode = (path: string): boolean => /\.[cm]?[jt]s$/i.test(path);

/** The files that an import of the path `name` may mean in the file `from`, best first. */
export function candidateFiles(name: string, from: string): string[] {
  const base = resolve(dirname(from), name);
  return [
    ...ENDINGS.map((ending) => base + ending),
    // TypeScript imports a `.ts` file by the name that it would compile to.
    base.replace(/(\.[cm]?)js$/i, "$1ts"),
  ];
}

/** The file that TypeScript would take for the path `name` in the file `from`. */
export function findFile(name: string, from: string): string | undefined {
  return candidateFiles(name, from).find((path) => {
    try {
      return statSync(path, { throwIfNoEntry: false })?.isFile();
    } catch {
      // A path that leads through a file is an error, not a missing entry.
      return false;
    }
  });
}

/** The file that `require` would load in the file `from`. */
export function resolveModule(name: string, from: string): string | undefined {
  try {
    const path = createRequire(from).resolve(name);
    return isAbsolute(path) ? path : undefined;
  } catch {
    return undefined;
  }
}
