// Reads the files that say how the user's project compiles and runs a folder.
import { dirname, join } from "node:path";
import { anyOf, namesLike } from "../build/digest.js";
import { WsimportError, type Diagnostic } from "../documents/diagnostics.js";
import { ConfigFile, type ProjectContext } from "./config-file.js";
import { tsconfigsOf, type Tsconfig } from "./tsconfig.js";

const NAMES = ["tsconfig.json", "package.json", "deno.json", "deno.jsonc"];

export interface Project {
  /** Every configuration that compiles the folder, the main one first. */
  readonly tsconfigs: readonly Tsconfig[];
  readonly packageJson: ConfigFile | undefined;
  readonly denoJson: ConfigFile | undefined;
  /** Why the tsconfig could not be read, if it could not. */
  readonly problems: readonly Diagnostic[];
}

/** The project around `folder`, which need not exist. `given` replaces the nearest tsconfig. */
export function readProject(
  folder: string,
  context: ProjectContext,
  given?: string,
): Project {
  const paths = configPaths(folder, context);
  const nearest = (...names: string[]): string | undefined =>
    paths.find(({ name }) => names.includes(name))?.path;
  const open = (path: string | undefined): ConfigFile | undefined =>
    path === undefined ? undefined : new ConfigFile(path, context);
  const isNearer = (one?: string, other?: string): boolean =>
    !!one && !!other && dirname(one).length > dirname(other).length;

  // A Deno folder inside a Node project, or the reverse, follows its own files.
  let tsconfig = given ?? nearest("tsconfig.json");
  let deno = nearest("deno.json", "deno.jsonc");
  if (isNearer(tsconfig, deno)) deno = undefined;
  if (isNearer(deno, tsconfig) && given === undefined) tsconfig = undefined;

  const files = {
    packageJson: open(nearest("package.json")),
    denoJson: open(deno),
  };
  try {
    const source = join(folder, "index.ts");
    const tsconfigs = tsconfig ? tsconfigsOf(source, tsconfig, context) : [];
    return { ...files, tsconfigs, problems: [] };
  } catch (error) {
    if (!(error instanceof WsimportError)) throw error;
    return { ...files, tsconfigs: [], problems: error.diagnostics };
  }
}

/** The configuration files in `folder` and above it, the nearest first. */
function configPaths(
  folder: string,
  context: ProjectContext,
): { name: string; path: string }[] {
  const pattern = anyOf(NAMES);
  const names =
    context.inputs?.names(folder, pattern) ?? namesLike(folder, pattern);
  const parent = dirname(folder);
  return [
    ...names.map((name) => ({ name, path: join(folder, name) })),
    ...(parent === folder ? [] : configPaths(parent, context)),
  ];
}
