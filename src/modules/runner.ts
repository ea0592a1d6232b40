// Runs a module and the project's files that it imports, without Node's loader.
// Node 20 runs no TypeScript, no Node loads an ES module a second time, and tsx
// takes longer to start than a whole run that has nothing to do.
import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { defineConfig } from "../config.js";
import { fail, WsimportError } from "../documents/diagnostics.js";
import type { SourceLocation } from "../documents/diagnostics.js";
import { importFrom, resolveFrom } from "./node.js";
import {
  candidateFiles,
  findFile,
  isJson,
  isTypeScript,
  resolveModule,
} from "./resolve.js";
import type { Transpiled } from "./transpile.js";
import { requireWithTsx } from "./tsx.js";

export type Exports = Record<string, unknown>;

export interface RunnerOptions {
  /** What the module is to the user, for errors: "the config". */
  readonly what: string;
  /** Keeps transpiled code between runs, so that the compiler need not load. */
  readonly cache?: {
    read<T>(slot: string, key: string): T | undefined;
    write(slot: string, key: string, value: unknown): void;
  };
  /** Is told of each file that is read or looked for, and of `code` that Node loads only once. */
  readonly inputs?: {
    file(path: string): void;
    code(path: string): void;
  };
}

/** In a module that is run here, this name means the running copy of the package, installed or not. */
const PACKAGE = "wsimport";
/** The codes with which Node refuses a name that leads to TypeScript or JSON. */
const REFUSALS =
  /^ERR_(?:UNKNOWN_FILE_EXTENSION$|MODULE_NOT_FOUND$|IMPORT_A|UNSUPPORTED_.*TYPE)/;
const ownFile = fileURLToPath(import.meta.url);

export class Runner {
  readonly #options: RunnerOptions;
  readonly #modules = new Map<string, { exports: unknown }>();

  constructor(options: RunnerOptions) {
    this.#options = options;
  }

  /** Runs each file once. The exports come in a holder, since they may have a `then`. */
  async run(given: string): Promise<{ exports: unknown }> {
    const { inputs, what } = this.#options;
    inputs?.file(given);
    const path = realpathSync(given);
    const known = this.#modules.get(path);
    if (known) return known;
    const module: { exports: unknown } = { exports: {} };
    this.#modules.set(path, module);
    const text = readText(path);
    try {
      if (isJson(path)) module.exports = JSON.parse(text);
      else await this.#evaluate(path, text, module);
    } catch (cause) {
      if (cause instanceof WsimportError) throw cause;
      const { placeOfError } = await import("./places.js");
      loadFailure(what, cause, placeOfError(cause, path, text));
    }
    return module;
  }

