// Asks Node to import or resolve a name as a file that Node did not load would.
import Module, { createRequire, isBuiltin } from "node:module";
import type * as ChildProcess from "node:child_process";
import { fileURLToPath, pathToFileURL } from "node:url";

/** What `resolve-main.ts` prints. */
export type Resolution =
  | { readonly url: string }
  | { readonly message: string; readonly code: string | undefined };

/** Node has no public way to import a package as the file `from` would. */
export function importFrom(name: string, from: string): Promise<object> {
  const module = new Module(from) as Module & {
    _compile(code: string, filename: string): void;
  };
  module._compile("module.exports = (name) => import(name);", from);
  return (module.exports as (name: string) => Promise<object>)(name);
}

/** What `import.meta.resolve(name)` gives in the file `from`. */
export function resolveFrom(name: string, from: string): string {
  const parent = pathToFileURL(from).href;
  if (/^\.{0,2}\/|^\.\.?$/.test(name) || URL.canParse(name))
    return new URL(name, parent).href;
  if (isBuiltin(name)) return `node:${name}`;
  // Node resolves a package for another file only under a flag, so a second process does it.
  const { execFileSync } = createRequire(import.meta.url)(
    "node:child_process",
  ) as typeof ChildProcess;
  const main = fileURLToPath(new URL("./resolve-main.js", import.meta.url));
  const output = execFileSync(
    process.execPath,
    ["--experimental-import-meta-resolve", main, name, parent],
    { encoding: "utf8", stdio: "pipe" },
  );
  // A module that NODE_OPTIONS preloads may have printed lines of its own.
  const line = output.slice(output.lastIndexOf("\0") + 1).split("\n")[0]!;
  const answer = JSON.parse(line) as Resolution;
  if ("url" in answer) return answer.url;
  throw Object.assign(new Error(answer.message), { code: answer.code });
}
