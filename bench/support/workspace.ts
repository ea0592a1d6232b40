// A temporary folder, and generated code in it as a user would build it.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { corpus } from "../../test/support/corpus.js";
import { inProject, output } from "./processes.js";

export const BENCH_WSDL = inProject("bench/bench.wsdl");
export const WSIMPORT = inProject("bin/wsimport.js");

const root = mkdtempSync(join(tmpdir(), "wsimport-bench-"));
process.on("exit", () => rmSync(root, { recursive: true }));
process.on("SIGINT", () => process.exit(130));
writeFileSync(join(root, "package.json"), '{ "type": "module" }');

export const newFolder = () => mkdtempSync(join(root, "run-"));

export function newFile(name: string, content: string | Uint8Array) {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}

export const vendorWsdl = (name: string) =>
  corpus.find((it) => it.name === name)?.wsdl;

export async function generate(wsdl: string, ...flags: string[]) {
  const folder = newFolder();
  await output([
    process.execPath,
    WSIMPORT,
    wsdl,
    "-d",
    folder,
    "--offline",
    ...flags,
  ]);
  return folder;
}

/** File by file, as `tsc` does it: nothing is bundled or minified. */
export async function compile(sources: string) {
  const outdir = newFolder();
  const entryPoints = readdirSync(sources, {
    recursive: true,
    encoding: "utf8",
  })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(sources, name));
  await build({ entryPoints, outdir, target: "es2022", logLevel: "error" });
  return outdir;
}

let echo: Promise<string> | undefined;

/** The compiled client and server of bench.wsdl. */
export const echoCode = () =>
  (echo ??= generate(BENCH_WSDL, "--server").then(compile));
