import { resolve } from "node:path";
import { noteOptions, noteOutput, noteTools } from "./build/tool-inputs.js";
import { importNotes } from "./contract/import-notes.js";
import type { LoadedContract } from "./contract/load.js";
import {
  documentsOf,
  loadThroughSnapshot,
} from "./contract/through-snapshot.js";
import type {
  ContractHooks,
  SnapshotPlan,
} from "./contract/through-snapshot.js";
import { fail } from "./documents/diagnostics.js";
import { withoutCredentials } from "./documents/excerpt.js";
import type { EmitOptions } from "./emit/emit.js";
import { featureNotes } from "./emit/features.js";
import { Layout } from "./emit/layout.js";
import { writeOutput } from "./emit/output/write.js";
import { defaultOutDir, missingPackages } from "./emit/project.js";
import { portsToImplement } from "./mapping/implemented-ports.js";
import { mapPublications } from "./mapping/metadata/metadata.js";
import { checkOptions, listOf, type GenerateOptions } from "./options.js";
import { projectSettings } from "./project/settings.js";
import { clientsOf, endpointsOf, type GenerateResult } from "./result.js";

/**
 * Generates a typed client or server from a WSDL. It prints nothing. If it rejects, with
 * a `WsimportError` for anything that you can mend, no file has changed.
 *
 * @example
 * const { clients, warnings } = await generate({ wsdl: "shop.wsdl", outDir: "src/shop" });
 */
export async function generate(
  options: GenerateOptions,
): Promise<GenerateResult> {
  return (await build(options)).result;
}

/** The result of a run, with what only the command line needs. */
export interface Build {
  readonly result: GenerateResult;
  readonly snapshot: SnapshotPlan | undefined;
  /** The addresses of the documents that loaded. */
  readonly documents: ReadonlySet<string>;
  /** Only schemas were named, so no client is expected. */
  readonly isSchemaOnly: boolean;
}

/** Runs the generator's steps in order. Each `note` step records inputs for the cache. */
export async function build(
  options: GenerateOptions,
  hooks: ContractHooks = {},
): Promise<Build> {
  const { inputs, progress } = hooks;
  checkOptions(options);

  await noteOptions(inputs, options);
  const loaded = await loadThroughSnapshot(options, hooks);
  const { contract, warnings, snapshot } = loaded;

  if (contract.isSchemaOnly && wantsServer(options))
    fail("CONFLICTING_OPTIONS", "A schema describes no service to serve.", {
      hint: "Name the WSDL that imports it, or leave out --server and --impl.",
    });

  progress?.("Generating the code");
  const folders = foldersOf(options, loaded);
  const { importExtension, importExtensionReason, ...project } =
    projectSettings({
      ...folders,
      importExtension: options.importExtension,
      inputs,
    });
  const layout = new Layout({
    outDir: folders.outDir,
    runtime: options.runtime ?? "bundled",
    runtimeDir: folders.runtimeDir,
    platform: options.platform ?? "node",
    importExtension,
    hasNodeTypes: project.hasNodeTypes,
  });
  await noteTools(inputs, layout, absolute(options, options.templates));
  // A bad WSDL should not wait for the printer to load.
  const { emit } = await import("./emit/emit.js");
  const emitOptions = emitOptionsOf(options, loaded);
  const output = await writeOutput(() => emit(contract, layout, emitOptions), {
    check: options.check,
    also: snapshot?.changes,
    signal: options.signal,
  });
  await noteOutput(inputs, output);

  const result: GenerateResult = {
    outDir: layout.options.outDir,
    files: output.changes.map(({ path, status }) => ({ path, status })),
    clients: clientsOf(contract),
    endpoints: wantsServer(options) ? endpointsOf(contract) : [],
    importExtension,
    importExtensionReason,
    warnings: [...project.warnings, ...warnings],
    notes: [
      ...importNotes(loaded, resolve(options.cwd ?? ".")),
      ...featureNotes(contract),
      ...output.notes,
      ...(snapshot?.notes ?? []),
      ...missingPackages(layout.options),
    ],
  };
  return {
    result,
    snapshot,
    documents: documentsOf(loaded),
    isSchemaOnly: contract.isSchemaOnly,
  };
}

function foldersOf(
  options: GenerateOptions,
  { contract, model }: LoadedContract,
): { cwd: string; outDir: string; runtimeDir: string | undefined } {
  const cwd = resolve(options.cwd ?? ".");
  return {
    cwd,
    outDir: resolve(
      cwd,
      options.outDir ??
        defaultOutDir(contract, cwd, model.location.file.split("?")[0]),
    ),
    runtimeDir: absolute(options, options.runtimeDir),
  };
}

function emitOptionsOf(
  options: GenerateOptions,
  { contract, model }: LoadedContract,
): EmitOptions {
  return {
    publications: wantsServer(options)
      ? mapPublications(model, contract)
      : undefined,
    impl: absolute(options, options.impl),
    implPorts: portsToImplement(contract, options),
    wsdlLocation: withoutCredentials(options.wsdlLocation ?? ""),
    with: listOf(options.with),
    templates: absolute(options, options.templates),
  };
}

function wantsServer({ server, impl }: GenerateOptions): boolean {
  return server ?? impl !== undefined;
}

function absolute(
  { cwd = "." }: GenerateOptions,
  path: string | undefined,
): string | undefined {
  return path === undefined ? undefined : resolve(cwd, path);
}
