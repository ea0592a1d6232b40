import { readFileSync } from "node:fs";
import type { DocumentFetcher, Validators } from "../documents/fetcher.js";
import { candidateFiles, findFile, resolveModule } from "../modules/resolve.js";
import { exportDigest, fileDigest, globDigest, namesLike } from "./digest.js";

/** Something that a run read, and what it was then. */
export type Input = LocalInput | RemoteInput;

export type LocalInput = { readonly path: string; readonly digest: string } & (
  | { readonly kind: "file"; readonly state?: string | undefined }
  /** A file that Node has loaded, and will not load again. */
  | { readonly kind: "code" }
  /** The default export of a module. */
  | { readonly kind: "export" }
  /** Which names of a folder match. */
  | { readonly kind: "names"; readonly pattern: string }
  /** Which files a path, folder or glob stands for, from the folder `path`. */
  | { readonly kind: "glob"; readonly pattern: string }
);

export interface RemoteInput {
  readonly kind: "url";
  readonly url: string;
  readonly digest: string;
  readonly validators?: Validators | undefined;
}

/** It may match too much, which costs only a file more to follow. */
const RELATIVE_IMPORT = /\b(?:from|import|require)[\s(]*["'](\.[^"'\n]*)["']/g;

export async function isUnchanged(input: LocalInput): Promise<boolean> {
  const { path, digest } = input;
  if (input.kind === "export") return (await exportDigest(path)) === digest;
  if (input.kind === "glob")
    return (await globDigest(input.pattern, path)) === digest;
  return input.kind === "names"
    ? namesLike(path, input.pattern).join("/") === digest
    : fileDigest(path) === digest;
}

/**
 * What a run depends on. Each is noted before it is read, or from the very
 * bytes, so that a save in the middle of a run shows as a change afterwards.
 */
export class Inputs {
  readonly #inputs = new Map<string, Input>();
  /** False once the run depends on something that cannot be listed. */
  complete = true;
  /** Asks for the remote ones again. */
  fetcher: DocumentFetcher | undefined;

  get all(): Input[] {
    return [...this.#inputs.values()];
  }

  /** The first state that is noted stands. */
  add(input: Input): void {
    const key = JSON.stringify(
      input.kind === "url"
        ? input.url
        : [input.kind, input.path, "pattern" in input && input.pattern],
    );
    if (!this.#inputs.has(key)) this.#inputs.set(key, input);
  }

  file(path: string): void {
    this.add({ kind: "file", path, digest: fileDigest(path) });
  }

  names(path: string, pattern: string): string[] {
    const names = namesLike(path, pattern);
    this.add({ kind: "names", path, pattern, digest: names.join("/") });
    return names;
  }

  async glob(pattern: string, path: string): Promise<void> {
    this.add({
      kind: "glob",
      path,
      pattern,
      digest: await globDigest(pattern, path),
    });
  }

  /** A module, and those that it imports by relative paths. */
  code(entry: string): void {
    const paths = new Set([entry]);
    for (const path of paths) {
      this.add({ kind: "code", path, digest: fileDigest(path) });
      const text = orNothing(() => readFileSync(path, "utf8")) ?? "";
      for (const [, specifier = ""] of text.matchAll(RELATIVE_IMPORT)) {
        // Node and TypeScript may take different files for one name.
        const found = [
          resolveModule(specifier, path),
          findFile(specifier, path),
        ].filter((it) => it !== undefined);
        // A file that is missing may be saved later.
        for (const it of found.length > 0
          ? found
          : candidateFiles(specifier, path))
          paths.add(it);
      }
    }
  }
}

function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
