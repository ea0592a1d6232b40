// What a copy of the runtime may be asked for. An optional feature is a row
// here, a module `src/runtime/<entry>.ts` and a line in the package's exports.
import { fail } from "../../documents/diagnostics.js";

export type Platform = "node" | "web";

interface EntryPoint {
  /** The platforms whose copy always has it. Others get it on request. */
  readonly standardOn: readonly Platform[];
  readonly needsNode: boolean;
}

/** The entry point that a generated `values.ts` imports. */
export const VALUES_ENTRY = "v1/values";

export const ENTRY_POINTS: ReadonlyMap<string, EntryPoint> = new Map([
  ["index", { standardOn: ["node", "web"], needsNode: false }],
  ["node", { standardOn: ["node"], needsNode: true }],
  ["spi", { standardOn: ["node", "web"], needsNode: false }],
  ["node-spi", { standardOn: ["node"], needsNode: true }],
  ["binary-xml", { standardOn: [], needsNode: false }],
  ["dime", { standardOn: [], needsNode: false }],
  ["fast-infoset", { standardOn: [], needsNode: false }],
  ["gateway", { standardOn: [], needsNode: false }],
  ["stateful", { standardOn: [], needsNode: false }],
  ["security", { standardOn: [], needsNode: true }],
  ["tcp", { standardOn: [], needsNode: true }],
  ["testing", { standardOn: [], needsNode: true }],
  ["v1/node", { standardOn: ["node"], needsNode: true }],
  [VALUES_ENTRY, { standardOn: ["node", "web"], needsNode: false }],
  ["v1/web", { standardOn: ["web"], needsNode: false }],
]);

/** What `--with` takes: the entry points that no copy has unasked. */
export const FEATURES: readonly string[] = [...ENTRY_POINTS]
  .filter(([, { standardOn }]) => standardOn.length === 0)
  .map(([name]) => name);

/**
 * Parts that entry points re-export but not every output needs, with the start
 * of their modules' paths. Those lines are dropped, and the modules with them.
 */
const OPTIONAL_PARTS = {
  facets: ["binding/simple/facets."],
  encoding: ["binding/encoded/"],
  swa: ["binding/swa/"],
  http: [
    "client/http-options.",
    "client/http-port.",
    "client/node/http-client.",
    "client/web-http-client.",
  ],
  server: [
    "server/",
    "protocol/http/request-line.",
    "transport/endpoint.",
    "transport/http/host/",
    "transport/memory/",
    "features/tcp/server/",
    "v1/endpoints.",
    "v1/node-endpoints.",
  ],
  // Schemas alone send no message, and need only the rows below the pipeline.
  messaging: ["pipeline/", "protocol/", "transport/", "client/", "features/"],
  classes: ["server/class/", "v1/class-endpoint.", "v1/node-class-endpoint."],
};

export type Needs = Readonly<Record<keyof typeof OPTIONAL_PARTS, boolean>>;

export function unneededModules(needs: Needs): string[] {
  return Object.entries(OPTIONAL_PARTS)
    .filter(([part]) => !needs[part as keyof Needs])
    .flatMap(([, starts]) => starts);
}

/** The entry point that generated code imports. */
export function versionedEntry(platform: Platform): string {
  return `v1/${platform}`;
}

/** Whether every generated client loads this entry point. */
export function isVersioned(entry: string): boolean {
  return entry.startsWith("v1/") && entry !== VALUES_ENTRY;
}

export function runsOn(platform: Platform, entry: string): boolean {
  return platform === "node" || !ENTRY_POINTS.get(entry)?.needsNode;
}

/** The standard entry points of a platform, and those requested. Without `messaging` there is no SPI. */
export function entriesFor(
  platform: Platform,
  requested: readonly string[],
  messaging = true,
): string[] {
  for (const name of requested) {
    const entry = ENTRY_POINTS.get(name);
    if (!entry) {
      fail(
        "EXTENSION_NOT_FOUND",
        `A feature is imported from wsimport/runtime/${name}, which does not exist.`,
        {
          hint: "The extension that adds it may need a newer wsimport.",
        },
      );
    }
    if (entry.needsNode && platform === "web") {
      fail(
        "UNSUPPORTED_PLATFORM",
        `A feature is imported from wsimport/runtime/${name}, which needs Node.`,
        {
          hint: "Use --platform node.",
        },
      );
    }
  }
  return [...ENTRY_POINTS]
    .filter(
      ([name, { standardOn }]) =>
        (standardOn.includes(platform) &&
          (messaging || !name.endsWith("spi"))) ||
        requested.includes(name),
    )
    .map(([name]) => name);
}

/** Triple-slash references, so that it compiles whatever `lib` and `types` say. */
export function referencesOf(entry: string, hasNodeTypes = false): string[] {
  const known = ENTRY_POINTS.get(entry);
  if (!known) return [];
  const needsTypes = known.needsNode && !hasNodeTypes;
  return ['lib="es2022"', ...(needsTypes ? ['types="node"'] : [])];
}
