// Applies changes so that a failure leaves every folder as it was. It is all
// synchronous, so that runs within one process cannot interleave.
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { MANIFEST } from "./manifest.js";
import type { Change } from "./plan.js";
import { attempt, Stages } from "./stages.js";

export function pendingOf(changes: readonly Change[]): Change[] {
  return changes.filter(({ status }) => status !== "unchanged");
}

/**
 * Locks the folders, then applies and returns what `plan` gives. It changes
 * nothing and returns `undefined` if another run is in the way.
 */
export function commitChanges(
  folders: ReadonlySet<string>,
  plan: () => Change[] | undefined,
): Change[] | undefined {
  const stages = new Stages();
  let changes: Change[] | undefined;
  try {
    changes = stages.claim(folders) ? plan() : undefined;
    const pending = pendingOf(changes ?? []);
    if (pending.every(({ folder }) => folders.has(folder)))
      apply(pending, stages);
    else changes = undefined;
  } catch (error) {
    stages.release();
    stages.removeMadeFolders();
    throw error;
  }
  stages.release();
  for (const { folder, path, status } of changes ?? []) {
    if (status === "removed") removeEmptyParents(folder, path);
  }
  return changes;
}

function apply(pending: readonly Change[], stages: Stages): void {
  // All that can fill the disk comes first. Only renames follow.
  const steps = pending.map((change, index) => {
    const next = join(stages.of(change.folder)!, `${index}.new`);
    const previous = join(stages.of(change.folder)!, `${index}.old`);
    if ("text" in change) {
      stages.makeFolder(dirname(change.path));
      fs.writeFileSync(next, change.text);
    }
    if (change.status === "updated") fs.copyFileSync(change.path, previous);
    return { ...change, next, previous };
  });
  // Manifests go last, so that after a kill they still list the stale files.
  const rank = ({ path }: Change): number =>
    Number(basename(path) === MANIFEST);
  steps.sort((a, b) => rank(a) - rank(b));
  const undo: (() => void)[] = [];
  try {
    for (const { path, status, next, previous } of steps) {
      if (status === "removed") fs.renameSync(path, previous);
      else fs.renameSync(next, path);
      undo.push(() =>
        status === "created" ? fs.rmSync(path) : fs.renameSync(previous, path),
      );
    }
  } catch (error) {
    undo.reverse().forEach(attempt);
    throw error;
  }
}

function removeEmptyParents(folder: string, path: string): void {
  const parent = dirname(path);
  if (parent !== folder && attempt(() => fs.rmdirSync(parent))) {
    removeEmptyParents(folder, parent);
  }
}
