import { WebServiceError } from "./errors.js";

/** Bytes that are in memory, or that arrive in chunks. */
export type ByteSource = Uint8Array | AsyncIterable<Uint8Array>;

/**
 * Whether a value is a `Uint8Array`. Unlike `instanceof`, this accepts arrays
 * made in another realm.
 */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    ArrayBuffer.isView(value) &&
    (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array"
  );
}

/**
 * Joins chunks into one array. A single chunk is returned as it is, not copied.
 */
export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0]!;
  let length = 0;
  for (const chunk of chunks) length += chunk.length;
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** Reads a source to its end, or closes it as soon as it passes `maxBytes`. */
export async function collectBytes(
  source: ByteSource,
  maxBytes: number = Infinity,
  tooLarge: () => Error = () =>
    new WebServiceError(
      "LIMIT_EXCEEDED",
      `The data exceeds the limit of ${maxBytes} bytes.`,
    ),
): Promise<Uint8Array> {
  if (isBytes(source)) {
    if (source.length > maxBytes) throw tooLarge();
    return source;
  }
  const chunks: Uint8Array[] = [];
  let length = 0;
  let joined = 0;
  for await (const chunk of source) {
    length += chunk.length;
    if (length > maxBytes) throw tooLarge();
    chunks.push(chunk);
    // Chunks are joined in batches, since a sender's one-byte chunks would each
    // cost an object.
    if (chunks.length - joined === 1024)
      joined = chunks.push(concatBytes(chunks.splice(joined)));
  }
  return concatBytes(chunks);
}
