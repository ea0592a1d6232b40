import { createRequire } from "node:module";
import { join } from "node:path";
import { packageRoot } from "./package-root.js";

/** A module that `scripts/bundle` has prepared. Run from source, there is none. */
export function prebuilt<Exports>(name: string): Exports | undefined {
  if (import.meta.url.endsWith(".ts")) return undefined;
  const path = join(packageRoot, "dist", "bundle", `${name}.cjs`);
  return createRequire(import.meta.url)(path) as Exports;
}
