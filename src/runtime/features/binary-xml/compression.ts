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

export async function inflated(
  bytes: Uint8Array,
  compression: Compression,
  maxBytes: number,
  tooLarge: () => Error,
): Promise<Uint8Array> {
  const inflater = new DecompressionStream(formatOf(compression));
  const chunks = transformed(bytes, inflater as unknown as ByteTransform);
  try {
    return await collectBytes(chunks, maxBytes, tooLarge);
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
