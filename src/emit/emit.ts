import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Contract, PortContract } from "../mapping/contract.js";
import type { Publication } from "../mapping/metadata/metadata.js";
import { descriptorsFile } from "./descriptors-file.js";
import { runtimeEntryOf } from "./features.js";
import {
  formatBlocks,
  formatText,
  withLineEnds,
  type Block,
} from "./format/formatter.js";
import { clearConfigCache } from "./format/prettier.js";
import { resolveStyle, type Style } from "./format/style.js";
import { implementationFile } from "./implementation-file.js";
import { indexFile } from "./index-file.js";
import { extensionText, type Layout } from "./layout.js";
import { metadataFile } from "./metadata-file.js";
import { generatedFiles } from "./output/generated-files.js";
import { GIT_ATTRIBUTES, gitAttributesText } from "./output/git-attributes.js";
import { MANIFEST, manifestText } from "./output/manifest.js";
import type { FolderContent } from "./output/plan.js";
import type { Skeleton } from "./output/skeleton.js";
import { protocolOf } from "./protocol.js";
import { CHUNKS } from "./runtime/chunks.js";
import { copyRuntime } from "./runtime/copy.js";
import {
  entriesFor,
  ENTRY_POINTS,
  runsOn,
  unneededModules,
} from "./runtime/entries.js";
import { serverFile } from "./server-file.js";
import { Templates } from "./templates.js";
import { valuesFile } from "./values-file.js";

const FILES = [
  "index.ts",
  "descriptors.ts",
  "values.ts",
  "server.ts",
  "metadata.ts",
] as const;

type Emitter = (style: Style) => Block[] | Promise<Block[]>;

export interface EmitOptions {
  /** What endpoints publish. Without it there is no server side. */
  readonly publications?: readonly Publication[] | undefined;
  /** Makes `server.ts` in place of the usual one: it binds a class. */
  readonly serverFile?: Emitter | undefined;
  /** Where a skeleton of the implementation goes. Absolute, as is `templates`. */
  readonly impl?: string | undefined;
  /** The ports that the skeleton serves. Default: all. */
  readonly implPorts?: readonly PortContract[] | undefined;
  /** Exported under this name, unless it is empty. */
  readonly wsdlLocation?: string | undefined;
  /** Optional features that the copy of the runtime has in any case. */
  readonly with?: readonly string[] | undefined;
  /** A folder of templates that override ours. */
  readonly templates?: string | undefined;
}

export interface Emitted {
  /** What the output folder, and a shared runtime's, should hold. */
  readonly folders: readonly FolderContent[];
  readonly skeleton: Skeleton | undefined;
  readonly notes: ReadonlySet<string>;
}

