// Threads on the same node differ only in their ranges of counts. Joining those
// ranges is what keeps the threads few, however large the counts are.
import type { Counts, Thread } from "./threads.js";

/** Each thread is held against this many others, which bounds the work. */
const MAX_COMPARED = 32;

/** Fewer threads that match the same texts, in the order of their nodes. */
export function mergeThreads(threads: Thread[]): Thread[] {
  if (threads.length < 2) return threads;
  threads.sort((a, b) => a.node.id - b.node.id);
  const merged: Thread[] = [];
  for (let at = 0; at < threads.length;) {
    const { node } = threads[at]!;
    let all: Counts[] = [];
    while (threads[at]?.node === node) all.push(threads[at++]!.counts);
    const { length } = all[0]!;
    if (length === 0) all.length = 1;
    for (let index = length - 2; index >= 0 && all.length > 1; index -= 2)
      all = joinRanges(all, index);
    if (length > 2 && all.length > 1) all = dropCovered(all);
    for (const counts of all) merged.push({ node, counts });
  }
  return merged;
}

/** Joins counts that are equal but for the range at `index`, where those ranges touch. */
function joinRanges(all: Counts[], index: number): Counts[] {
  function compareRest(a: Counts, b: Counts): number {
    for (let i = 0; i < a.length; i++)
      if (i >> 1 !== index >> 1 && a[i] !== b[i]) return a[i]! - b[i]!;
    return 0;
  }
  all.sort((a, b) => compareRest(a, b) || a[index]! - b[index]!);
  const joined: Counts[] = [];
  for (const counts of all) {
    const last = joined[joined.length - 1];
    if (
      !last ||
      counts[index]! > last[index + 1]! + 1 ||
      compareRest(last, counts) !== 0
    ) {
      joined.push(counts);
    } else if (counts[index + 1]! > last[index + 1]!) {
      const wider = [...last];
      wider[index + 1] = counts[index + 1]!;
      joined[joined.length - 1] = wider;
    }
  }
  return joined;
}

function covers(wide: Counts, narrow: Counts): boolean {
  for (let i = 0; i < wide.length; i += 2)
    if (wide[i]! > narrow[i]! || wide[i + 1]! < narrow[i + 1]!) return false;
  return true;
}

function dropCovered(all: Counts[]): Counts[] {
  // In this order, counts come after any that cover them.
  all.sort((a, b) => {
    for (let i = 0; i < a.length; i++)
      if (a[i] !== b[i]) return i % 2 ? b[i]! - a[i]! : a[i]! - b[i]!;
    return 0;
  });
  const kept: Counts[] = [];
  for (const counts of all) {
    const end = Math.max(kept.length - MAX_COMPARED, 0);
    let at = kept.length - 1;
    while (at >= end && !covers(kept[at]!, counts)) at--;
    if (at < end) kept.push(counts);
  }
  return kept;
}
