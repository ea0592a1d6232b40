// Chooses how relative imports end. `.js` is the only ending that every compiler
// accepts, so another is chosen only if every build of the project can load it.
import type { ImportExtension } from "../emit/layout.js";
import type { Project } from "./project.js";
import {
  allowsTsExtension,
  dependsOn,
  hasEsmBuild,
  isCommonJs,
  isForBundler,
  transpilerOf,
  typeStrippingScript,
} from "./traits.js";

export interface ExtensionChoice {
  readonly importExtension: ImportExtension;
  /** A clause that can follow "because". */
  readonly importExtensionReason: string;
}

export function choice(
  importExtension: ImportExtension,
  importExtensionReason: string,
): ExtensionChoice {
  return { importExtension, importExtensionReason };
}

export function chooseExtension(project: Project): ExtensionChoice {
  const { tsconfigs, denoJson, packageJson, problems } = project;
  if (problems.length > 0) return choice("js", "the tsconfig cannot be read");

  const refusesTs = tsconfigs.find((it) => !allowsTsExtension(it));
  const script = typeStrippingScript(project);
  if (!refusesTs && denoJson)
    return choice("ts", `${denoJson.name} makes this a Deno project`);
  if (!refusesTs && script) {
    const reason = `the ${script} script of ${packageJson!.name} runs TypeScript on Node`;
    return choice("ts", reason);
  }

  const [main] = tsconfigs;
  const isCjs = (it: (typeof tsconfigs)[number]): boolean =>
    isCommonJs(it, project) && !hasEsmBuild(project);
  const needsExtension = tsconfigs.find(
    (it) => !isForBundler(it) && !isCjs(it),
  );
  if (!needsExtension && dependsOn(project, "next"))
    return choice("none", `${packageJson!.name} depends on Next.js`);
  if (!main) return choice("js", "no tsconfig.json was found");

  const { name } = main.file;
  if (tsconfigs.every(isCjs))
    return choice("none", `${name} compiles to CommonJS`);
  const transpiler = transpilerOf(project);
  if (transpiler && (!refusesTs || !needsExtension))
    return choice("js", `${transpiler} may build this project file by file`);
  if (!refusesTs) {
    if (main.options.rewriteRelativeImportExtensions)
      return choice("ts", `${name} sets rewriteRelativeImportExtensions`);
    return tsconfigs.some((it) => it.options.emitDeclarationOnly)
      ? choice("js", `${name} leaves the JavaScript to another tool`)
      : choice("ts", `${name} sets allowImportingTsExtensions`);
  }
  return needsExtension
    ? choice("js", `${needsExtension.file.name} may compile to ES modules`)
    : choice("none", `${name} leaves imports to a bundler`);
}
