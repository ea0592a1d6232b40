import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { findNodeAtLocation, parse, parseTree } from "jsonc-parser";
import type { Inputs } from "../build/inputs.js";
import type { SourceLocation } from "../documents/diagnostics.js";

export interface ProjectContext {
  /** Messages give paths from this folder. */
  readonly cwd: string;
  /** Receives every file that was read or looked for. */
  readonly inputs?: Inputs | undefined;
}

/** One of the project's JSON files, which may have comments and trailing commas. */
export class ConfigFile {
  readonly path: string;
  /** The path as messages show it. */
  readonly name: string;
  readonly #text: string;
  readonly #data: unknown;

  /** A file that cannot be read counts as empty, since the tool that owns it reports that. */
  constructor(path: string, { cwd, inputs }: ProjectContext) {
    inputs?.file(path);
    this.path = path;
    this.name = relative(cwd, path);
    try {
      this.#text = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
    } catch {
      this.#text = "";
    }
    this.#data = parse(this.#text);
  }

  get(...keys: string[]): unknown {
    return keys.reduce<unknown>(
      (value, key) => (Object(value) as Record<string, unknown>)[key],
      this.#data,
    );
  }

  /** The line of a property, or the whole file if it has no such property. */
  locate(...keys: string[]): SourceLocation {
    const text = this.#text;
    const tree = parseTree(text);
    const offset = tree && findNodeAtLocation(tree, keys)?.parent?.offset;
    if (offset === undefined) return { file: this.name };
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    return {
      file: this.name,
      line: lines.length,
      column: lines.at(-1)!.length + 1,
      source: { text },
    };
  }
}
