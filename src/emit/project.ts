// What we can tell about the user's project from its folders.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Contract } from "../mapping/contract.js";
import type { LayoutOptions } from "./layout.js";

/** Windows keeps these names for devices. */
export const RESERVED = /^(?:con|prn|aux|nul|com\d|lpt\d)$/;

/** `generated/shop-service`, under `src` where the project has one. Schemas alone go by the first one's file. */
export function defaultOutDir(
  contract: Contract,
  cwd: string,
  entryFile = "",
): string {
  const [port] = contract.ports;
  const file = contract.isSchemaOnly ? basename(entryFile, ".xsd") : "";
  const name = (port?.service?.localName ?? port?.name ?? file)
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z\d])([A-Z])/g, "$1-$2")
    .toLowerCase()
    .slice(0, 60)
    .match(/[a-z\d]+/g)
    ?.join("-");
  const source = existsSync(join(cwd, "src")) ? join(cwd, "src") : cwd;
  return join(
    source,
    "generated",
    name && !RESERVED.test(name) ? name : "service",
  );
}

/** What must still be installed before the output compiles and runs. */
export function missingPackages({
  outDir,
  platform,
  runtime,
}: Pick<LayoutOptions, "outDir" | "platform" | "runtime">): string[] {
  const notes: string[] = [];
  // Deno brings Node's types itself.
  const hasTypes = isInstalled("@types/node", outDir) || isDeno(outDir);
  if (platform === "node" && !hasTypes) {
    notes.push(
      "The output needs Node's types to compile: npm install --save-dev @types/node",
    );
  }
  if (runtime === "package" && !isInstalled("wsimport", outDir)) {
    notes.push(
      "The output imports wsimport at run time, so install it as a dependency.",
    );
  }
  return notes;
}

function isDeno(folder: string): boolean {
  return (
    ["deno.json", "deno.jsonc"].some((it) => existsSync(join(folder, it))) ||
    (dirname(folder) !== folder && isDeno(dirname(folder)))
  );
}

function isInstalled(name: string, folder: string): boolean {
  return (
    existsSync(join(folder, "node_modules", name)) ||
    // Yarn's Plug'n'Play has no node_modules to look in.
    existsSync(join(folder, ".pnp.cjs")) ||
    (dirname(folder) !== folder && isInstalled(name, dirname(folder)))
  );
}
