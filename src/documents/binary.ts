import { FetchError } from "./fetcher.js";

const UNPACK = "Unpack it, and name the document inside.";
const SOURCE = "Name the XML document itself.";

/** Formats in which vendors hand out contracts, by their first bytes. */
const FORMATS: readonly (readonly [RegExp, string, string])[] = [
  [/^504b(0304|0506|0708)/, "a ZIP archive", UNPACK],
  [/^1f8b/, "compressed with gzip", UNPACK],
  [/^425a683[1-9]314159/, "compressed with bzip2", UNPACK],
  [/^fd377a585a00/, "compressed with xz", UNPACK],
  [/^28b52ffd/, "compressed with Zstandard", UNPACK],
  [/^377abcaf271c/, "a 7-Zip archive", UNPACK],
  [/^526172211a07/, "a RAR archive", UNPACK],
  [/^.{514}7573746172(00|202000)/, "a tar archive", UNPACK],
  [/^255044462d/, "a PDF document", SOURCE],
  [/^d0cf11e0/, "a Microsoft Office document", SOURCE],
];

/** Refuses bytes that are no text, so that no message quotes them. */
export function refuseBinary(bytes: Uint8Array): void {
  const head = Buffer.from(bytes.subarray(0, 512));
  const hex = head.toString("hex");
  for (const [start, format, hint] of FORMATS)
    if (start.test(hex)) throw new FetchError(`it is ${format}, not XML`, hint);
  // Zeros and byte order marks are passed over, since UTF-16 text has them.
  const text = head.toString("latin1").replaceAll("\0", "");
  const startsAsXml = /^[\s\xef\xbb\xbf\xfe\xff]*</.test(text);
  const hasControls = head.some((byte) => byte > 0 && byte < 9);
  if (hasControls && !startsAsXml)
    throw new FetchError("it is binary data, not XML", SOURCE);
}
