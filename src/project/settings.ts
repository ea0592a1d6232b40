import type { Diagnostic } from "../documents/diagnostics.js";
import type { ImportExtension } from "../emit/layout.js";
import type { ProjectContext } from "./config-file.js";
import { choice, chooseExtension } from "./import-extension.js";
import type { ExtensionChoice } from "./import-extension.js";
import { readProject } from "./project.js";
import { dependsOn } from "./traits.js";
import { settingWarnings } from "./warnings.js";

export interface SettingsRequest extends ProjectContext {
  /** Absolute, as are `runtimeDir` and `tsconfig`. */
  readonly outDir: string;
  readonly runtimeDir?: string | undefined;
  /** Replaces the nearest tsconfig.json. */
  readonly tsconfig?: string | undefined;
  /** The user's own choice, which wins. */
  readonly importExtension?: ImportExtension | undefined;
}

export interface ProjectSettings extends ExtensionChoice {
  /** Whether Deno supplies Node's types, in place of the package `@types/node`. */
  readonly hasNodeTypes: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** What the project around an output decides, and which of its settings cannot work. */
export function projectSettings(request: SettingsRequest): ProjectSettings {
  const { outDir, runtimeDir, tsconfig, importExtension: given } = request;
  const project = readProject(outDir, request, tsconfig);
  let chosen = given
    ? choice(given, "it was asked for")
    : chooseExtension(project);
  if (!given && runtimeDir !== undefined) {
    const other = chooseExtension(readProject(runtimeDir, request, tsconfig));
    if (other.importExtension !== chosen.importExtension)
      chosen = choice("js", "the shared runtime is under other settings");
  }
  return {
    ...chosen,
    hasNodeTypes: !!project.denoJson && !dependsOn(project, "@types/node"),
    warnings: [
      ...(given ? [] : project.problems),
      ...settingWarnings(project, chosen.importExtension),
    ],
  };
}
