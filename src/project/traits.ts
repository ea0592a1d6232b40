// What a project's files imply about the tools that load its modules.
import type { Project } from "./project.js";
import type { Tsconfig } from "./tsconfig.js";

/** These tools can turn each file into JavaScript and leave its imports as they are written. */
const TRANSPILERS = [
  "@babel/cli",
  "@swc/cli",
  "esbuild",
  "gulp",
  "sucrase",
  "ts-node",
  "tsup",
  "unbuild",
];
const NODE_RUNS_TYPESCRIPT = /(?:^|[\s;&|])node\s[^;&|]*\.m?ts(?:$|[\s"';&|])/;
const NODE_HAS_LOADER = /\s(?:--import|--require|-r|--[\w-]*loader)\b/;

const lowerCase = (value: unknown): string => String(value).toLowerCase();

export function dependsOn({ packageJson }: Project, name: string): boolean {
  return ["dependencies", "devDependencies"].some(
    (field) => packageJson?.get(field, name) !== undefined,
  );
}

/** The name of a tool that may build the project file by file, if it has one. */
export function transpilerOf(project: Project): string | undefined {
  return TRANSPILERS.find((name) => dependsOn(project, name));
}

/** The name of the script that starts the application from its TypeScript on plain Node. */
export function typeStrippingScript({
  packageJson,
}: Project): string | undefined {
  return ["start", "dev"].find((name) => {
    const command = String(packageJson?.get("scripts", name));
    return NODE_RUNS_TYPESCRIPT.test(command) && !NODE_HAS_LOADER.test(command);
  });
}

/** Whether the package is also built as ES modules, whatever its tsconfig says. */
export function hasEsmBuild({ packageJson }: Project): boolean {
  const textOf = (field: string): string =>
    JSON.stringify(packageJson?.get(field) ?? "");
  return (
    packageJson?.get("type") === "module" ||
    packageJson?.get("module") !== undefined ||
    textOf("exports").includes('"import":') ||
    /\s(?:-m|--module|--format)[\s=]\S*es/i.test(textOf("scripts"))
  );
}

export function hasSloppyImports({ denoJson }: Project): boolean {
  const unstable = denoJson?.get("unstable");
  return Array.isArray(unstable) && unstable.includes("sloppy-imports");
}

export function allowsTsExtension({ options }: Tsconfig): boolean {
  return !!(
    options.allowImportingTsExtensions ||
    options.rewriteRelativeImportExtensions
  );
}

/** Whether the compiler follows Node's rules, by which an ES module's imports need an extension. */
export function followsNode({ options }: Tsconfig): boolean {
  return lowerCase(options.module).startsWith("node");
}

export function isCommonJs(tsconfig: Tsconfig, project: Project): boolean {
  return followsNode(tsconfig)
    ? project.packageJson?.get("type") !== "module"
    : lowerCase(tsconfig.options.module) === "commonjs";
}

/** Whether the compiler only checks types, and leaves imports to a bundler. */
export function isForBundler(tsconfig: Tsconfig): boolean {
  return !!tsconfig.options.noEmit && !followsNode(tsconfig);
}
