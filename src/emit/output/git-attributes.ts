import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { hashBanner, hasBanner } from "../banner.js";

/** Tells code review tools to fold the generated files away. */
export const GIT_ATTRIBUTES = ".gitattributes";

/**
 * The text that marks `names` as generated, or `undefined` if the folder has the
 * user's own file. Each name is listed, since the user's files may lie among ours.
 */
export function gitAttributesText(
  folder: string,
  names: readonly string[],
): string | undefined {
  const path = join(folder, GIT_ATTRIBUTES);
  try {
    if (!lstatSync(path).isFile() || !hasBanner(readFileSync(path, "utf8")))
      return undefined;
  } catch {
    // There is no such file. Any other fault is reported when the folder is planned.
  }
  const lines = [...names].sort().map((it) => `/${it} linguist-generated\n`);
  return hashBanner() + lines.join("");
}
