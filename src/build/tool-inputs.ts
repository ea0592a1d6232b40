// Notes what shapes the output besides the contract and the options.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import {
  clearConfigCache,
  loadPrettier,
  mayBeConfigured,
} from "../emit/format/prettier.js";
import type { Layout } from "../emit/layout.js";
import { MANIFEST } from "../emit/output/manifest.js";
import type { FolderContent } from "../emit/output/plan.js";
import { packageRoot } from "../emit/package-root.js";
import { isCode, isJson, resolveModule } from "../modules/resolve.js";
import { listOf, type GenerateOptions } from "../options.js";
import { extensionSources } from "../wsdl/discovery.js";
import type { WSDLParserExtension } from "../wsdl/extension.js";
import { anyOf, exportDigest } from "./digest.js";
import type { Inputs } from "./inputs.js";

/** Prettier's search for `.editorconfig` ends at a repository's root. */
const STYLE_FILES =
  "^(?:\\.prettierrc.*|prettier\\.config\\..*|package\\.(?:json|yaml)|\\.editorconfig|\\.git|\\.hg)$";

/** Notes the files that the options name, before any of them is read. */
export async function noteOptions(
  inputs: Inputs | undefined,
  options: GenerateOptions,
): Promise<void> {
  if (!inputs) return;
  const cwd = resolve(options.cwd ?? ".");
  notePlugins(inputs, cwd, listOf(options.plugin));
  for (const pattern of listOf(options.binding))
    await inputs.glob(pattern, cwd);
  // The default output folder depends on whether `src` exists.
  if (options.outDir === undefined) inputs.names(cwd, "^src$");
}

/** Plugins can read anything, so a run that has some is never skipped. */
export function notePlugins(
  inputs: Inputs,
  cwd: string,
  plugins: readonly (string | WSDLParserExtension)[],
): void {
  inputs.file(join(cwd, "package.json"));
  // One that is not found may be saved later.
  for (const plugin of plugins)
    if (typeof plugin === "string") inputs.file(resolve(cwd, plugin));
  for (const source of extensionSources({ cwd, plugins })) {
    inputs.complete = false;
    if (typeof source === "string") inputs.code(source);
  }
}

export async function noteTools(
  inputs: Inputs | undefined,
  { options: { outDir }, runtimeDir = outDir }: Layout,
  templates: string | undefined,
): Promise<void> {
  if (!inputs) return;
  noteGenerator(inputs);
  if (templates !== undefined) noteTemplates(inputs, templates);
  // It is there once another output shares our copy of the runtime.
  if (runtimeDir === join(outDir, "runtime"))
    inputs.names(runtimeDir, anyOf([MANIFEST]));
  await clearConfigCache();
  await noteStyle(
    inputs,
    [outDir, runtimeDir].map((it) => join(it, "index.ts")),
  );
}

/** A folder or a file of the output may have a style of its own. */
export async function noteOutput(
  inputs: Inputs | undefined,
  {
    folders,
    notes,
  }: { folders: readonly FolderContent[]; notes: ReadonlySet<string> },
): Promise<void> {
  if (!inputs) return;
  // A skipped run would not repeat the notes, so a run that has some is never skipped.
  if (notes.size > 0) inputs.complete = false;
  await noteStyle(
    inputs,
    folders.flatMap(({ folder, files }) =>
      [...files.keys()].map((name) => join(folder, name)),
    ),
  );
}

function noteGenerator(inputs: Inputs): void {
  const own = join(packageRoot, "package.json");
  inputs.file(own);
  // Two builds from Git may have one version.
  inputs.file(join(packageRoot, "dist", ".build-stamp"));
  noteTemplates(inputs, join(packageRoot, "templates"));
  for (const name of ["prettier", "ts-morph", "handlebars", "@xmldom/xmldom"])
    notePackage(inputs, name, own);
}

function noteTemplates(inputs: Inputs, folder: string): void {
  inputs.file(folder);
  for (const name of inputs.names(folder, "\\.hbs$"))
    inputs.file(join(folder, name));
}

/** Every file that could configure prettier for these folders. Returns the folders that have one. */
function noteStyleFiles(inputs: Inputs, start: Iterable<string>): Set<string> {
  const folders = new Set(start);
  const styled = new Set<string>();
  for (const folder of folders) {
    for (const name of inputs.names(folder, STYLE_FILES)) {
      styled.add(folder);
      if (!/^\.(?:git|hg)$/.test(name)) inputs.file(join(folder, name));
    }
    folders.add(dirname(folder));
  }
  return styled;
}

/** Prettier's configuration for these files, with the modules and plugins that it leads to. */
async function noteStyle(
  inputs: Inputs,
  paths: readonly string[],
): Promise<void> {
  const styled = noteStyleFiles(
    inputs,
    paths.map((path) => dirname(path)),
  );
  const configs = new Set<string>();
  const plugins = new Set<unknown>();
  // Prettier does not cache this search, which asks for 20 names in each folder.
  const found = new Map<string, string | null>();
  for (const path of paths.filter(mayBeConfigured)) {
    const { resolveConfig, resolveConfigFile } = await loadPrettier();
    let folder = dirname(path);
    while (!styled.has(folder) && folder !== dirname(folder))
      folder = dirname(folder);
    if (!found.has(folder)) found.set(folder, await resolveConfigFile(path));
    const config = found.get(folder);
    if (!config) continue;
    if (!configs.has(config)) await noteConfig(inputs, config);
    configs.add(config);
    // A configuration that does not load is reported when it is used.
    const options = await resolveConfig(path).catch(() => null);
    for (const plugin of options?.plugins ?? []) {
      if (plugins.has(plugin)) continue;
      plugins.add(plugin);
      const name = typeof plugin === "string" ? plugin : "";
      if (isAbsolute(name)) inputs.code(name);
      if (!/^(?:@[\w.-]+\/)?\w[\w.-]*$/.test(name)) inputs.complete = false;
      else notePackage(inputs, name, join(process.cwd(), "index.js"));
    }
  }
}

async function noteConfig(inputs: Inputs, config: string): Promise<void> {
  const shared = sharedConfigIn(config);
  if (shared === undefined && !isCode(config)) return;
  const path = shared === undefined ? config : resolveModule(shared, config);
  if (path === undefined) return void (inputs.complete = false);
  if (shared !== undefined) notePackage(inputs, shared, config);
  if (isJson(path)) return inputs.file(path);
  inputs.code(path);
  const digest = await exportDigest(path);
  if (digest === undefined) inputs.complete = false;
  else inputs.add({ kind: "export", path, digest });
}

/** A configuration may be nothing but the name of a module that holds it. */
function sharedConfigIn(config: string): string | undefined {
  const text = readFileSync(config, "utf8");
  if (basename(config) === "package.json") {
    const { prettier } = JSON.parse(text.trim()) as { prettier?: unknown };
    return typeof prettier === "string" ? prettier : undefined;
  }
  const pattern =
    basename(config) === "package.yaml"
      ? /^prettier: *["']?([^\s"'{}]+)/m
      : /^["']?([^\s"'{}]+)["']?$/;
  return pattern.exec(text.replace(/^\s*(?:#|\/\/|---).*/gm, "").trim())?.[1];
}

/** Its version, wherever it may come to be installed for the file `from`. */
function notePackage(inputs: Inputs, name: string, from: string): void {
  for (const folder of createRequire(from).resolve.paths(name) ?? [])
    inputs.file(join(folder, name, "package.json"));
}
