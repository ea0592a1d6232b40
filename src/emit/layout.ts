import { existsSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { fail } from "../documents/diagnostics.js";
import { MANIFEST } from "./output/manifest.js";
import { isWithin } from "./output/paths.js";
import {
  referencesOf,
  versionedEntry,
  type Platform,
} from "./runtime/entries.js";

export type ImportExtension = "js" | "ts" | "none";

export interface LayoutOptions {
  /** Absolute, as is `runtimeDir`. */
  readonly outDir: string;
  readonly runtime: "bundled" | "package";
  readonly runtimeDir: string | undefined;
  readonly platform: Platform;
  readonly importExtension: ImportExtension;
  /** The compiler brings Node's types itself, as Deno does, and fails on a reference to them. */
  readonly hasNodeTypes?: boolean;
}

export function extensionText(extension: ImportExtension): string {
  return extension === "none" ? "" : `.${extension}`;
}

/** An import specifier for `path`, as written in a file of the folder `from`. */
export function relativeSpecifier(from: string, path: string): string {
  const way = relative(from, path).split(sep).join("/");
  return way.startsWith("../") || isAbsolute(way) ? way : `./${way}`;
}

/** Where the files of one output go, and how they name each other. */
export class Layout {
  readonly options: LayoutOptions;
  /** Where the copy of the runtime goes, if there is one. */
  readonly runtimeDir: string | undefined;
  /** Other outputs may import from that copy. */
  readonly sharesRuntime: boolean;

  constructor(options: LayoutOptions) {
    const { outDir, runtime, runtimeDir } = options;
    if (runtimeDir !== undefined && isWithin(runtimeDir, outDir)) {
      fail(
        "CONFLICTING_OPTIONS",
        "The output folder is, or is inside, the runtime's folder.",
        {
          hint: "Give --runtime-dir a folder of its own.",
        },
      );
    }
    const own = join(outDir, "runtime");
    this.options = options;
    this.runtimeDir = runtime === "package" ? undefined : (runtimeDir ?? own);
    // Another output may have named our own copy as its --runtime-dir.
    this.sharesRuntime =
      runtime === "bundled" &&
      (runtimeDir !== undefined || existsSync(join(own, MANIFEST)));
  }

  /** What `index.ts` must tell the compiler. A copy of the runtime says it itself. */
  get references(): readonly string[] {
    return this.runtimeDir === undefined
      ? referencesOf(
          versionedEntry(this.options.platform),
          this.options.hasNodeTypes,
        )
      : [];
  }

  get versionedRuntime(): string {
    return this.runtime(versionedEntry(this.options.platform));
  }

  /** The specifier of a generated file, as written in a file of the folder `from`. */
  sibling(name: string, from = this.options.outDir): string {
    return this.#specifier(from, join(this.options.outDir, name));
  }

  /** The specifier of one of the runtime's entry points. */
  runtime(entry: string, from = this.options.outDir): string {
    if (this.runtimeDir === undefined) {
      return `wsimport/runtime${entry === "index" ? "" : `/${entry}`}`;
    }
    return this.#specifier(from, join(this.runtimeDir, entry));
  }

  #specifier(from: string, module: string): string {
    return relativeSpecifier(
      from,
      module + extensionText(this.options.importExtension),
    );
  }
}
