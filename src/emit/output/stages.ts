// A stage is a scratch folder inside a target, so that renames stay on one disk.
// It is also the target's lock: a run goes on only if no other run has one there.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";

/** Host, process and thread, which older versions leave out, then a random part. */
const STAGE = /^\.wsimport-(?:([0-9a-f]{8})-(\d+)-(\d+)-)?[0-9A-Za-z]{6}$/;
const STAGED_FILE = /^\d+\.(?:new|old)$/;
/** A commit takes well under a second, so an older stage has no run behind it. */
const MAX_AGE_MS = 30_000;
const HOST = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

export class Stages {
  readonly #stages = new Map<string, string>();
  readonly #madeFolders: string[] = [];

  /** Makes a stage in each folder. False if another run is writing to one. */
  claim(folders: Iterable<string>): boolean {
    const prefix = `.wsimport-${HOST}-${process.pid}-${threadId}-`;
    for (const folder of folders) {
      this.makeFolder(folder);
      const stage = fs.mkdtempSync(join(folder, prefix));
      this.#stages.set(folder, stage);
      const own = [...this.#stages.values()];
      // Two names of one folder show one stage twice, so names are compared.
      const isRival = (name: string): boolean =>
        !own.some((it) => it.endsWith(name)) && isInUse(folder, name);
      if (stagesIn(folder).some(isRival)) return false;
    }
    return true;
  }

  of(folder: string): string | undefined {
    return this.#stages.get(folder);
  }

  makeFolder(folder: string): void {
    if (fs.existsSync(folder)) return;
    this.makeFolder(dirname(folder));
    if (fs.mkdirSync(folder, { recursive: true }))
      this.#madeFolders.push(folder);
  }

  release(): void {
    for (const stage of this.#stages.values())
      attempt(() => fs.rmSync(stage, { recursive: true }));
    this.#stages.clear();
  }

  /** After a failure. A folder that another run has filled stays. */
  removeMadeFolders(): void {
    for (const folder of this.#madeFolders.reverse())
      attempt(() => fs.rmdirSync(folder));
  }
}

/** Removes the stages of runs that were killed. */
export function removeAbandonedStages(folder: string): void {
  for (const name of stagesIn(folder)) {
    const stage = join(folder, name);
    attempt(() => {
      if (isInUse(folder, name)) return;
      if (fs.readdirSync(stage).every((file) => STAGED_FILE.test(file)))
        fs.rmSync(stage, { recursive: true });
    });
  }
}

function stagesIn(folder: string): string[] {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && STAGE.test(entry.name))
    .map(({ name }) => name);
}

function isInUse(folder: string, name: string): boolean {
  const [, host, pid, thread] = STAGE.exec(name)!;
  const stats = fs.statSync(join(folder, name), { throwIfNoEntry: false });
  if (!host || !stats) return false;
  if (Math.abs(Date.now() - stats.mtimeMs) > MAX_AGE_MS) return false;
  if (host !== HOST) return true;
  // A thread holds its stages only within one synchronous step.
  if (Number(pid) === process.pid) return Number(thread) !== threadId;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** For tidying up, where one failure should not stop the rest. */
export function attempt(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
