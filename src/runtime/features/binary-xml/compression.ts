import {
  collectBytes,
  isBytes,
  messageOf,
  WebServiceError,
} from "../../spi.js";
import type { ByteSource } from "../../spi.js";

export type Compression = "gzip" | "deflate";

/** The most that is inflated at once. It grows a thousandfold at worst before a limit can stop it. */
const SLICE_BYTES = 16_384;

type ByteTransform = TransformStream<Uint8Array, Uint8Array>;

/** .NET's `deflate` has no zlib header. */
const formatOf = (compression: Compression): "gzip" =>
  (compression === "gzip" ? "gzip" : "deflate-raw") as "gzip";

async function* transformed(
  source: ByteSource,
  transform: ByteTransform,
): AsyncGenerator<Uint8Array> {
  const writer = transform.writable.getWriter();
  const reader = transform.readable.getReader();
  let failure: unknown;
  const feed = async (): Promise<void> => {
    for await (const chunk of isBytes(source) ? [source] : source)
      for (let at = 0; at < chunk.length; at += SLICE_BYTES)
        // The slice is a copy, since the source may fill the same array again.
        await writer.write(
          new Uint8Array(chunk.subarray(at, at + SLICE_BYTES)),
        );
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
    // The transform may put an error of its own in place of the source's.
    throw failure ?? error;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** The body, compressed anew each time that it is read. */
export function deflated(
  body: ByteSource,
  compression: Compression,
): ByteSource {
  return {
    [Symbol.asyncIterator]: () =>
      transformed(
        body,
        new CompressionStream(
          formatOf(compression),
        ) as unknown as ByteTransform,
      ),
  };
}

/** What ends a flushed block, and an empty last block to follow it. */
const FLUSH = [0, 0, 0xff, 0xff];
const LAST_BLOCK = [1, ...FLUSH];

/** A gzip header with no optional fields starts so, and has ten bytes. */
const PLAIN_GZIP = [0x1f, 0x8b, 8, 0];
const GZIP_HEADER_BYTES = 10;

/**
 * In streamed mode, .NET's client flushes its compressor and never closes it. This
 * gives such a body as a whole `deflate` stream. The envelope's own end then shows
 * that nothing is missing.
 */
function finished(
  bytes: Uint8Array,
  compression: Compression,
): Uint8Array | undefined {
  const has = (part: number[], at: number): boolean =>
    part.every((it, index) => bytes[at + index] === it);
  const isGzip = compression === "gzip";
  if (!has(FLUSH, bytes.length - FLUSH.length)) return undefined;
  if (isGzip && !has(PLAIN_GZIP, 0)) return undefined;
  const blocks = bytes.subarray(isGzip ? GZIP_HEADER_BYTES : 0);
  const whole = new Uint8Array(blocks.length + LAST_BLOCK.length);
  whole.set(blocks);
  whole.set(LAST_BLOCK, blocks.length);
  return whole;
}

export async function inflated(
  bytes: Uint8Array,
  compression: Compression,
  maxBytes: number,
  tooLarge: () => Error,
): Promise<Uint8Array> {
  const inflate = (data: Uint8Array, as: Compression): Promise<Uint8Array> => {
    const inflater = new DecompressionStream(formatOf(as));
    const chunks = transformed(data, inflater as unknown as ByteTransform);
    return collectBytes(chunks, maxBytes, tooLarge);
  };
  try {
    // A whole stream may end in the same bytes as a flushed one, so it is tried as it is first.
    return await inflate(bytes, compression).catch((error: unknown) => {
      const whole =
        !(error instanceof WebServiceError) && finished(bytes, compression);
      if (!whole) throw error;
      return inflate(whole, "deflate");
    });
  } catch (cause) {
    if (cause instanceof WebServiceError) throw cause;
    // Node gives zlib's reason only as the cause of an error with no message.
    const reason = messageOf((cause as Error).cause ?? cause);
    throw new WebServiceError(
      "MALFORMED_XML",
      `The binary XML is labelled as ${compression}, but cannot be decompressed: ${reason}`,
    );
  }
}
