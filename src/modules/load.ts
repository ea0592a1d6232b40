// The one place where a user's module is loaded: a config, a parser extension,
// a port's feature, a mock's answers or a served class.
import { pathToFileURL } from "node:url";
import { isJson, isTypeScript } from "./resolve.js";
import { loadFailure, namespaceOf, Runner } from "./runner.js";
import type { Exports, RunnerOptions } from "./runner.js";
import { canHookTsx, importWithTsx } from "./tsx.js";

export type { Exports };

export interface LoaderOptions extends RunnerOptions {
  /**
   * - `fresh`: JavaScript too is run anew by each loader, so that what it reads is never stale.
   * - `tool`, the default: Node loads JavaScript, and TypeScript runs as in a config.
   * - `application`: TypeScript follows the project's tsconfig, through tsx.
   * - `hosted`: the process was started with `tsxFlags`, and errors pass as they are thrown.
   */
  readonly mode?: "fresh" | "tool" | "application" | "hosted";
}

/** Loads JavaScript, TypeScript and JSON, as ES modules or CommonJS, on every Node from 20.0. */
export class ModuleLoader {
  readonly #options: LoaderOptions;
  readonly #runner: Runner;

  constructor(options: LoaderOptions) {
    this.#options = options;
    this.#runner = new Runner(options);
  }

  /**
   * Gives the exports of the file at the absolute `path`, with `module.exports` as
   * the default of CommonJS. They come in a holder, since they may have a `then`.
   */
  async load(path: string): Promise<{ exports: Exports }> {
    const { mode = "tool", what } = this.#options;
    if (this.#needsRunner(path)) return this.#run(path);
    const url = pathToFileURL(path).href;
    try {
      const module = (await (mode === "application" && isTypeScript(path)
        ? importWithTsx(url)
        : import(url))) as Exports;
      // CommonJS that was compiled from an ES module has its exports one level down.
      const inner = module["default"] as Exports | undefined;
      return { exports: inner?.["__esModule"] ? inner : module };
    } catch (cause) {
      if (mode === "hosted") throw cause;
      // JavaScript may import TypeScript, which Node 20 refuses before it runs any code.
      const { code } = Object(cause) as NodeJS.ErrnoException;
      if (code === "ERR_UNKNOWN_FILE_EXTENSION") return this.#run(path);
      // On early Node 20, tsx hands TypeScript in a CommonJS project to Node untranslated.
      if (cause instanceof SyntaxError && isTypeScript(path))
        return this.#run(path);
      loadFailure(what, cause, { file: path });
    }
  }

  async #run(path: string): Promise<{ exports: Exports }> {
    return { exports: namespaceOf((await this.#runner.run(path)).exports) };
  }

  #needsRunner(path: string): boolean {
    const { mode = "tool" } = this.#options;
    // Node and tsx know an extension only in lower case.
    if (mode === "fresh" || isJson(path) || /\.[a-z]*[A-Z]\w*$/.test(path))
      return true;
    if (mode === "hosted" || !isTypeScript(path)) return false;
    return mode === "tool" || !canHookTsx;
  }
}
