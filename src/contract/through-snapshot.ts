// Loads the contract for `generate`. With a snapshot, the remote documents are
// replayed from it, or are fetched and recorded for a new one.
import { join, resolve } from "node:path";
import { isRemote } from "../documents/addresses.js";
import { fail, WsimportError } from "../documents/diagnostics.js";
import type { DocumentSource } from "../documents/document-set.js";
import { entriesFetcher } from "../documents/entries-fetcher.js";
import type { DocumentFetcher } from "../documents/fetcher.js";
import type { Change } from "../emit/output/plan.js";
import { listOf, type GenerateOptions, type OneOrMany } from "../options.js";
import { LISTING, readListing } from "../snapshot/listing.js";
import { publicUrl } from "../snapshot/names.js";
import { Replay } from "../snapshot/replay.js";
import type { ContractDiff } from "../toolbox/diff.js";
import { loadContract, type LoadedContract } from "./load.js";
import { notingFetcher } from "../build/document-inputs.js";
import type { Inputs } from "../build/inputs.js";
import { remoteEntries } from "../documents/remote-entry.js";
import { loadOptionsOf } from "./options.js";

/** The files of a new snapshot, which are written together with the output. */
export interface SnapshotPlan {
  readonly folder: string;
  readonly changes: readonly Change[];
  /** How the contract differs from that of the old snapshot, if that could be read. */
  readonly diff: ContractDiff | undefined;
  readonly notes: ReadonlySet<string>;
}

/** How the command line follows a run. */
export interface ContractHooks {
  /** Collects what the run reads, so that the next one can be skipped. */
  readonly inputs?: Inputs | undefined;
  readonly progress?: ((step: string) => void) | undefined;
  /** Documents that loaded before. If one is still imported, it must load again. */
  readonly expected?: ReadonlySet<string> | undefined;
}

export async function loadThroughSnapshot(
  run: GenerateOptions,
  { inputs, progress, expected }: ContractHooks,
): Promise<LoadedContract & { readonly snapshot?: SnapshotPlan }> {
  const { wsdl, snapshot, update } = run;
  const options = await loadOptionsOf(run);
  const entries = remoteEntries(wsdl, options.cwd);
  let source = entriesFetcher(options, entries);
  if (inputs) source = notingFetcher(source, inputs);
  const load = (
    from: OneOrMany<DocumentSource>,
    via: DocumentFetcher,
    strict = options.strict,
  ) => {
    let started = 0;
    const fetch: DocumentFetcher["fetch"] = (url, signal) => {
      const verb =
        isRemote(url) && !(via instanceof Replay) ? "Fetching" : "Reading";
      progress?.(`${verb} document ${++started}`);
      return via.fetch(url, signal);
    };
    return loadContract(from, {
      ...options,
      strict,
      fetcher: { fetch, list: source.list },
    });
  };
  if (snapshot === undefined)
    return requireImports(await load(wsdl, source), expected);

  const folder = resolve(options.cwd, snapshot);
  inputs?.file(join(folder, LISTING));
  const old = readListing(join(folder, LISTING));
  const replay = old && new Replay(folder, old, source);
  if (replay && !update) {
    const [saved, wanted] = [old.wsdls, entries.map(publicUrl)].map(
      (urls) => [...urls].sort().join(" and ") || "a local WSDL's imports",
    );
    if (saved !== wanted) {
      fail(
        "SNAPSHOT_MISMATCH",
        `This is a snapshot of ${saved}, not of ${wanted}.`,
        {
          location: { file: folder },
          hint: "Run wsimport with --update to replace it, or choose another folder.",
        },
      );
    }
    const loaded = await load(wsdl, replay).finally(() => replay.failOnGaps());
    return requireImports(loaded, expected);
  }

  // The next run will read the new snapshot, so this run's inputs cannot justify skipping it.
  if (inputs) inputs.complete = false;
  if (options.offline) {
    fail(
      "CONFLICTING_OPTIONS",
      "A snapshot cannot be taken while the network is off (offline).",
      {
        location: { file: folder },
      },
    );
  }
  const { Recording } = await import("../snapshot/recording.js");
  const recording = new Recording(source);
  const loaded = await load(wsdl, recording);
  // `--update` must work when the old snapshot is corrupt, so a failure to load it is ignored.
  const before =
    replay &&
    (await load(
      formerSources(old.wsdls, wsdl, options.cwd),
      replay,
      false,
    ).catch(ignoreUserError));
  requireImports(
    loaded,
    before
      ? documentsOf(before)
      : new Set(old?.documents.map(({ url }) => url)),
  );
  const { diffContracts } = await import("../toolbox/diff.js");
  const notes = new Set<string>();
  return {
    ...loaded,
    snapshot: {
      folder,
      changes: await recording.plan(folder, entries, old, notes),
      diff: before && diffContracts(before.contract, loaded.contract),
      notes,
    },
  };
}

/** The remote WSDLs that a snapshot was taken of, and the local ones that stand beside them. */
function formerSources(
  saved: readonly string[],
  wsdl: OneOrMany<DocumentSource>,
  cwd: string,
): DocumentSource[] {
  const given = listOf(wsdl);
  if (saved.length === 0) return given;
  const local = given.filter((it) => remoteEntries(it, cwd).length === 0);
  return given.length > 1 ? [...saved, ...local] : [...saved];
}

function ignoreUserError(error: unknown): undefined {
  if (error instanceof WsimportError) return undefined;
  throw error;
}

/** The addresses of the documents that loaded, without credentials. */
export function documentsOf({ model }: LoadedContract): Set<string> {
  return new Set(model.documents.map(({ url }) => publicUrl(new URL(url))));
}

/**
 * Fails if one of the `expected` documents is still imported but did not load. A failed
 * import is otherwise a warning, and a brief outage would replace good types with untyped ones.
 */
function requireImports(
  loaded: LoadedContract,
  expected: ReadonlySet<string> = new Set(),
): LoadedContract {
  const lost = loaded.model.documents
    .flatMap(({ imports }) => imports)
    .filter(({ loaded, url, tried = loaded || !url ? [] : [url] }) =>
      tried.some((url) => expected.has(publicUrl(new URL(url)))),
    );
  if (lost.length === 0) return loaded;
  throw new WsimportError([
    ...lost.map(({ location }) => ({
      code: "IMPORT_LOST" as const,
      severity: "error" as const,
      message: "This import loaded before, but does not now.",
      location,
      hint: "Nothing was written.",
    })),
    ...loaded.warnings.filter(
      ({ code }) =>
        code === "IMPORT_FAILED" ||
        code === "IMPORT_REPLACED" ||
        code === "INVALID_CATALOG",
    ),
  ]);
}
