import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";

type Step = IteratorResult<Uint8Array>;

const DONE: Step = { done: true, value: undefined };

/**
 * A stream's chunks, with those that it held when it failed. Its own iterator
 * drops them, and so a slow loop would lose the last items before a break.
 */
export async function* chunksUpToFailure(
  stream: Readable,
): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (error) {
    for (let held; (held = stream.read() as Buffer | null);) yield held;
    throw error;
  }
}

/** Iterates a response that has arrived whole. */
function arrivedChunks(incoming: IncomingMessage): AsyncIterator<Uint8Array> {
  return {
    next: () =>
      new Promise((resolve) => {
        const value = incoming.read() as Buffer | null;
        if (value) return resolve({ done: false, value });
        if (incoming.readableEnded || incoming.destroyed) return resolve(DONE);
        // Node frees the connection at the end, and the next call should find it free.
        const end = (): void => resolve(DONE);
        incoming.on("end", end).on("close", end);
      }),
    async return() {
      incoming.destroy();
      return DONE;
    },
  };
}

/**
 * A response's body. A small one mostly comes with its headers, and then needs
 * none of the many listeners of a stream's own iterator.
 */
export function replyChunks(
  incoming: IncomingMessage,
): AsyncIterable<Uint8Array> {
  return {
    [Symbol.asyncIterator]: () =>
      incoming.complete && !incoming.destroyed
        ? arrivedChunks(incoming)
        : chunksUpToFailure(incoming),
  };
}