  async #evaluate(
    path: string,
    text: string,
    module: { exports: unknown },
  ): Promise<void> {
    const { code, imports, isLight } = await this.#transpiled(path, text);
    const imported = new Map<string, unknown>();
    for (const name of imports) {
      imported.set(
        name,
        name === PACKAGE && isLight
          ? { defineConfig }
          : (await this.#import(name, path)).exports,
      );
    }
    const scope = {
      module,
      exports: module.exports,
      require: this.#requireIn(path),
      __filename: path,
      __dirname: dirname(path),
      __meta: {
        url: pathToFileURL(path).href,
        filename: path,
        dirname: dirname(path),
        resolve: (name: string) =>
          resolveFrom(String(name), name === PACKAGE ? ownFile : path),
      },
      __imported: (name: string) => imported.get(name),
      __import: async (name: string | URL) =>
        namespaceOf((await this.#import(String(name), path)).exports),
    };
    // The wrapper shares the code's first line, since early Node 20 refuses a negative `lineOffset`.
    // Its inner function lets the module declare a `require` or `__dirname` of its own.
    const run = compileFunction(
      `return (async () => {${code.replace(/^#!.*/, "")}\n})();`,
      Object.keys(scope),
      { filename: path },
    ) as (...values: unknown[]) => Promise<void>;
    await run(...Object.values(scope));
  }

  async #transpiled(path: string, text: string): Promise<Transpiled> {
    const { cache } = this.#options;
    const slot = `module ${path}`;
    const known = cache?.read<Transpiled>(slot, text);
    if (known) return known;
    const made = (await import("./transpile.js")).transpile(text, path);
    cache?.write(slot, text, made);
    return made;
  }

  async #import(name: string, from: string): Promise<{ exports: unknown }> {
    if (name.startsWith(".")) return this.run(this.#find(name, from));
    const absolute = /^file:[^?#]*$/.test(name) ? fileURLToPath(name) : name;
    if (isAbsolute(absolute) && (isTypeScript(absolute) || isJson(absolute)))
      return this.run(this.#find(absolute, from));
    this.#noteCode(absolute, from);
    try {
      const namespace = await importFrom(
        name,
        name === PACKAGE ? ownFile : from,
      );
      return { exports: { ...namespace, __esModule: true } };
    } catch (error) {
      const { code = "" } = Object(error) as NodeJS.ErrnoException;
      const path = REFUSALS.test(code) ? sourceBehind(name, from) : undefined;
      if (path === undefined) throw error;
      return this.run(path);
    }
  }

  #find(name: string, from: string): string {
    const path = findFile(name, from);
    if (path !== undefined) return path;
    this.#noteMissing(name, from);
    throw new Error(`There is no module ${name}.`);
  }

  /** A file that is missing may be saved later. */
  #noteMissing(name: string, from: string): void {
    for (const it of candidateFiles(name, from)) this.#options.inputs?.file(it);
  }

  /** Notes a file of the project that Node is about to load. Packages are not followed. */
  #noteCode(name: string, from: string): void {
    if (!name.startsWith("#") && !isAbsolute(name)) return;
    const path = resolveModule(name, from);
    if (path !== undefined) this.#options.inputs?.code(path);
  }

  #requireIn(from: string): unknown {
    const require = createRequire(from);
    const requireHere = (name: string): unknown => {
      if (name === PACKAGE) return createRequire(ownFile)(name);
      if (name.startsWith("#")) this.#noteCode(name, from);
      if (!name.startsWith(".") && !isAbsolute(name)) return require(name);
      const path = resolveModule(name, from) ?? findFile(name, from);
      if (path === undefined) {
        this.#noteMissing(name, from);
        // Node's own error has the `code` that a caller may test for.
        return require(name);
      }
      this.#options.inputs?.code(path);
      if (isTypeScript(path)) return requireWithTsx(path, from);
      // Node takes a file named `.JSON` for code.
      return isJson(path) && !path.endsWith(".json")
        ? JSON.parse(readText(path))
        : require(path);
    };
    return Object.assign(requireHere, require);
  }
}

/** The TypeScript or JSON file that a package's name or a `#name` leads to. */
function sourceBehind(name: string, from: string): string | undefined {
  try {
    const path = findFile(fileURLToPath(resolveFrom(name, from)), from);
    return path && (isTypeScript(path) || isJson(path)) ? path : undefined;
  } catch {
    return undefined;
  }
}

/** What `import()` gives for a module with these `module.exports`. */
export function namespaceOf(exports: unknown): Exports {
  const object = Object(exports) as Exports;
  return object["__esModule"] ? object : { ...object, default: exports };
}

export function loadFailure(
  what: string,
  cause: unknown,
  location: SourceLocation,
): never {
  const { message = cause } = Object(cause) as { message?: unknown };
  // The later lines of Node's own errors list the files of the loader, or quote the source.
  const reason = String(message).split(
    cause instanceof SyntaxError ? "\n" : "\nRequire stack:",
  )[0];
  fail("MODULE_FAILED", `Cannot load ${what}: ${reason}`, { location, cause });
}

export function readText(path: string): string {
  return readFileSync(path, "utf8").replace(/^\uFEFF/, "");
}
