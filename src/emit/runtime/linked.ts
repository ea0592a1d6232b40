// The runtime as `scripts/link-runtime` leaves it: top-level declarations in one
// scope, in an order in which they can run.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../package-root.js";

export interface Declaration {
  /** Its path within `src/runtime`. */
  readonly module: string;
  /** No other module declares these names. */
  readonly names: readonly string[];
  readonly isType: boolean;
  readonly isExported: boolean;
  readonly uses: readonly string[];
  /** The names that its module imports with `import type`. */
  readonly usesTypes: readonly string[];
  /** Its module's effects, and its users if they cannot be in another file. */
  readonly staysWith: readonly string[];
  /** No blank line parts it from the declaration before. */
  readonly followsClosely: boolean;
  readonly comments: string;
  readonly code: string;
  /** The code without `export`, where that changes its layout. */
  readonly unexported?: string;
}

export interface Export {
  readonly name: string;
  /** The name of the declaration. */
  readonly local: string;
  /** The modules that the export passes through, down to the declaring one. */
  readonly via: readonly string[];
  readonly isType: boolean;
}

export interface LinkedRuntime {
  readonly declarations: readonly Declaration[];
  readonly entries: Readonly<Record<string, readonly Export[]>>;
  /** The opening comment of each module. */
  readonly headings: Readonly<Record<string, string>>;
  /** Names from outside. `imported` is a name, `default` or `*`. */
  readonly externals: Readonly<
    Record<string, { readonly from: string; readonly imported: string }>
  >;
}

let linked: LinkedRuntime | undefined;

export function linkedRuntime(): LinkedRuntime {
  return (linked ??= JSON.parse(
    readFileSync(linkedFile(), "utf8"),
  ) as LinkedRuntime);
}

/** The package ships the file. Tests run from source, so they bring it up to date first. */
function linkedFile(): string {
  const name = "linked-runtime.json";
  if (!import.meta.url.endsWith(".ts")) return join(packageRoot, "dist", name);
  const script = join(packageRoot, "scripts", "link-runtime", "run.js");
  execFileSync(process.execPath, [script], { stdio: "pipe" });
  return join(packageRoot, ".tmp", name);
}