/** Makes the text of every file. It writes nothing. */
export async function emit(
  contract: Contract,
  layout: Layout,
  options: EmitOptions = {},
): Promise<Emitted> {
  await clearConfigCache();
  const notes = new Set<string>();
  const { outDir } = layout.options;
  const { publications, impl } = options;
  const templates = new Templates(options.templates);
  const runtime = await runtimeFiles(contract, layout, options, notes);
  const emitters: Partial<Record<(typeof FILES)[number], Emitter>> = {
    "index.ts": () =>
      indexFile(contract, layout, templates, options.wsdlLocation),
    "descriptors.ts": (style) =>
      descriptorsFile(contract, layout, templates, style),
    "values.ts": (style) => valuesFile(contract, layout, style),
    ...(publications && {
      "server.ts":
        options.serverFile ??
        (() => serverFile(contract, publications, layout, templates)),
      "metadata.ts": (style) => metadataFile(publications, layout, style),
    }),
  };

  const files = new Map(
    await Promise.all(
      Object.entries(emitters).map(async ([name, emitter]) => {
        const path = join(outDir, name);
        const style = await resolveStyle(path, notes);
        const text = await formatBlocks(await emitter(style), path, style);
        return [name, text] as const;
      }),
    ),
  );

  const entryFiles = [...ENTRY_POINTS.keys()].map((name) => `${name}.ts`);
  const chunkFiles = CHUNKS.map((name) => `${name}.ts`);
  const usualFiles = [
    ...FILES,
    ...[...entryFiles, ...chunkFiles].map((name) => `runtime/${name}`),
    // A copy from another version may have other files.
    ...generatedFiles(outDir, "runtime"),
  ];
  const folders: FolderContent[] = [
    { folder: outDir, holds: "output", files, keep: [], usualFiles },
  ];
  const { runtimeDir } = layout;
  if (runtimeDir !== undefined && layout.sharesRuntime) {
    folders.push({
      folder: runtimeDir,
      holds: "runtime",
      files: runtime,
      keep: entryFiles,
      usualFiles: chunkFiles,
      isOutdated: () =>
        entriesIn(runtimeDir).some((it) => !runtime.has(`${it}.ts`)),
    });
  } else {
    for (const [name, text] of runtime) files.set(`runtime/${name}`, text);
  }
  let skeleton: Skeleton | undefined;
  if (impl !== undefined) {
    const file = {
      path: impl,
      style: await resolveStyle(impl, notes),
      only: options.implPorts,
    };
    const text = await implementationFile(contract, layout, templates, file);
    skeleton = { path: impl, text };
  }
  return {
    folders: (await Promise.all(folders.map(withManifest))).map(
      withGitAttributes,
    ),
    skeleton,
    notes,
  };
}

function entriesIn(runtimeDir: string): string[] {
  return [...ENTRY_POINTS.keys()].filter((entry) =>
    existsSync(join(runtimeDir, `${entry}.ts`)),
  );
}

async function runtimeFiles(
  contract: Contract,
  layout: Layout,
  { publications, serverFile: bindsClass, with: asked = [] }: EmitOptions,
  notes: Set<string>,
): Promise<Map<string, string>> {
  const { runtimeDir, sharesRuntime, options } = layout;
  const messaging = !contract.isSchemaOnly || sharesRuntime || asked.length > 0;
  const entries = entriesFor(
    options.platform,
    contract.ports
      .flatMap(({ features }) => features)
      .flatMap(({ module, with: advised = [] }) => [
        runtimeEntryOf(module) ?? [],
        advised.filter((it) => runsOn(options.platform, it)),
      ])
      .flat()
      .concat(asked),
    messaging,
  );
  if (runtimeDir === undefined) return new Map();

  // A shared copy loses no entry point or export: another output may use it.
  if (sharesRuntime) entries.push(...entriesIn(runtimeDir));
  const without = sharesRuntime
    ? []
    : unneededModules({
        ...contract.needs,
        http: contract.bindings.some((it) => !protocolOf(it).soapVersion),
        server:
          !!publications ||
          ["gateway", "stateful", "testing"].some((it) => entries.includes(it)),
        classes: !!bindsClass,
        messaging,
      });
  const extension = extensionText(options.importExtension);

  const files = copyRuntime({
    entries,
    without,
    extension,
    hasNodeTypes: options.hasNodeTypes,
  });
  for (const [name, text] of files) {
    const path = join(runtimeDir, name);
    const style = await resolveStyle(path, notes);
    files.set(
      name,
      style.isDefault
        ? withLineEnds(text, style)
        : await formatText(text, path, style),
    );
  }
  return files;
}

/** The manifest leaves this file out: it is never stale, and may become the user's. */
function withGitAttributes(content: FolderContent): FolderContent {
  const text = gitAttributesText(content.folder, [...content.files.keys()]);
  if (text === undefined) return content;
  return {
    ...content,
    files: new Map(content.files).set(GIT_ATTRIBUTES, text),
  };
}

export async function withManifest(
  content: FolderContent,
): Promise<FolderContent> {
  const path = join(content.folder, MANIFEST);
  const text = manifestText({
    holds: content.holds,
    files: [...content.files.keys()],
  });
  const formatted = await formatText(text, path, await resolveStyle(path));
  return { ...content, files: new Map(content.files).set(MANIFEST, formatted) };
}
