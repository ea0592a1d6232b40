import { WsimportError } from "../src/documents/diagnostics.js";
import { WebServiceError } from "../src/runtime/core/errors.js";

export interface Target {
  readonly seeds: readonly Buffer[];
  /** Pieces of the format, which random bytes would seldom spell. */
  readonly words: readonly string[];
  /** What it throws is a finding, unless `isRefusal`. */
  run(input: Buffer): unknown;
}

/** Nothing in a target waits or fails by itself, so these codes hide a bug. */
const NEVER = /^(CALL_FAILED|TIMEOUT|ABORTED|INVALID_OPTION|INVALID_VALUE)$/;

export const ENGINE_MESSAGE =
  /Cannot (read|set) propert|Cannot (convert|destructure|mix)|is not (a function|iterable)|Invalid (array|string|typed array) length|Invalid (code point|time value)|Maximum call stack|outside the bounds/;

/** `TextDecoder` is asked whether bytes and charsets are valid, and answers by throwing. */
function isEngineError(cause: unknown): boolean {
  if (!(cause instanceof Error)) return false;
  return !("code" in cause && String(cause.code).startsWith("ERR_ENCODING_"));
}

/** Our own error about bad input, with no error of the engine's inside it. */
export function isRefusal(error: unknown): boolean {
  // The XML parser's own error, or that of a decoder, may be the cause.
  if (error instanceof WsimportError)
    return !ENGINE_MESSAGE.test(
      `${error.diagnostics.map((it) => it.message)} ${error.cause}`,
    );
  return (
    error instanceof WebServiceError &&
    !NEVER.test(error.code) &&
    !ENGINE_MESSAGE.test(error.message) &&
    (isRefusal(error.cause) || !isEngineError(error.cause))
  );
}

/** `size` 0 gives one chunk. Long inputs get longer chunks, to stay quick. */
export async function* inChunks(bytes: Uint8Array, size: number) {
  const step = size ? Math.max(size, bytes.length >> 7) : bytes.length;
  // Copies, so that a parser can neither change the input nor read past a chunk.
  for (let at = 0; at < bytes.length; at += step)
    yield new Uint8Array(bytes.subarray(at, at + step));
}
