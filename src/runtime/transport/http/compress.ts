// Compresses a body whose Content-Encoding header the user has set.
import { collectBytes, isBytes } from "../../core/bytes.js";
import type { ByteSource } from "../../core/bytes.js";
import type { TransportHeaders } from "../../pipeline/transport-headers.js";

type Coding = "gzip" | "deflate";

/** The compression that these headers promise, if any. */
export function codingOf(headers: TransportHeaders): Coding | undefined {
  const name = headers.get("content-encoding")?.trim().toLowerCase();
  if (name === "gzip" || name === "x-gzip") return "gzip";
  return name === "deflate" ? name : undefined;
}

/** Whether a body begins as compressed data does, as one that the user has compressed will. */
function isCompressed([a, b = 0]: Uint8Array, coding: Coding): boolean {
  return coding === "gzip"
    ? a === 0x1f && b === 0x8b
    : a === 0x78 && (a * 256 + b) % 31 === 0;
}

async function* compressed(
  body: ByteSource,
  coding: Coding,
): AsyncGenerator<Uint8Array> {
  const source = (async function* (): AsyncGenerator<Uint8Array, undefined> {
    yield* isBytes(body) ? [body] : body;
  })();
  try {
    const first = (await source.next()).value ?? new Uint8Array();
    if (isCompressed(first, coding)) {
      yield first;
      return yield* source;
    }
    const deflater = new CompressionStream(
      coding,
    ) as unknown as TransformStream<Uint8Array, Uint8Array>;
    const writer = deflater.writable.getWriter();
    const reader = deflater.readable.getReader();
    let failure: unknown;
    const feed = async (): Promise<void> => {
      await writer.write(first);
      for await (const chunk of source) await writer.write(chunk);
      await writer.close();
    };
    feed().catch((error: unknown) => {
      failure = error;
      writer.abort(error).catch(() => {});
    });
    try {
      for (let it = await reader.read(); !it.done; it = await reader.read())
        yield it.value;
    } catch (error) {
      // The deflater may put an error of its own in place of the source's.
      throw failure ?? error;
    } finally {
      reader.cancel().catch(() => {});
    }
  } finally {
    source.return(undefined).catch(() => {});
  }
}

/** Compresses a body. With `whole` it waits for the end, so that the length is known. */
export async function compress(
  body: ByteSource,
  coding: Coding,
  whole: boolean,
): Promise<{ body: ByteSource; length: number | undefined }> {
  const chunks = compressed(body, coding);
  if (!whole) return { body: chunks, length: undefined };
  const bytes = await collectBytes(chunks);
  return { body: bytes, length: bytes.length };
}
