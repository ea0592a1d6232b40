import { join, relative, resolve, sep } from "node:path";
import type { Inputs } from "../build/inputs.js";
import { notePlugins } from "../build/tool-inputs.js";
import { emit, withManifest } from "../emit/emit.js";
import { endpointFactoryName } from "../emit/factory-name.js";
import { Layout, type LayoutOptions } from "../emit/layout.js";
import { MANIFEST } from "../emit/output/manifest.js";
import type { FolderContent } from "../emit/output/plan.js";
import { writeOutput } from "../emit/output/write.js";
import { defaultOutDir, missingPackages } from "../emit/project.js";
import { projectSettings } from "../project/settings.js";
import { discoverExtensions } from "../wsdl/discovery.js";
import { describeFile, type DescribedService } from "./describe.js";
import type { WsgenOptions } from "./options.js";
import type { GeneratedService, WsgenResult } from "./result.js";
import { classServerFile } from "./server-file.js";
import { fileStem } from "./wsdl/write.js";

type Draft = FolderContent & {
  readonly files: Map<string, string>;
  readonly usualFiles: string[];
};

export async function buildServices(
  options: WsgenOptions,
  inputs?: Inputs,
): Promise<WsgenResult> {
  const cwd = resolve(options.cwd ?? ".");
  const plugins = [options.plugin ?? []].flat();
  if (inputs) notePlugins(inputs, cwd, plugins);
  const extensions = await discoverExtensions({ cwd, plugins });
  const { services, warnings } = await describeFile(
    { ...options, extensions },
    inputs,
  );
  const outDir = resolve(
    cwd,
    options.outDir ?? defaultOutDir(services[0]!.contract, cwd),
  );
  const { importExtension, importExtensionReason, ...project } =
    projectSettings({
      cwd,
      outDir,
      runtimeDir: options.runtimeDir && resolve(cwd, options.runtimeDir),
      tsconfig: options.tsconfig && resolve(cwd, options.tsconfig),
      importExtension: options.importExtension,
      inputs,
    });
  const { changes, generated, notes } = await writeOutput(
    () =>
      emitServices(
        services,
        { ...options, importExtension, hasNodeTypes: project.hasNodeTypes },
        cwd,
        outDir,
      ),
    { check: options.check, signal: options.signal },
  );
  return {
    outDir,
    files: changes.map(({ path, status }) => ({ path, status })),
    services: generated,
    importExtension,
    importExtensionReason,
    warnings: [...project.warnings, ...warnings],
    notes,
  };
}

interface EmittedServices {
  readonly folders: readonly FolderContent[];
  readonly generated: readonly GeneratedService[];
  readonly notes: readonly string[];
}

async function emitServices(
  services: readonly DescribedService[],
  options: WsgenOptions &
    Pick<LayoutOptions, "importExtension" | "hasNodeTypes">,
  cwd: string,
  outDir: string,
): Promise<EmittedServices> {
  const { runtime = "bundled", platform = "node", importExtension } = options;
  const asked = [options.with ?? []].flat();
  const wsdlDir = resolve(cwd, options.wsdlDir ?? outDir);
  const sharedRuntime = options.runtimeDir && resolve(cwd, options.runtimeDir);
  const isOne = services.length === 1;

  const drafts = new Map<string, Draft>();
  const draftOf = (
    folder: string,
    kind: Partial<FolderContent> = {},
  ): Draft => {
    if (!drafts.has(folder))
      drafts.set(folder, {
        holds: "output",
        keep: [],
        ...kind,
        folder,
        files: new Map(),
        usualFiles: [],
      });
    return drafts.get(folder)!;
  };
  const notes = new Set<string>();
  const generated: GeneratedService[] = [];
  for (const described of services) {
    const { service, contract, documents, files } = described;
    // Several services get a folder each, and share the runtime.
    const folder = isOne ? outDir : join(outDir, fileStem(service));
    const runtimeDir =
      sharedRuntime ??
      (isOne || runtime === "package" ? undefined : join(outDir, "runtime"));
    const layout = new Layout({
      outDir: folder,
      runtime,
      runtimeDir,
      platform,
      importExtension,
      hasNodeTypes: options.hasNodeTypes ?? false,
    });
    const emitted = await emit(contract, layout, {
      publications: [{ ports: contract.ports, documents }],
      with: asked,
      serverFile: (style) => classServerFile(described, layout, style),
    });
    for (const content of emitted.folders) {
      const isShared =
        content.holds === "runtime" && (isOne || !!sharedRuntime);
      const draft = isShared
        ? draftOf(content.folder, content)
        : draftOf(outDir);
      const nameOf = (name: string): string =>
        relative(draft.folder, join(content.folder, name)).replaceAll(sep, "/");
      for (const [name, text] of content.files)
        if (name !== MANIFEST) draft.files.set(nameOf(name), text);
      draft.usualFiles.push(...content.usualFiles.map(nameOf));
    }
    for (const [name, text] of files) draftOf(wsdlDir).files.set(name, text);
    for (const note of [...emitted.notes, ...missingPackages(layout.options)])
      notes.add(note);
    generated.push({
      name: service.name,
      declaration: service.declaration.name,
      wsdl: join(wsdlDir, [...files.keys()][0]!),
      server: join(folder, "server.ts"),
      endpoints: contract.ports.map((port) => ({
        port: port.name,
        factory: endpointFactoryName(port),
      })),
      operations: service.operations.map((it) => it.name),
    });
  }
  const folders = await Promise.all([...drafts.values()].map(withManifest));
  return { folders, generated, notes: [...notes] };
}
