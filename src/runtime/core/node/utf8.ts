import * as buffer from "node:buffer";
import { offerUtf8Decoder } from "../charset.js";

function decode(bytes: Uint8Array): string | undefined {
  const view = buffer.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (buffer.isAscii(view)) return view.toString("latin1");
  if (!buffer.isUtf8(view)) return undefined;
  // A build of Node without ICU cannot transcode.
  return buffer.transcode?.(view, "utf8", "utf16le").toString("utf16le");
}

/** Node's buffers decode a long text several times faster than its `TextDecoder`. */
export function useNodeUtf8(): void {
  offerUtf8Decoder(decode);
}
