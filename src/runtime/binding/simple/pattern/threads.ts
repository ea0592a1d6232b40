// A thread is one way in which the text so far can begin a match. Repetitions
// are counted, never written out, so `(a{1,1000}b?){1,1000}` has three nodes.
import type { Branches, Piece } from "./parse.js";

/** A piece of a pattern, linked to what may follow it. */
export interface Node {
  readonly id: number;
  /** The source of one character, or the first node of each branch of a group. */
  body: string | Node[];
  min: number;
  readonly max: number;
  /** Whether its threads must count its rounds, as those of `?`, `*` and `+` need not. */
  readonly counted: boolean;
  readonly next: Node | undefined;
  readonly parent: Node | undefined;
}

/**
 * The fewest and the most rounds still to come, in turn, for each counted node
 * around a place, from the outermost in.
 */
export type Counts = readonly number[];

export interface Thread {
  /** The character that the thread stands on. */
  readonly node: Node;
  readonly counts: Counts;
}

const NO_COUNTS: Counts = [];

/** `(x{a,b}){c,d}` is `x{ac,bd}` if it leaves no number of rounds out. */
function unnested(piece: Piece): Piece {
  for (;;) {
    const { atom, min, max } = piece;
    if (typeof atom === "string" || atom.length > 1 || atom[0]!.length !== 1)
      return piece;
    const inner = atom[0]![0]!;
    if (min < max && (min + 1) * inner.min > (min && min * inner.max) + 1)
      return piece;
    piece = {
      atom: inner.atom,
      min: min && inner.min && min * inner.min,
      max: max && inner.max && max * inner.max,
    };
  }
}

/** The thread that stands before a pattern. */
export function firstThread(pattern: Branches): Thread {
  let id = 0;
  function link(piece: Piece, next?: Node, parent?: Node): Node {
    const { atom, min, max } = unnested(piece);
    const counted = min > 1 || (max > 1 && max < Infinity);
    const node: Node = { id: id++, body: "", min, max, counted, next, parent };
    node.body = typeof atom === "string" ? atom : [];
    for (const pieces of typeof atom === "string" ? [] : atom) {
      let first: Node | undefined;
      let emptiable = true;
      for (let index = pieces.length - 1; index >= 0; index--) {
        first = link(pieces[index]!, first, node);
        emptiable &&= first.min === 0;
      }
      if (first) (node.body as Node[]).push(first);
      // Empty rounds make up any minimum, so only the others are counted.
      if (emptiable) node.min = 0;
    }
    return node;
  }
  const once = { min: 1, max: 1 };
  const node = link({ atom: "", ...once }, link({ atom: pattern, ...once }));
  return { node, counts: NO_COUNTS };
}

function withRange(outer: Counts, min: number, max: number): Counts {
  const counts = new Array<number>(outer.length + 2);
  for (let i = 0; i < outer.length; i++) counts[i] = outer[i]!;
  counts[outer.length] = min;
  counts[outer.length + 1] = max;
  return counts;
}

export interface Successors {
  /** The threads as they would be after one more character, if it fits their node. */
  readonly candidates: readonly Thread[];
  /** Whether the text may end here. */
  readonly accepts: boolean;
}

export function successors(threads: readonly Thread[]): Successors {
  const candidates: Thread[] = [];
  // Threads that meet go on as one, or a row of optional pieces would take square time.
  const entered = threads.length > 1 ? new Map<Node, Counts>() : undefined;

  function startRound(node: Node, outer: Counts, min: number, max: number) {
    const counts = node.counted
      ? withRange(outer, min && min - 1, max - 1)
      : outer;
    if (typeof node.body === "string") candidates.push({ node, counts });
    else for (const first of node.body) enter(first, counts);
  }

  /** Enters a sequence at `node`. Returns whether it may be empty, unless it was entered before. */
  function enter(node: Node | undefined, counts: Counts, after = false) {
    for (; node; node = node.next) {
      if (after) {
        if (entered?.get(node) === counts) return false;
        entered?.set(node, counts);
      }
      if (node.max > 0) startRound(node, counts, node.min, node.max);
      if (node.min > 0) return false;
    }
    return true;
  }

  /** Ends a round of each node around a thread, as far out as that is allowed. */
  function leave(node: Node | undefined, counts: Counts): boolean {
    for (; node; node = node.parent) {
      let min = 0;
      let max = node.max - 1;
      if (node.counted) {
        min = counts[counts.length - 2]!;
        max = counts[counts.length - 1]!;
        counts = counts.length > 2 ? counts.slice(0, -2) : NO_COUNTS;
      }
      if (max > 0) startRound(node, counts, min, max);
      if (min > 0 || !enter(node.next, counts, true)) return false;
    }
    return true;
  }

  let accepts = false;
  for (const { node, counts } of threads)
    if (leave(node, counts)) accepts = true;
  return { candidates, accepts };
}
