import { concatBytes } from "../../spi.js";
import type { DataHandler } from "../../spi.js";
import { OctetOutput } from "./octet-output.js";

/** The most bytes in a chunk, since Java reads a chunk into one array. */
export const MAX_CHUNK = 2_000_000_000;
const PIECE = 49_152;

/** Content that is read only as the message is sent. */
export interface Streamed {
  readonly data: DataHandler;
  /**
   * The content's length, if one chunk holds it all and that chunk's head has
   * been written.
   */
  readonly size: number | undefined;
}

function head(length: number): Uint8Array {
  const output = new OctetOutput(8);
  output.binaryHead(length);
  return output.view(0);
}

/** Each chunk but the last has whole groups of three bytes, so that their base64 joins up. */
export async function* streamedBytes({
  data,
  size,
}: Streamed): AsyncGenerator<Uint8Array> {
  if (size !== undefined) return yield* data.stream();
  let held: Uint8Array[] = [];
  let length = 0;
  for await (const bytes of data.stream()) {
    length += bytes.length;
    if (length < PIECE) {
      // The source may fill the same array again.
      held.push(new Uint8Array(bytes));
      continue;
    }
    const rest = length % 3;
    const all = concatBytes([head(length - rest), ...held, bytes]);
    yield all.subarray(0, all.length - rest);
    held = [all.slice(all.length - rest)];
    length = rest;
  }
  if (length > 0) yield concatBytes([head(length), ...held]);
}
