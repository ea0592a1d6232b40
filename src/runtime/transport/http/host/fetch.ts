import { isBytes } from "../../../core/bytes.js";
import type { ByteSource } from "../../../core/bytes.js";
import { invalidOption } from "../../../core/errors.js";
import { TransportHeaders } from "../../../pipeline/transport-headers.js";
import type { TransportReply, WSEndpoint } from "../../endpoint.js";
import { handOver } from "./hand-over.js";
import { httpHeaders } from "./replies.js";

/**
 * The inflater is fed slices of this size, since a browser's takes a chunk
 * whole and may grow it a thousandfold.
 */
const SLICE_BYTES = 16_384;

type Chunks = AsyncIterable<Uint8Array>;

/**
 * Iterates a stream. By default an early exit leaves the rest unread, since
 * cancelling would make some servers drop the reply.
 */
async function* chunksOf(
  stream: ReadableStream<Uint8Array>,
  cancel = false,
): Chunks {
  const reader = stream.getReader();
  try {
    for (let it = await reader.read(); !it.done; it = await reader.read())
      yield it.value;
  } finally {
    if (cancel) reader.cancel().catch(() => {});
    else reader.releaseLock();
  }
}

function streamOf(chunks: Chunks): ReadableStream<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const step = await source.next();
        if (step.done) controller.close();
        else controller.enqueue(step.value);
      },
      cancel: () => void source.return?.().catch(() => {}),
    },
    { highWaterMark: 0 },
  );
}

async function* sliced(chunks: Chunks): Chunks {
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += SLICE_BYTES)
      yield chunk.subarray(at, at + SLICE_BYTES);
}

export async function* inflateWeb(
  body: Chunks,
  encoding: "gzip" | "deflate",
): Chunks {
  let failure: unknown;
  async function* watched(): Chunks {
    try {
      yield* sliced(body);
    } catch (error) {
      throw (failure = error);
    }
  }
  const inflater = new DecompressionStream(
    encoding,
  ) as unknown as TransformStream<Uint8Array, Uint8Array>;
  try {
    yield* chunksOf(streamOf(watched()).pipeThrough(inflater), true);
  } catch (error) {
    // The inflater may put an error of its own in place of the source's.
    throw failure ?? error;
  }
}

function toResponse(reply: TransportReply, body?: ByteSource): Response {
  return new Response(
    body &&
      (isBytes(body) ? (body as Uint8Array<ArrayBuffer>) : streamOf(body)),
    { status: reply.status, headers: httpHeaders(reply) as [string, string][] },
  );
}

export function fetchHandler(
  handleHttp: WSEndpoint["handleHttp"],
): WSEndpoint["fetch"] {
  return (request) =>
    new Promise((resolve, reject) => {
      if (request.bodyUsed)
        throw invalidOption(
          "The request's body was read before endpoint.fetch. Read a clone().",
        );
      const { method, body } = request;
      const url = new URL(request.url);
      const headers = new TransportHeaders();
      request.headers.forEach((value, name) =>
        headers.entries.push([name, value]),
      );
      handleHttp(
        {
          method,
          target: url.pathname + url.search,
          localHost: url.host,
          secure: url.protocol === "https:",
          headers,
          body: body
            ? chunksOf(body as ReadableStream<Uint8Array>)
            : new Uint8Array(),
          inflate: inflateWeb,
          signal: () => request.signal,
        },
        (reply, timeoutMs) => {
          try {
            const sent = method === "HEAD" ? undefined : reply.content?.body;
            return handOver(sent, timeoutMs, (it) =>
              resolve(toResponse(reply, it)),
            );
          } catch (error) {
            // A tube set a status or a header that HTTP cannot carry.
            resolve(new Response(null, { status: 500 }));
            throw error;
          }
        },
      ).catch(reject);
    });
}
