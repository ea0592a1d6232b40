import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fail } from "../documents/diagnostics.js";
import { ModuleLoader } from "../modules/load.js";
import { findFile } from "../modules/resolve.js";
import type { WSDLParserExtension } from "./extension.js";

export interface DiscoveryOptions {
  /** The project: the nearest package.json from here upwards. */
  readonly cwd?: string | undefined;
  /** Paths, package names, or the extensions themselves. */
  readonly plugins?: readonly (string | WSDLParserExtension)[] | undefined;
}

interface Manifest {
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly exports?: unknown;
  readonly wsimport?: { readonly extensions?: unknown };
}

const CALLBACK = /^(start|finished|postFinished)$|(Attributes|Elements)$/;

/**
 * The given plugins in order, then those that the project's direct dependencies
 * list under `wsimport.extensions`, by package name. Each module counts once.
 */
export async function discoverExtensions(
  options: DiscoveryOptions = {},
): Promise<WSDLParserExtension[]> {
  const extensions = new Set<WSDLParserExtension>();
  const loader = new ModuleLoader({ what: "the extension" });
  for (const source of new Set(extensionSources(options))) {
    const found =
      typeof source === "string" ? await load(source, loader) : [source];
    for (const extension of found) extensions.add(extension);
  }
  return [...extensions];
}

/** The extensions, or the files that hold them. It loads none. */
export function extensionSources({
  cwd = ".",
  plugins = [],
}: DiscoveryOptions): (string | WSDLParserExtension)[] {
  const folder = resolve(cwd);
  return [
    ...plugins.flatMap<string | WSDLParserExtension>((plugin) =>
      typeof plugin === "string" ? pluginFiles(plugin, folder) : plugin,
    ),
    ...dependencyFiles(folder),
  ];
}

/** The nearest folder, from `folder` upwards, that holds `path`. */
function findUp(folder: string, path: string): string | undefined {
  if (existsSync(join(folder, path))) return folder;
  return dirname(folder) === folder ? undefined : findUp(dirname(folder), path);
}

function packageFolder(name: string, from: string): string | undefined {
  const path = join("node_modules", name);
  const parent = findUp(from, join(path, "package.json"));
  return parent && join(parent, path);
}

function readManifest(folder: string): Manifest {
  const file = join(folder, "package.json");
  try {
    const text = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
    return Object(JSON.parse(text)) as Manifest;
  } catch (cause) {
    const message = `Cannot look for extensions here: ${(cause as Error).message}`;
    fail("EXTENSION_NOT_FOUND", message, { location: { file }, cause });
  }
}

function listedFiles(folder: string): string[] {
  const listed = [readManifest(folder).wsimport?.extensions ?? []].flat();
  return listed.map((path: unknown) => {
    if (typeof path === "string" && existsSync(resolve(folder, path))) {
      return realpathSync(resolve(folder, path));
    }
    fail(
      "EXTENSION_NOT_FOUND",
      `wsimport.extensions lists ${JSON.stringify(path)}, which is no file.`,
      {
        location: { file: join(folder, "package.json") },
        hint: "It takes paths of modules, relative to the package.",
      },
    );
  });
}

function dependencyFiles(from: string): string[] {
  const project = findUp(from, "package.json");
  if (!project) return [];
  const { dependencies, devDependencies, optionalDependencies } =
    readManifest(project);
  const all = { ...dependencies, ...devDependencies, ...optionalDependencies };
  return Object.keys(all)
    .sort()
    .flatMap((name) => packageFolder(name, project) ?? [])
    .flatMap(listedFiles);
}

function pluginFiles(plugin: string, cwd: string): string[] {
  const path = resolve(cwd, plugin);
  const isFolder = existsSync(join(path, "package.json"));
  const folder = isFolder ? path : packageFolder(plugin, cwd);
  const listed = folder ? listedFiles(folder) : [];
  if (listed.length > 0) return listed;
  const exported = folder && mainExport(readManifest(folder).exports);
  const { resolve: find } = createRequire(join(cwd, "index.js"));
  for (const request of exported ? [join(folder, exported)] : [path, plugin]) {
    try {
      return [realpathSync(find(request))];
    } catch {
      // It may be the next kind.
    }
  }
  const typeScript = findFile(path, path);
  if (typeScript) return [realpathSync(typeScript)];
  fail("EXTENSION_NOT_FOUND", `Cannot find the plugin ${plugin}.`, {
    hint: `Give the path of a module, or the name of a package that is installed for ${cwd}.`,
  });
}

/** `require.resolve` cannot see a package that exports only to `import`. */
function mainExport(target: unknown): string | undefined {
  if (typeof target === "string") return target;
  if (typeof target !== "object" || target === null) return undefined;
  return Object.entries(target)
    .filter(([key]) => [".", "0", "node", "import", "default"].includes(key))
    .map(([, value]) => mainExport(value))
    .find(Boolean);
}

async function load(
  file: string,
  loader: ModuleLoader,
): Promise<WSDLParserExtension[]> {
  const { exports } = await loader.load(file);
  let extensions: unknown[];
  try {
    // Hand-written CommonJS may set `exports.default` and no `__esModule`.
    const exported = defaultOf(defaultOf(exports));
    extensions = (await Promise.all([exported].flat().map(instantiate))).flat();
  } catch (cause) {
    const reason = (cause as Error | undefined)?.message ?? String(cause);
    fail("MODULE_FAILED", `Cannot load the extension: ${reason}`, {
      location: { file },
      cause,
    });
  }
  if (extensions.every(isExtension)) return extensions;
  fail("MODULE_FAILED", "The module exports no parser extension.", {
    location: { file },
    hint: "Its default export must be an object with callbacks such as portElements, or a class, function or array that gives one.",
  });
}

function defaultOf(module: unknown): unknown {
  return (module as { default?: unknown } | undefined)?.default ?? module;
}

function instantiate(exported: unknown): unknown {
  if (typeof exported !== "function") return exported;
  return /^class\b/.test(Function.prototype.toString.call(exported))
    ? new (exported as new () => unknown)()
    : (exported as () => unknown)();
}

function isExtension(value: unknown): value is WSDLParserExtension {
  if (typeof value !== "object" || value === null) return false;
  return (
    Object.getOwnPropertyNames(value).some((name) => CALLBACK.test(name)) ||
    isExtension(Object.getPrototypeOf(value))
  );
}
