// Finds the TypeScript configurations that compile a generated file.
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createFilesMatcher, parseTsconfig } from "get-tsconfig";
import type { TsConfigJson } from "get-tsconfig";
import { namesLike } from "../build/digest.js";
import { WsimportError } from "../documents/diagnostics.js";
import type { SourceLocation } from "../documents/diagnostics.js";
import { ConfigFile, type ProjectContext } from "./config-file.js";

const SIBLINGS = "^tsconfig[.-].+\\.json$";

export interface Tsconfig {
  readonly file: ConfigFile;
  /** The options, with those that are inherited or implied. */
  readonly options: TsConfigJson.CompilerOptions;
  /** Where an option is set, which may be in a file that this one extends. */
  locate(option: string): SourceLocation;
}

interface ParsedTsconfig extends Tsconfig {
  /** The paths of the files that it extends, directly or not. */
  readonly bases: readonly string[];
  readonly references: readonly string[];
  readonly includesSource: boolean;
}

/**
 * The configurations that compile `source`, the main one first. They are the
 * one at `path`, its references, and its siblings such as `tsconfig.build.json`.
 * It throws a `WsimportError` if the one at `path` cannot be read.
 */
export function tsconfigsOf(
  source: string,
  path: string,
  context: ProjectContext,
): Tsconfig[] {
  const root = readTsconfig(path, source, context);
  const readOther = (other: string): ParsedTsconfig[] => {
    try {
      return [readTsconfig(other, source, context)];
    } catch {
      // A configuration that does not load compiles nothing.
      return [];
    }
  };
  const tree = [root];
  const seen = new Set([path]);
  const isNew = (other: string): boolean =>
    !seen.has(other) && !!seen.add(other);
  for (const { references } of tree)
    tree.push(...references.filter(isNew).flatMap(readOther));

  const folder = dirname(path);
  const siblings = (
    context.inputs?.names(folder, SIBLINGS) ?? namesLike(folder, SIBLINGS)
  )
    .map((name) => join(folder, name))
    .filter(isNew)
    .flatMap(readOther);
  const bases = new Set([...tree, ...siblings].flatMap((it) => it.bases));

  // A file that no configuration includes is still compiled once it is imported.
  const including = tree.filter((it) => it.includesSource);
  const leaves = tree.filter((it) => it.references.length === 0);
  const isSolution = root.file.get("files", "length") === 0 && !!leaves[0];
  return [
    ...(including[0] ? including : isSolution ? leaves : [root]),
    ...siblings.filter((it) => it.includesSource && !bases.has(it.file.path)),
  ];
}

function readTsconfig(
  path: string,
  source: string,
  context: ProjectContext,
): ParsedTsconfig {
  const file = new ConfigFile(path, context);
  const accesses = new FileAccesses(context);
  try {
    const config = parseTsconfig(path, accesses);
    const bases = [...accesses.read].filter((it) => it !== path);
    return {
      file,
      options: config.compilerOptions ?? {},
      bases,
      references: (config.references ?? []).map((reference) => {
        const target = resolve(dirname(path), reference.path);
        const inside = join(target, "tsconfig.json");
        return existsSync(inside) || !target.endsWith(".json")
          ? inside
          : target;
      }),
      includesSource: !!createFilesMatcher({ path, config })(source),
      locate: (option) =>
        [file, ...bases.map((base) => new ConfigFile(base, context))]
          .map((it) => it.locate("compilerOptions", option))
          .find((it) => it.line !== undefined) ??
        file.locate("compilerOptions"),
    };
  } catch (error) {
    throw new WsimportError([
      {
        code: "PROJECT_SETTING",
        severity: "warning",
        message: `This file cannot be used to choose how imports end: ${(error as Error).message}`,
        location: file.locate("extends"),
        hint: "Correct it or install what it extends, or pass --import-extension.",
      },
    ]);
  }
}

/** get-tsconfig asks its cache before each access to a file, which tells us what `extends` led to. */
class FileAccesses extends Map<string, string> {
  /** The files whose text was read, in that order. */
  readonly read = new Set<string>();
  readonly #context: ProjectContext;

  constructor(context: ProjectContext) {
    super();
    this.#context = context;
  }

  override get(key: string): string | undefined {
    const [, call, path] =
      /^(existsSync|readFileSync):(.*?)(?::utf8)?$/s.exec(key) ?? [];
    if (path !== undefined) {
      this.#context.inputs?.file(resolve(path));
      if (call === "readFileSync") this.read.add(resolve(path));
    }
    return super.get(key);
  }
}
