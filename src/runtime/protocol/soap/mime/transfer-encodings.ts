import { decodeBase64 } from "../../../core/base64.js";
import { WebServiceError } from "../../../core/errors.js";

/** Decodes the start of `text`, and gives back what must wait for more. */
type Decoder = (
  text: string,
  isLast: boolean,
) => [bytes: Uint8Array | undefined, rest: string];

const base64: Decoder = (text, isLast) => {
  const digits = text.replace(/[ \t\r\n]+/g, "");
  // The last group waits, so that padding is taken only at the very end.
  const end = isLast ? digits.length : Math.max(0, digits.length - 1) & ~3;
  const whole = digits.slice(0, end);
  const padded = !isLast && whole.endsWith("=");
  return [padded ? undefined : decodeBase64(whole), digits.slice(end)];
};

const quotedPrintable: Decoder = (text, isLast) => {
  // An escape may be cut in two, and white space may prove to end its line.
  const open = /(=[\da-f]|=?[ \t]*\r?)$/i.exec(text.slice(-1000))![0];
  const end = text.length - (isLast ? 0 : open.length);
  const decoded = text
    .slice(0, end)
    .replace(
      /=([\da-f]{2})|(=?)([ \t]*)(\r?\n|$)|[ \t]+/gi,
      (all, hex?: string, soft?: string, _?: string, lineEnd?: string) => {
        if (hex) return String.fromCharCode(parseInt(hex, 16));
        if (!lineEnd && !(isLast && lineEnd === "")) return all;
        return soft ? "" : lineEnd;
      },
    );
  return [Uint8Array.from(decoded, (it) => it.charCodeAt(0)), text.slice(end)];
};

const SLICE_BYTES = 8192;

/** Undoes a part's Content-Transfer-Encoding. */
export function decodeTransfer(
  body: AsyncIterable<Uint8Array>,
  encoding: string,
  label: string,
): AsyncIterable<Uint8Array> {
  if (/^(binary|[78]-?bit|)$/i.test(encoding)) return body;
  const invalid = (problem: string): Error =>
    new WebServiceError("INVALID_MESSAGE", `${label} ${problem} ${encoding}.`);
  if (!/^(base64|quoted-printable)$/i.test(encoding))
    throw invalid("has the unknown transfer encoding");
  const decode = /^b/i.test(encoding) ? base64 : quotedPrintable;
  let rest = "";
  // Limits count decoded bytes, so input that decodes to nothing needs its own bound.
  let credit = 65_536;
  const step = (text: string, isLast: boolean): Uint8Array => {
    let bytes;
    [bytes, rest] = decode(rest + text, isLast);
    if (bytes && (credit += 8 * bytes.length - text.length) > 0) return bytes;
    throw invalid("is not valid");
  };
  return (async function* () {
    for await (const chunk of body)
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        const codes = chunk.subarray(at, at + SLICE_BYTES);
        yield step(Reflect.apply(String.fromCharCode, null, codes), false);
      }
    yield step("", true);
  })();
}
