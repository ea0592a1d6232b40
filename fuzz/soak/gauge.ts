// What a process holds on to. Both sides load this first.
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapCodeStatistics } from "node:v8";

export interface Reading {
  /** The heap without compiled code, which grows whenever V8 optimises a path that is rarely taken. */
  readonly heap: number;
  readonly buffers: number;
  /** Open descriptors: sockets, and files even when they have no name left. */
  readonly descriptors: number;
  readonly timers: number;
  readonly problems: readonly string[];
}

const problems = new Set<string>();

export function problem(text: string): void {
  if (problems.size < 20) problems.add(text);
}

// Node warns of too many listeners, and of a file that the collector had to close.
process.on("warning", (warning) => problem(String(warning)));

// Node lists only the timers that keep a process alive, and the others leak too.
const timers = new Set<{ _destroyed: boolean }>();
let pruneAt = 1000;

function liveTimers(): number {
  for (const it of timers) if (it._destroyed) timers.delete(it);
  pruneAt = timers.size + 1000;
  return timers.size;
}

for (const name of ["setTimeout", "setInterval"] as const) {
  const start = globalThis[name];
  Reflect.set(globalThis, name, (...args: unknown[]) => {
    const timer = Reflect.apply(start, undefined, args);
    if (timers.add(timer).size > pruneAt) liveTimers();
    return timer;
  });
}

const descriptors = () => readdirSync("/dev/fd").length;

export async function read(): Promise<Reading> {
  const held = { descriptors: descriptors(), timers: liveTimers() };
  for (let round = 0; round < 2; round++) {
    gc!();
    await sleep(20);
  }
  const { heapUsed, arrayBuffers: buffers } = process.memoryUsage();
  const code = getHeapCodeStatistics();
  const heap =
    heapUsed - code.code_and_metadata_size - code.bytecode_and_metadata_size;
  return { heap, buffers, ...held, problems: [...problems] };
}
