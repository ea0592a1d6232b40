// Loads the contract of a run: from its source, or through its snapshot.
import { join, resolve } from "node:path";
import { isRemote } from "../documents/addresses.js";
import { defaultFetcher } from "../documents/default-fetcher.js";
import { fail, WsimportError } from "../documents/diagnostics.js";
import type { DocumentSource } from "../documents/document-set.js";
import type { DocumentFetcher } from "../documents/fetcher.js";
import type { Change } from "../emit/output/plan.js";
import type { GenerateOptions } from "../options.js";
import { LISTING, readListing } from "../snapshot/listing.js";
import { publicUrl } from "../snapshot/names.js";
import { Replay } from "../snapshot/replay.js";
import type { ContractDiff } from "../toolbox/diff.js";
import { loadContract, type LoadedContract } from "./load.js";
import { notingFetcher } from "../build/document-inputs.js";
import type { Inputs } from "../build/inputs.js";
import { remoteEntry } from "../documents/remote-entry.js";

type LoadOptions = NonNullable<Parameters<typeof loadContract>[1]> & {
  readonly cwd: string;
};

export interface SnapshotPlan {
  readonly folder: string;
  readonly changes: readonly Change[];
  /** From the snapshot that is replaced, if that could be read. */
  readonly diff: ContractDiff | undefined;
  readonly notes: ReadonlySet<string>;
}

export interface ContractHooks {
  readonly inputs?: Inputs | undefined;
  readonly progress?: ((step: string) => void) | undefined;
  /** Documents that loaded before. If one is still imported, it must load again. */
  readonly expected?: ReadonlySet<string> | undefined;
}

export async function contractOf(
  { wsdl, snapshot, update }: GenerateOptions,
  options: LoadOptions,
  { inputs, progress, expected }: ContractHooks,
): Promise<LoadedContract & { readonly snapshot?: SnapshotPlan }> {
  const entry = remoteEntry(wsdl, options.cwd);
  let source = defaultFetcher(options, entry);
  if (inputs) source = notingFetcher(source, inputs);
  const load = (
    from: DocumentSource,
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
    return loadContract(from, { ...options, strict, fetcher: { fetch } });
  };
  if (snapshot === undefined) return whole(await load(wsdl, source), expected);

  const folder = resolve(options.cwd, snapshot);
  inputs?.file(join(folder, LISTING));
  const old = readListing(join(folder, LISTING));
  const replay = old && new Replay(folder, old, source);
  if (replay && !update) {
    const wanted = entry && publicUrl(entry);
    if (old.wsdl !== wanted) {
      fail(
        `This is a snapshot of ${old.wsdl ?? "a local WSDL's imports"}, not of ${wanted ?? "a local WSDL's imports"}.`,
        {
          location: { file: folder },
          hint: "Run wsimport with --update to replace it, or choose another folder.",
        },
      );
    }
    const loaded = await load(wsdl, replay).finally(() => replay.failOnGaps());
    return whole(loaded, expected);
  }

  // The next run reads the snapshot, and so has other inputs.
  if (inputs) inputs.complete = false;
  if (options.offline) {
    fail("A snapshot cannot be taken while the network is off (offline).", {
      location: { file: folder },
    });
  }
  const { Recording } = await import("../snapshot/recording.js");
  const recording = new Recording(source);
  const loaded = await load(wsdl, recording);
  // A snapshot that no longer loads is what an update mends.
  const before =
    replay && (await load(old.wsdl ?? wsdl, replay, false).catch(unlessBug));
  whole(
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
      changes: await recording.plan(folder, entry, old, notes),
      diff: before && diffContracts(before.contract, loaded.contract),
      notes,
    },
  };
}

function unlessBug(error: unknown): undefined {
  if (error instanceof WsimportError) return undefined;
  throw error;
}

/** For `expected`. */
export function documentsOf({ model }: LoadedContract): Set<string> {
  return new Set(model.documents.map(({ url }) => publicUrl(new URL(url))));
}

/** A failed import is only a warning, but must not replace what is whole. */
function whole(
  loaded: LoadedContract,
  expected: ReadonlySet<string> = new Set(),
): LoadedContract {
  const lost = loaded.model.documents
    .flatMap(({ imports }) => imports)
    .filter(
      ({ loaded, url }) =>
        !loaded && url !== undefined && expected.has(publicUrl(new URL(url))),
    );
  if (lost.length === 0) return loaded;
  throw new WsimportError([
    ...lost.map(({ location }) => ({
      severity: "error" as const,
      message: "This import loaded before, but does not now.",
      location,
      hint: "Nothing was written.",
    })),
    ...loaded.warnings.filter(({ message }) =>
      /^Cannot load | is skipped\.$/.test(message),
    ),
  ]);
}
