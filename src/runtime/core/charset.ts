import { WebServiceError } from "./errors.js";
import type { ErrorCode } from "./errors.js";

type Decoder = InstanceType<typeof TextDecoder>;

const STREAM = { stream: true };
const BLOCK = 8192;
/**
 * The labels of ISO-8859-1, which `TextDecoder` wrongly takes for windows-1252.
 */
const LATIN_1 = /^(?:iso[-_]?8859[-_]1(?::1987)?|latin-?1|l1|(?:cp|ibm)819)$/;
/** What is called ASCII is read as its superset, UTF-8. */
const UTF_8 = /^(?:utf-?8|(?:us-)?ascii|ansi_x3\.4-1968)$/i;

/** Gives `undefined` to leave the bytes to `TextDecoder`, as it must if they are not valid. */
type Utf8Decoder = (bytes: Uint8Array) => string | undefined;

let utf8: Decoder | undefined;
let quickUtf8: Utf8Decoder | undefined;

/**
 * Installs a platform's faster UTF-8 decoder, which must give the same text as
 * `TextDecoder`.
 */
export function offerUtf8Decoder(decoder: Utf8Decoder): void {
  quickUtf8 = decoder;
}

/**
 * Decodes UTF-8. It keeps a byte-order mark, and throws a `TypeError` for bytes
 * that are not valid.
 */
export function decodeUtf8(bytes: Uint8Array): string {
  utf8 ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return (bytes.length > BLOCK && quickUtf8?.(bytes)) || utf8.decode(bytes);
}

export function isUtf8(encoding: string): boolean {
  return UTF_8.test(encoding.trim());
}

/** The encoding that a byte-order mark announces. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const { 0: a, 1: b, 2: c, 3: d } = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0xff && b === 0xfe)
    return c === 0 && d === 0 ? "utf-32" : "utf-16le";
  return a === 0 && b === 0 && c === 0xfe && d === 0xff ? "utf-32" : undefined;
}

/**
 * Decodes exactly, less a byte-order mark. Bytes that are not of the encoding
 * are an error with the given code, and never become U+FFFD.
 */
export function decodeText(
  bytes: Uint8Array,
  encoding: string,
  code: ErrorCode,
): string {
  const label = encoding.trim().toLowerCase();
  if (LATIN_1.test(label)) return decodeLatin1(bytes);
  const decoder = isUtf8(label) ? undefined : decoderFor(label);
  try {
    // Node 20 needs streaming mode: outside it, windows-1252 is read as ISO-8859-1.
    if (decoder) return decoder.decode(bytes, STREAM) + decoder.decode();
    return decodeUtf8(
      markedEncoding(bytes) === "utf-8" ? bytes.subarray(3) : bytes,
    );
  } catch (cause) {
    // An error other than a `TypeError` means that the text is too long for a
    // string.
    if ((cause as Error).name !== "TypeError") throw cause;
    const offset = invalidOffset(bytes, decoder?.encoding ?? "utf-8");
    const byte = bytes[offset]?.toString(16).toUpperCase().padStart(2, "0");
    throw new WebServiceError(
      code,
      `The bytes at offset ${offset} (0x${byte}) are not valid ${label.toUpperCase()}. The text is cut short, or is not in the encoding that it claims.`,
      { cause },
    );
  }
}

/** Makes a function that decodes a text chunk by chunk. Calling it with no chunk ends the text. */
export function chunkDecoder(encoding: string): (bytes?: Uint8Array) => string {
  const label = encoding.trim().toLowerCase();
  if (LATIN_1.test(label)) return (bytes) => (bytes ? decodeLatin1(bytes) : "");
  const decoder = decoderFor(label);
  return (bytes) => {
    try {
      return bytes ? decoder.decode(bytes, STREAM) : decoder.decode();
    } catch (cause) {
      throw new WebServiceError(
        "MALFORMED_XML",
        `The bytes are not valid ${label.toUpperCase()}. The text is cut short, or is not in the encoding that it claims.`,
        { cause },
      );
    }
  };
}

/** What `TextDecoder` takes as a name. Bun's types list the names, where others say `string`. */
export type CharsetLabel = ConstructorParameters<typeof TextDecoder>[0];

function decoderFor(label: string): Decoder {
  try {
    return new TextDecoder(label as CharsetLabel, { fatal: true });
  } catch (cause) {
    throw new WebServiceError(
      "UNSUPPORTED_MEDIA_TYPE",
      `The character encoding ${JSON.stringify(label.slice(0, 60))} is not supported. Use UTF-8.`,
      { cause },
    );
  }
}

function decodeLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += BLOCK) {
    const codes = bytes.subarray(at, at + BLOCK) as unknown as number[];
    text += String.fromCharCode.apply(null, codes);
  }
  return text;
}

/** Where the first bad sequence starts: found by blocks, then by bytes. */
function invalidOffset(bytes: Uint8Array, encoding: string): number {
  const feed = (blocksEnd: number): number => {
    const decoder = new TextDecoder(encoding as CharsetLabel, {
      fatal: true,
      ignoreBOM: true,
    });
    let decoded = 0;
    try {
      for (let at = 0; at < bytes.length;) {
        const next = bytes.subarray(at, (at += at < blocksEnd ? BLOCK : 1));
        if (decoder.decode(next, STREAM) !== "") decoded = at;
      }
    } catch {
      // `decoded` is the end of the last piece that gave a character.
    }
    return decoded;
  };
  return feed(feed(Infinity) - 2 * BLOCK);
}
