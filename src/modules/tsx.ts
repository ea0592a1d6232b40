// Runs an application's TypeScript through tsx, which follows its tsconfig.
import Module, { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type * as CommonJsApi from "tsx/cjs/api";
import { fail } from "../documents/diagnostics.js";

const require = createRequire(import.meta.url);

/** tsx hooks into a running process with `module.register`, which came with Node 20.6. */
export const canHookTsx = "register" in Module;

/** The flags that make a new Node process run TypeScript. */
export function tsxFlags(): string[] {
  // On Node 20.0, a process with tsx's loader hangs before it runs any code.
  if (process.versions.node.startsWith("20.0."))
    fail(
      "UNSUPPORTED_PLATFORM",
      "Node 20.0 cannot run a service's TypeScript.",
      {
        hint: "Use Node 20.1 or later.",
      },
    );
  const url = pathToFileURL(require.resolve("tsx")).href;
  return canHookTsx
    ? ["--import", url]
    : [
        "--no-warnings",
        "--require",
        require.resolve("tsx/cjs"),
        "--loader",
        url,
      ];
}

export async function importWithTsx(url: string): Promise<unknown> {
  return (await import("tsx/esm/api")).tsImport(url, import.meta.url);
}

export function requireWithTsx(path: string, from: string): unknown {
  return (require("tsx/cjs/api") as typeof CommonJsApi).require(path, from);
}
