/** Blocks the event loop, as heavy work would, without using the processor. */
export function stall(ms: number) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
