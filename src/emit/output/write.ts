import { setTimeout } from "node:timers/promises";
import { fail } from "../../documents/diagnostics.js";
import { commitChanges, pendingOf } from "./commit.js";
import { planChanges, type Change, type FolderContent } from "./plan.js";
import { withSignalsDeferred } from "./signals.js";
import { planSkeleton, type Skeleton } from "./skeleton.js";
import { removeAbandonedStages } from "./stages.js";

export interface Output {
  readonly folders: readonly FolderContent[];
  readonly skeleton?: Skeleton | undefined;
}

export interface WriteOptions {
  /** Only says what would change. */
  readonly check?: boolean | undefined;
  /** Changes elsewhere, which stand or fall with the folders'. */
  readonly also?: readonly Change[] | undefined;
  readonly signal?: AbortSignal | undefined;
}

/**
 * Makes the folders hold what `emit` gives: all of it, or none. Runs that share
 * a folder take turns, and one whose output another has outdated emits again.
 */
export async function writeOutput<T extends Output>(
  emit: () => Promise<T>,
  options: WriteOptions = {},
): Promise<T & { readonly changes: Change[] }> {
  let output = await emit();
  for (;;) {
    options.signal?.throwIfAborted();
    const changes = await tryWrite(output, options);
    if (changes) return { ...output, changes };
    if (isOutdated(output)) output = await emit();
    // The wait is random, so that two runs which met do not meet again.
    else await setTimeout(10 + Math.random() * 90);
  }
}

function isOutdated({ folders }: Output): boolean {
  return folders.some((content) => content.isOutdated?.());
}

async function tryWrite(
  output: Output,
  { check, also = [] }: WriteOptions,
): Promise<Change[] | undefined> {
  const { folders, skeleton } = output;
  const plan = (): Change[] => [
    ...planChanges(folders),
    ...(skeleton ? [planSkeleton(skeleton, folders)] : []),
    ...also,
  ];
  const foldersOf = (changes: readonly Change[]): Set<string> =>
    new Set(changes.map(({ folder }) => folder));
  try {
    // This plan takes no lock, so that an unchanged folder may be read-only.
    const changes = plan();
    if (check) return changes;
    foldersOf(changes).forEach(removeAbandonedStages);
    const targets = foldersOf(pendingOf(changes));
    if (targets.size === 0) return changes;
    return await withSignalsDeferred(() =>
      commitChanges(targets, () => (isOutdated(output) ? undefined : plan())),
    );
  } catch (cause) {
    const { syscall, message } = cause as NodeJS.ErrnoException;
    if (syscall === undefined) throw cause;
    fail("OUTPUT_UNWRITABLE", `Cannot write the output: ${message}`, {
      hint: "The old output is as it was. Check the folder's path, its permissions and the free space.",
      cause,
    });
  }
}
