import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { hasBanner } from "../banner.js";

/** The generated modules at or below `name`, relative to `folder`. Links are never followed. */
export function generatedFiles(folder: string, name: string): string[] {
  const path = join(folder, name);
  try {
    const stats = lstatSync(path);
    if (stats.isDirectory())
      return readdirSync(path).flatMap((child) =>
        generatedFiles(folder, `${name}/${child}`),
      );
    const isModule = stats.isFile() && name.endsWith(".ts");
    return isModule && hasBanner(readFileSync(path, "utf8")) ? [name] : [];
  } catch {
    // What is missing or cannot be read is not known to be ours.
    return [];
  }
}
