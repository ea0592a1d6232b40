import { pause } from "../core/abort.js";
import { concatBytes, isBytes } from "../core/bytes.js";
import type { ByteSource } from "../core/bytes.js";
import { chunkDecoder, isUtf8 } from "../core/charset.js";
import { encodingOf } from "./decode.js";
import { GREATER } from "./text-syntax.js";

const CHUNK_BYTES = 65_536;
/** The event loop gets a turn once this much was read and this long has passed, since a source need not give it one. */
const TURN_BYTES = 2 * CHUNK_BYTES;
const TURN_MS = 15;
/** An XML declaration is looked for in this much of a document. */
const START_BYTES = 1024;

/** Gives XML in any encoding as UTF-8, in chunks of a bounded size. */
export async function* utf8Chunks(
  source: ByteSource,
  charset: string | undefined,
): AsyncGenerator<Uint8Array> {
  let start: Uint8Array = new Uint8Array();
  let convert: ((bytes?: Uint8Array) => Uint8Array) | undefined;
  let read = 0;
  let turn = performance.now();
  for await (let chunk of isBytes(source) ? [source] : source) {
    if (!convert) {
      chunk = start = concatBytes([start, chunk]);
      const isShown = start.length >= 4 && start.includes(GREATER);
      if (!isShown && start.length < START_BYTES) continue;
      convert = converter(encodingOf(start, charset));
      start = new Uint8Array();
    }
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
      if (read > TURN_BYTES && performance.now() - turn > TURN_MS) {
        await pause(0, undefined);
        read = 0;
        turn = performance.now();
      }
      const piece = chunk.subarray(at, at + CHUNK_BYTES);
      read += piece.length;
      yield convert(piece);
    }
  }
  yield convert ? convert() : start;
}

/** Makes a function from a chunk to its UTF-8. Calling it with no chunk ends the text. */
function converter(encoding: string): (bytes?: Uint8Array) => Uint8Array {
  if (isUtf8(encoding)) return (bytes = new Uint8Array()) => bytes;
  const decode = chunkDecoder(encoding);
  const encoder = new TextEncoder();
  return (bytes) => encoder.encode(decode(bytes));
}
