import { resolve } from "node:path";
import { contractOf, documentsOf } from "./contract/through-snapshot.js";
import type { ContractHooks, SnapshotPlan } from "./contract/through-snapshot.js";
import { noteOutput, notePlugins, noteTools } from "./build/tool-inputs.js";
import { accessOf } from "./documents/access.js";
import type { Diagnostic } from "./documents/diagnostics.js";
import { withoutCredentials } from "./documents/excerpt.js";
import {
  endpointFactoryName,
  factoryName,
  serviceName,
} from "./emit/factory-name.js";
import { Layout } from "./emit/layout.js";
import { writeOutput } from "./emit/output/write.js";
import { defaultOutDir, missingPackages } from "./emit/project.js";
import { featureNotes } from "./emit/features.js";
import { portsToImplement } from "./mapping/implemented-ports.js";
import { mapDocuments } from "./mapping/metadata/metadata.js";
import { checkOptions, listOf, type GenerateOptions } from "./options.js";
import { discoverExtensions } from "./wsdl/discovery.js";

export interface GeneratedFile {
  /** Absolute. */
  readonly path: string;
  readonly status: "created" | "updated" | "unchanged" | "removed";
}

export interface GeneratedClient {
  /** The port's name in the WSDL, or the binding's where it has no port. */
  readonly port: string;
  /** The function that `index.ts` exports for it. */
  readonly factory: string;
  /** Its methods. */
  readonly operations: readonly string[];
}

export interface GeneratedEndpoint {
  /** As in `GeneratedClient`. */
  readonly port: string;
  /** The function that `server.ts` exports for it. */
  readonly factory: string;
  /** The interface to implement. */
  readonly service: string;
}

export interface GenerateResult {
  /** Absolute. */
  readonly outDir: string;
  readonly files: readonly GeneratedFile[];
  readonly clients: readonly GeneratedClient[];
  /** Empty without `server` or `impl`. */
  readonly endpoints: readonly GeneratedEndpoint[];
  /** The defects of the contract. */
  readonly warnings: readonly Diagnostic[];
  /** What is left for you to do, such as a package to install. */
  readonly notes: readonly string[];
}

/**
 * Generates a typed client or server from a WSDL. It prints nothing. If it rejects, with
 * a `WsimportError` for anything that you can mend, no file has changed.
 */
export async function generate(
  options: GenerateOptions,
): Promise<GenerateResult> {
  return (await build(options)).result;
}

/** What the command line needs to know besides. */
export interface Build {
  readonly result: GenerateResult;
  readonly snapshot: SnapshotPlan | undefined;
  /** The addresses of the documents that loaded. */
  readonly documents: ReadonlySet<string>;
}

export async function build(
  options: GenerateOptions,
  hooks: ContractHooks = {},
): Promise<Build> {
  checkOptions(options);
  const { long, decimal, dateTime, strict, signal, runtimeDir } = options;
  const cwd = resolve(options.cwd ?? ".");
  const { inputs, progress } = hooks;
  if (inputs) notePlugins(inputs, cwd, listOf(options.plugin));
  for (const pattern of listOf(options.binding))
    await inputs?.glob(pattern, cwd);
  const loadOptions = {
    cwd,
    long,
    decimal,
    dateTime,
    binary: options.binary,
    platform: options.platform,
    strict,
    signal,
    ...accessOf(options),
    offline: options.offline,
    timeoutMs: options.timeoutMs,
    limits: options.limits,
    catalogs: listOf(options.catalog),
    bindings: listOf(options.binding),
    rename: options.rename,
    additionalHeaders: options.additionalHeaders,
    operations:
      options.operations === undefined ? undefined : listOf(options.operations),
    ports: options.port === undefined ? undefined : listOf(options.port),
    extensions: await discoverExtensions({
      cwd,
      plugins: listOf(options.plugin),
    }),
  };
  const loaded = await contractOf(options, loadOptions, hooks);
  const { contract, model, warnings, snapshot } = loaded;

  const absolute = (path: string | undefined): string | undefined =>
    path === undefined ? undefined : resolve(cwd, path);
  const server = options.server ?? options.impl !== undefined;
  if (options.outDir === undefined) inputs?.names(cwd, "^src$");
  const outDir = resolve(cwd, options.outDir ?? defaultOutDir(contract, cwd));
  const layout = new Layout({
    outDir,
    runtime: options.runtime ?? "bundled",
    runtimeDir: absolute(runtimeDir),
    platform: options.platform ?? "node",
    importExtension: options.importExtension ?? "js",
  });
  progress?.("Generating the code");
  if (inputs) await noteTools(inputs, layout, absolute(options.templates));
  // Prettier and handlebars are slow to load, and a bad WSDL should not wait for them.
  const { emit } = await import("./emit/emit.js");
  const emitOptions = {
    documents: server ? mapDocuments(model, contract) : undefined,
    impl: absolute(options.impl),
    implPorts: portsToImplement(contract, options),
    wsdlLocation: withoutCredentials(options.wsdlLocation ?? ""),
    with: listOf(options.with),
    templates: absolute(options.templates),
  };
  const { folders, notes, changes } = await writeOutput(
    () => emit(contract, layout, emitOptions),
    { check: options.check, also: snapshot?.changes, signal },
  );
  if (inputs) {
    await noteOutput(inputs, folders);
    // Only a whole run would repeat these.
    if (notes.size > 0) inputs.complete = false;
  }
  const result: GenerateResult = {
    outDir,
    files: changes.map(({ path, status }) => ({ path, status })),
    clients: contract.ports.map((port) => ({
      port: port.name,
      factory: factoryName(port),
      operations: port.binding.operations.map(({ name }) => name),
    })),
    endpoints: (server ? contract.ports : []).map((port) => ({
      port: port.name,
      factory: endpointFactoryName(port),
      service: serviceName(port),
    })),
    warnings,
    notes: [
      ...featureNotes(contract),
      ...notes,
      ...(snapshot?.notes ?? []),
      ...missingPackages(layout.options),
    ],
  };
  return { result, snapshot, documents: documentsOf(loaded) };
}
