// Finds the settings of a project under which the output cannot compile or run.
import { Diagnostics } from "../documents/diagnostics.js";
import type { Diagnostic, SourceLocation } from "../documents/diagnostics.js";
import type { ImportExtension } from "../emit/layout.js";
import type { Project } from "./project.js";
import {
  allowsTsExtension,
  dependsOn,
  followsNode,
  hasSloppyImports,
  isCommonJs,
  isForBundler,
  typeStrippingScript,
} from "./traits.js";
import type { Tsconfig } from "./tsconfig.js";

const OLD_TARGET = /^es(?:3|5|6|2015|2016)$/i;

type Warn = (message: string, location: SourceLocation, hint: string) => void;

export function settingWarnings(
  project: Project,
  extension: ImportExtension,
): Diagnostic[] {
  const diagnostics = new Diagnostics();
  const warn: Warn = (...details) =>
    diagnostics.report("PROJECT_SETTING", ...details);
  for (const tsconfig of project.tsconfigs)
    checkCompiler(tsconfig, project, extension, warn);
  if (extension !== "ts") checkLoader(project, extension, warn);
  return diagnostics.warnings;
}

function checkCompiler(
  tsconfig: Tsconfig,
  project: Project,
  extension: ImportExtension,
  warn: Warn,
): void {
  const { options } = tsconfig;
  const isCjs = isCommonJs(tsconfig, project);
  if (OLD_TARGET.test(String(options.target))) {
    warn(
      "The output does not compile for a target before ES2017.",
      tsconfig.locate("target"),
      'Set "target": "ES2017" or later.',
    );
  }
  if (isCjs && options.verbatimModuleSyntax) {
    warn(
      "TypeScript allows no import in CommonJS under verbatimModuleSyntax, so the output does not compile.",
      tsconfig.locate("verbatimModuleSyntax"),
      followsNode(tsconfig)
        ? 'Set "type": "module" in package.json, or remove this option.'
        : "Remove this option.",
    );
  }
  if (extension === "ts" && !allowsTsExtension(tsconfig)) {
    warn(
      "The output's imports end in .ts, which this configuration does not allow.",
      tsconfig.locate("allowImportingTsExtensions"),
      `Set ${tsOption(tsconfig)} in compilerOptions, or leave out --import-extension.`,
    );
  }
  if (extension === "none" && followsNode(tsconfig) && !isCjs) {
    warn(
      "The output's imports have no extension, which Node's ES modules need.",
      tsconfig.locate("module"),
      'Leave out --import-extension, or set "module": "preserve" if a bundler builds this project.',
    );
  }
}

/** Checks the programs that load TypeScript itself, and so find no `.js` file. */
function checkLoader(
  project: Project,
  extension: ImportExtension,
  warn: Warn,
): void {
  const { tsconfigs, denoJson, packageJson } = project;
  const refusesTs = tsconfigs.find((it) => !allowsTsExtension(it));
  const hint = refusesTs
    ? `Set ${tsOption(refusesTs)} in the compilerOptions of ${refusesTs.file.name}, and generate again without --import-extension.`
    : "Pass --import-extension ts.";
  const script = typeStrippingScript(project);
  if (script) {
    warn(
      "Node runs TypeScript only if its imports end in .ts, and the output's do not.",
      packageJson!.locate("scripts", script),
      hint,
    );
  }
  if (dependsOn(project, "next")) {
    if (extension === "none" || !tsconfigs.some(isForBundler)) return;
    warn(
      "By default Next.js does not find a TypeScript file by an import that ends in .js.",
      tsconfigs.find(isForBundler)!.locate("moduleResolution"),
      "Pass --import-extension none.",
    );
  } else if (denoJson && !hasSloppyImports(project)) {
    warn(
      "Deno runs TypeScript only if its imports end in .ts, and the output's do not.",
      refusesTs?.locate("allowImportingTsExtensions") ?? denoJson.locate(),
      hint,
    );
  }
}

/** The line that lets this configuration accept `.ts` in imports. */
function tsOption({ options }: Tsconfig): string {
  return options.noEmit
    ? '"allowImportingTsExtensions": true'
    : '"rewriteRelativeImportExtensions": true';
}
