// Loads no more of prettier than a run needs. Most of it is for configurations and other languages.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type * as Prettier from "prettier";

const CONFIG_FILE =
  /^(?:\.prettierrc|prettier\.config\.|\.editorconfig$|package\.yaml$)/i;
/** A template literal may hold CSS or the like, which prettier formats too. */
const TEMPLATE_LITERAL = /^(?! *(?:\/\*\*|\*|\/\/)).*`/m;

let whole: Promise<typeof Prettier> | undefined;
const configured = new Map<string, boolean>();

export function loadPrettier(): Promise<typeof Prettier> {
  return (whole ??= import("prettier"));
}

/** Forgets every configuration, which may have changed since this process last ran us. */
export async function clearConfigCache(): Promise<void> {
  configured.clear();
  await (await whole)?.clearConfigCache();
}

/** It is `false` only where prettier would find no configuration for this file. */
export function mayBeConfigured(path: string): boolean {
  const folder = dirname(resolve(path));
  if (!configured.has(folder))
    configured.set(
      folder,
      mayHoldConfig(folder) ||
        (folder !== dirname(folder) && mayBeConfigured(folder)),
    );
  return configured.get(folder)!;
}

function mayHoldConfig(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) =>
      /^package\.json$/i.test(name)
        ? "prettier" in
          (JSON.parse(readFileSync(join(folder, name), "utf8")) as object)
        : CONFIG_FILE.test(name),
    );
  } catch (error) {
    // Prettier must judge what cannot be listed or parsed.
    return (error as NodeJS.ErrnoException).code !== "ENOENT";
  }
}

/** Prettier's `format`, for TypeScript and JSON. */
export async function format(
  text: string,
  options: Prettier.Options,
): Promise<string> {
  if (whole || options.plugins?.length || TEMPLATE_LITERAL.test(text))
    return (await loadPrettier()).format(text, options);
  const [standalone, ...plugins] = await Promise.all([
    import("prettier/standalone"),
    import("prettier/plugins/babel"),
    import("prettier/plugins/estree"),
  ]);
  return standalone.format(text, { ...options, plugins });
}
