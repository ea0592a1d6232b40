import { pipeline } from "node:stream";
import type { Transform } from "node:stream";
import { WebServiceError } from "../../../core/errors.js";
import { builtin } from "./builtins.js";
import { chunksUpToFailure } from "./reply-chunks.js";

function decoderFor(encoding: string, firstByte: number): Transform {
  const zlib = builtin("node:zlib");
  if (encoding === "gzip" || encoding === "x-gzip") return zlib.createGunzip();
  if (encoding === "br") return zlib.createBrotliDecompress();
  // Some servers send "deflate" without zlib's header, whose low bits are 8.
  return (firstByte & 0x0f) === 8
    ? zlib.createInflate()
    : zlib.createInflateRaw();
}

async function* inflate(
  body: AsyncIterable<Uint8Array>,
  encoding: string,
  progress: () => void,
): AsyncIterable<Uint8Array> {
  const source = body[Symbol.asyncIterator]();
  const first = await source.next();
  if (first.done) return;
  const decoder = decoderFor(encoding, first.value[0] ?? 0);
  async function* all(): AsyncIterable<Uint8Array> {
    try {
      for (let it = first; !it.done; it = await source.next()) {
        progress();
        yield it.value;
      }
    } catch (error) {
      // The failure destroys the decoder, which first has to inflate what came before it.
      await new Promise((done) => decoder.write(new Uint8Array(), done));
      throw error;
    }
  }
  try {
    // A failure on either side reaches the reader through the decoder.
    yield* chunksUpToFailure(pipeline(all(), decoder, () => {}));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (!/^(Z_|ERR__)/.test(code ?? "")) throw cause;
    throw new WebServiceError(
      "CONNECTION_FAILED",
      `The reply's ${encoding} data is cut or corrupt: ${message}.`,
      { cause },
    );
  }
}

/**
 * Inflates only as fast as the result is read, so that a limit on it holds.
 * Other encodings pass: servers put such things as "UTF-8" in that header.
 */
export function decompress(
  body: AsyncIterable<Uint8Array>,
  contentEncoding: string | undefined,
  progress: () => void,
): AsyncIterable<Uint8Array> {
  const encoding = contentEncoding?.trim().toLowerCase() ?? "";
  return ["gzip", "x-gzip", "deflate", "br"].includes(encoding)
    ? inflate(body, encoding, progress)
    : body;
}
