import type { ByteSource } from "../../../core/bytes.js";
import { idKey, percentDecode } from "../../../core/content-ids.js";
import { parseContentType } from "../../../core/content-type.js";
import { WebServiceError } from "../../../core/errors.js";
import { limitExceeded } from "../../../core/limits.js";
import type { Limits } from "../../../core/limits.js";
import type {
  ArrivingPart,
  PartSource,
} from "../../../pipeline/attachments/part-store.js";
import { Splitter } from "./splitter.js";
import { decodeTransfer } from "./transfer-encodings.js";

/** The longest boundary that is accepted. MIME allows 70 characters. */
const MAX_BOUNDARY = 200;

function invalid(message: string): WebServiceError {
  return new WebServiceError("INVALID_MESSAGE", message);
}

/** Parses a part's MIME headers into a map by lower-case name. */
function parseHeaders(text: string): Map<string, string> {
  const headers = new Map<string, string>();
  for (const line of text.replace(/\r?\n(?=[ \t])/g, "").split("\n")) {
    const colon = line.indexOf(":");
    const name = line.slice(0, colon).trim().toLowerCase();
    if (colon > 0 && !headers.has(name))
      headers.set(name, line.slice(colon + 1).trim());
  }
  return headers;
}

function fileName(disposition = ""): string | undefined {
  const { parameters } = parseContentType(disposition);
  const encoded = /^utf-8'[^']*'(.*)/i.exec(parameters.get("filename*") ?? "");
  return encoded
    ? percentDecode(encoded[1]!)
    : (parameters.get("filename") ?? parameters.get("name"));
}

/** The parts of a multipart, one after the other. `parameters` are its content type's. */
export function readMultipart(
  input: ByteSource,
  parameters: ReadonlyMap<string, string>,
  limits: Limits,
): PartSource {
  const boundary = parameters.get("boundary") ?? "";
  const start = parameters.get("start")?.trim();
  const { maxPartHeaderBytes } = limits;
  const splitter = new Splitter(input, boundary, maxPartHeaderBytes);
  const tooLong = (what: string): Error =>
    limitExceeded(`The size of ${what}`, limits, "maxPartHeaderBytes");
  let count = 0;
  let rootSeen = false;

  async function skipPreamble(): Promise<void> {
    if (!boundary || new TextEncoder().encode(boundary).length > MAX_BOUNDARY)
      throw invalid("The multipart's content type has no usable boundary.");
    for (let length = 0, chunk; (chunk = await splitter.read());)
      if ((length += chunk.length) > maxPartHeaderBytes)
        throw tooLong("the text before the first boundary");
    if (splitter.ending === "input")
      throw invalid(`The multipart lacks its boundary, "${boundary}".`);
  }

  /** The text up to the first empty line, and the bytes that came with it. */
  async function readHead(): Promise<[string, Uint8Array?]> {
    const decoder = new TextDecoder();
    let text = "";
    let length = 0;
    let blank = true;
    for (let chunk; (chunk = await splitter.read());) {
      for (let at = 0; at < chunk.length; at++) {
        if (++length > maxPartHeaderBytes) throw tooLong("a part's headers");
        if (chunk[at] === 10 && blank) {
          text += decoder.decode(chunk.subarray(0, at));
          return [text, chunk.subarray(at + 1)];
        }
        if (chunk[at] !== 13) blank = chunk[at] === 10;
      }
      text += decoder.decode(chunk, { stream: true });
    }
    return [text];
  }

  const cut = (label: string): Error =>
    invalid(`${label} is cut short: the message ends before its boundary.`);

  async function* readBody(
    chunk: Uint8Array | undefined,
    label: string,
    declared: number,
    root: boolean,
  ): AsyncGenerator<Uint8Array> {
    let length = 0;
    for (; chunk; chunk = await splitter.read()) {
      length += chunk.length;
      yield chunk;
    }
    // With no closing delimiter, only a part's XML or its Content-Length can
    // show that it is complete.
    if (splitter.ending !== "input" || root) return;
    const missing = declared - length;
    if (!(missing >= 0 && missing <= splitter.buffer.length)) throw cut(label);
    yield splitter.buffer.subarray(0, missing);
  }

  return {
    async next(): Promise<ArrivingPart | undefined> {
      if (count++ === 0) await skipPreamble();
      if (splitter.ending !== "next") return undefined;
      splitter.ending = undefined;
      const [head, first] = await readHead();
      if (!first && splitter.ending === "input") {
        // The last delimiter only lacked its dashes.
        if (!head.trim()) return undefined;
        throw cut(`Part ${count}`);
      }
      const headers = parseHeaders(head);
      const header = (name: string): string | undefined =>
        headers.get(`content-${name}`);
      const id = header("id") ?? header("location") ?? "";
      const contentId = id.replace(/^<|>$/g, "");
      const root =
        !rootSeen && (start && id ? idKey(start) === idKey(id) : count === 1);
      rootSeen ||= root;
      const label = `Part ${count}${id && ` (${JSON.stringify(contentId)})`}`;
      const declared = parseInt(header("length") ?? "");
      return {
        contentId,
        contentType: header("type"),
        name: fileName(header("disposition")),
        root,
        body: decodeTransfer(
          readBody(first, label, declared, root),
          header("transfer-encoding") ?? "",
          label,
        ),
      };
    },
    close: () => splitter.close(),
  };
}
