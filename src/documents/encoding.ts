import { isUtf8 } from "node:buffer";
import { decodeText } from "../runtime/core/charset.js";
import { decodeXml } from "../runtime/xml/decode.js";
import { fail } from "./diagnostics.js";
import type { Diagnostics } from "./diagnostics.js";
import { positionAt } from "./lines.js";

/** Not anchored: blanks or a licence may have been put before the declaration. */
const DECLARED = /<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/;
const UNICODE = /^(utf-?(8|16|32)|ucs-?[24]|unicode)/i;
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const ASCII = /^(us-)?ascii$/i;
const SINGLE_BYTE = /^(iso[-_]?8859|(windows-?|cp)125|latin|(us-)?ascii)/i;

/**
 * Bytes → text. Labels on contracts are often stale, since editors and servers
 * re-encode without changing them. Where the bytes contradict the label they
 * are followed, with a warning unless they leave no doubt.
 */
export function decodeDocument(
  bytes: Uint8Array,
  charset: string | undefined,
  file: string,
  diagnostics: Diagnostics,
): string {
  const decode = (encoding?: string): string => {
    try {
      return decodeXml(bytes, encoding);
    } catch (cause) {
      fail(
        "INVALID_ENCODING",
        cause instanceof Error ? cause.message : String(cause),
        {
          location: { file },
          hint: "Save the document as UTF-8, or name its encoding in the XML declaration.",
          cause,
        },
      );
    }
  };
  const warn = (text: string, offset: number, message: string): string => {
    const source = { text };
    diagnostics.report(
      "INVALID_ENCODING",
      message,
      { file, ...positionAt(source, offset), source },
      "If this line looks wrong, name the right encoding in the XML declaration.",
    );
    return text;
  };

  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const head = buffer.toString("latin1", 0, 3);
  const marked = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(head);
  if (marked || head.slice(0, 2).includes("\0")) return decode();

  const labels = [DECLARED.exec(beforeRoot(buffer))?.[1], charset].filter(
    (label) => label !== undefined,
  );
  const legacy = labels.find((label) => !UNICODE.test(label));
  if (!isUtf8(bytes)) {
    if (legacy && !ASCII.test(legacy)) return decode(legacy);
    const invalid = firstInvalidByte(buffer);
    if (!isMostlyUtf8(buffer)) {
      const message =
        "The document is not UTF-8 and names no code page; it is read as windows-1252.";
      return warn(decode("windows-1252"), invalid, message);
    }
    return warn(
      decodeMixed(buffer),
      buffer.toString("utf8", 0, invalid).length,
      "This byte is not UTF-8. It and any like it are read as windows-1252.",
    );
  }
  if (!legacy || labels.some((label) => /^utf-?8$/i.test(label))) {
    return decode("utf-8");
  }
  if (!SINGLE_BYTE.test(legacy)) return decode(legacy);
  const text = decode("utf-8");
  const foreign = text.search(/\P{ASCII}/u);
  if (foreign < 0) return text;
  const message = `The document is labelled ${legacy}, but holds UTF-8 and is read so.`;
  return warn(text, foreign, message);
}

function beforeRoot(bytes: Buffer): string {
  return bytes.toString("latin1", 0, 8192).split(/<[\w:.-]+\s+[\w:]+=/, 1)[0]!;
}

function firstInvalidByte(bytes: Buffer): number {
  const repaired = Buffer.from(bytes.toString("utf8"));
  return bytes.findIndex((byte, index) => byte !== repaired[index]);
}

/** A UTF-8 document into which something else was pasted. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const foreign = bytes.toString("utf8").replace(/\p{ASCII}+/gu, "");
  return foreign.replaceAll("\uFFFD", "").length * 2 >= foreign.length;
}

function decodeMixed(bytes: Buffer): string {
  return bytes.toString("latin1").replace(SEQUENCE, (sequence) => {
    const raw = Buffer.from(sequence, "latin1");
    return isUtf8(raw)
      ? raw.toString()
      : decodeText(raw, "windows-1252", "MALFORMED_XML");
  });
}
