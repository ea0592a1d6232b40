import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Inputs } from "../../build/inputs.js";
import { fail, WsimportError } from "../../documents/diagnostics.js";
import type { SourceLocation } from "../../documents/diagnostics.js";
import { ModuleLoader } from "../../modules/load.js";
import { readText } from "../../modules/runner.js";
import type { Cache } from "../cache.js";

const NAME = "wsimport.config.";

/** Where an object of the config, or one of its keys, is written. */
export type Locate = (object: object, key?: string) => SourceLocation;

/** In `folder` or above it, but not above the nearest package.json. */
export function findConfig(folder: string): string | undefined {
  const found = configsIn(folder);
  if (found.length > 1) {
    fail(
      "INVALID_CONFIG",
      `There is more than one config: ${found.join(", ")}.`,
      {
        location: { file: folder },
        hint: "Keep one, or name one with --config.",
      },
    );
  }
  if (found[0]) return join(folder, found[0]);
  return dirname(folder) === folder || existsSync(join(folder, "package.json"))
    ? undefined
    : findConfig(dirname(folder));
}

function configsIn(folder: string): string[] {
  const extensions = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"];
  const exact = extensions
    .map((extension) => NAME + extension)
    .filter((name) => existsSync(join(folder, name)));
  if (exact.length > 0) return exact;
  try {
    return readdirSync(folder).filter(
      (name) =>
        name.startsWith(NAME) &&
        extensions.includes(name.slice(NAME.length).toLowerCase()),
    );
  } catch {
    // A folder above the project may be closed to us.
    return [];
  }
}

/**
 * Runs the config at the absolute `path`, and has `interpret` check what it exports.
 * That must have no effects: to place an error, it is called a second time.
 */
export async function loadConfig<T>(
  path: string,
  { cache, inputs }: { readonly cache: Cache; readonly inputs: Inputs },
  interpret: (config: unknown, locate: Locate) => T,
): Promise<T> {
  inputs.file(path);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    fail("FILE_UNREADABLE", "There is no such config file.", {
      location: { file: path },
    });
  const loader = new ModuleLoader({
    what: "the config",
    mode: "fresh",
    cache,
    inputs,
  });
  const config = (await loader.load(path)).exports["default"];
  try {
    return interpret(config, () => ({ file: path }));
  } catch (error) {
    if (!(error instanceof WsimportError)) throw error;
    // Finding a place takes the compiler, which is slow to load.
    const { placeOfKey } = await import("../../modules/places.js");
    const text = readText(path);
    return interpret(config, (object, key) =>
      placeOfKey(path, text, object, key),
    );
  }
}
