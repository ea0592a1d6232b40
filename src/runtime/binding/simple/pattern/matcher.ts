// A deterministic automaton, built only as far as the texts lead. It reads each
// character once, where a RegExp may backtrack for ever or overflow its stack.
import { escapeCodePoint } from "./classes.js";
import { mergeThreads } from "./merge.js";
import { parsePattern } from "./parse.js";
import type { Branches } from "./parse.js";
import { firstThread, successors } from "./threads.js";
import type { Successors, Thread } from "./threads.js";

export interface PatternMatcher {
  /** Whether the whole text matches. */
  test(text: string): boolean;
}

/** An XSD regular expression, ready to match; `undefined` if it is not valid. */
export function compilePattern(pattern: string): PatternMatcher | undefined {
  const branches = parsePattern(pattern);
  try {
    return branches && new Automaton(branches);
  } catch {
    return undefined;
  }
}

interface State extends Successors {
  /** The state after each kind of character, where that is known. */
  readonly next: (State | undefined)[];
  /** The only thread, if it is far from the bounds of a repeated character. */
  readonly run: Thread | undefined;
}

/** About this many bytes of states and tables are kept, for all patterns together. */
const CACHE_BYTES = 8 * 2 ** 20;
/** A character that may repeat more often is counted, without a state for each round. */
const LONG_RUN = 128;

const caching = new Set<Automaton>();
let cachedBytes = 0;
let flushes = 0;

/** How many more rounds a thread's own node can take before a bound has a say. */
function roomOf({ node, counts }: Thread): number {
  if (!node.counted) return 0;
  return (counts[counts.length - 2] || counts[counts.length - 1]!) - 1;
}

function newState(threads: readonly Thread[]): State {
  const { candidates, accepts } = successors(threads);
  const room = threads.length === 1 ? roomOf(threads[0]!) : 0;
  const run = room > LONG_RUN && room < Infinity ? threads[0] : undefined;
  return { candidates, accepts, next: [], run };
}

class Automaton implements PatternMatcher {
  private readonly first: Thread;
  private readonly literals = new Set<string>();
  private readonly classes = new Map<string, RegExp>();
  /** Characters that fit the same atoms are of one kind. Kinds count from 1. */
  private readonly atomsOfKind: ReadonlySet<unknown>[] = [new Set()];
  private readonly kinds = new Map<string, number>();
  /** The kind of each code point, or 0, in pages of 256. */
  private pages: (Int32Array | undefined)[] = [];
  private readonly states = new Map<string, State>();
  private start: State | undefined;

  constructor(pattern: Branches) {
    this.addAtoms(pattern);
    this.first = firstThread(pattern);
  }

  /** Throws where bounds or the ends of a range are out of order. */
  private addAtoms(branches: Branches): void {
    for (const { atom, min, max } of branches.flat()) {
      if (min > max) throw new SyntaxError();
      if (typeof atom !== "string") this.addAtoms(atom);
      else if (atom.startsWith("\\u")) this.literals.add(atom);
      else if (!this.classes.has(atom))
        this.classes.set(atom, new RegExp(`^${atom}`, "u"));
    }
  }

  test(text: string): boolean {
    let state = (this.start ??= this.stateOf([this.first]));
    let flushed = flushes;
    let uncachedUntil = 0;
    for (let at = 0; at < text.length;) {
      if (state.run) {
        const [end, rounds] = this.scanRun(state, text, at);
        if (end === text.length) break;
        if (rounds > 0) state = this.afterRun(state.run, rounds);
        at = end;
      }
      let code = text.charCodeAt(at++);
      if (code >= 0xd800 && (code = text.codePointAt(at - 1)!) > 0xffff) at++;
      const kind = this.pages[code >> 8]?.[code & 255] || this.classify(code);
      const known: State | undefined = state.next[kind];
      if (known) {
        state = known;
      } else if (state.candidates.length === 0) {
        return false;
      } else if (at < uncachedUntil) {
        state = newState(mergeThreads(this.fitting(state, kind)));
      } else {
        state = state.next[kind] = this.step(state, kind);
        // States that overflow the cache twice do not recur, and cost more to keep than to make.
        if (flushes > flushed + 1) {
          flushed = flushes;
          uncachedUntil = 4 * at;
        }
      }
    }
    return state.accepts;
  }

  private fitting({ candidates }: State, kind: number): Thread[] {
    const atoms = this.atomsOfKind[kind]!;
    return candidates.filter(({ node }) => atoms.has(node.body));
  }

  private step(state: State, kind: number): State {
    this.charge(16 + 12 * Math.max(kind - state.next.length, 0));
    return this.stateOf(mergeThreads(this.fitting(state, kind)));
  }

  /** Passes the characters that can only be more rounds of the state's run. */
  private scanRun(
    state: State,
    text: string,
    at: number,
  ): [end: number, rounds: number] {
    const room = roomOf(state.run!);
    // The first candidate of a run is its next round.
    const [again] = state.candidates;
    const repeats: boolean[] = [];
    let rounds = 0;
    for (; rounds < room && at < text.length; rounds++) {
      const code = text.codePointAt(at)!;
      const kind = this.pages[code >> 8]?.[code & 255] || this.classify(code);
      if (!repeats[kind]) {
        const fitting = this.fitting(state, kind);
        if (fitting.length !== 1 || fitting[0] !== again) break;
        repeats[kind] = true;
      }
      at += code > 0xffff ? 2 : 1;
    }
    return [at, rounds];
  }

  private afterRun({ node, counts }: Thread, rounds: number): State {
    const own = counts.slice(-2).map((count) => Math.max(count - rounds, 0));
    return this.stateOf([{ node, counts: [...counts.slice(0, -2), ...own] }]);
  }

  private stateOf(threads: readonly Thread[]): State {
    const key = threads.map((it) => `${it.node.id},${it.counts.join()}`).join();
    let state = this.states.get(key);
    if (state) return state;
    state = newState(threads);
    let bytes = 500 + key.length;
    for (const { counts } of state.candidates)
      bytes += 200 + 12 * counts.length;
    this.charge(bytes);
    this.states.set(key, state);
    return state;
  }

  private classify(code: number): number {
    const literal = escapeCodePoint(code);
    const atoms = this.literals.has(literal) ? [literal] : [];
    const character = String.fromCodePoint(code);
    for (const [atom, form] of this.classes)
      if (form.test(character)) atoms.push(atom);
    const key = atoms.join(" ");
    const kind =
      this.kinds.get(key) ?? this.atomsOfKind.push(new Set(atoms)) - 1;
    this.kinds.set(key, kind);
    if (!this.pages[code >> 8]) this.charge(1300);
    (this.pages[code >> 8] ??= new Int32Array(256))[code & 255] = kind;
    return kind;
  }

  /** Counts what is about to be cached. A full cache starts again from nothing. */
  private charge(bytes: number): void {
    if ((cachedBytes += bytes) > CACHE_BYTES) {
      for (const automaton of caching) {
        automaton.states.clear();
        automaton.pages = [];
        automaton.start = undefined;
      }
      caching.clear();
      cachedBytes = bytes;
      flushes++;
    }
    caching.add(this);
  }
}
