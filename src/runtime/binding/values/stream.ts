// Streams the items of an array from XML that is no message.
import { collectBytes, isBytes } from "../../core/bytes.js";
import type { ByteSource } from "../../core/bytes.js";
import { WebServiceError } from "../../core/errors.js";
import { Handover } from "../../core/handover.js";
import { limitExceeded } from "../../core/limits.js";
import type { ElementBinding } from "../bindings.js";
import type { ReadOptions } from "../context.js";
import type { Root } from "../root.js";
import { describeValue } from "../simple/describe.js";
import { ItemReader } from "../stream/items.js";
import { resolvePath } from "../stream/path.js";
import { UNCLEAR_ITEM, Waiting } from "../stream/waiting.js";
import type { DocumentStream, ParseOptions } from "./api.js";
import { openDocument, readOptionsOf, readRoot } from "./read.js";

/** The bytes of a source, which is closed when its reader stops early. */
async function* bytesOf(
  source: unknown,
  path: string,
  areKept: boolean,
): AsyncGenerator<Uint8Array> {
  const refusal = (value: unknown): Error =>
    new WebServiceError(
      "INVALID_VALUE",
      `${path}: expected bytes, or a stream of them with no encoding set, got ${describeValue(value)}`,
      { path },
    );
  // Safari cannot iterate a ReadableStream.
  const reader = (source as Partial<ReadableStream> | null)?.getReader?.();
  const chunks = reader
    ? {
        [Symbol.asyncIterator]: () => ({
          next: () => reader.read(),
          async return() {
            await reader.cancel();
            return { done: true };
          },
        }),
      }
    : isBytes(source)
      ? [source]
      : source;
  if (!Array.isArray(chunks) && !(Symbol.asyncIterator in Object(chunks)))
    throw refusal(source);
  for await (const chunk of chunks as AsyncIterable<unknown>) {
    if (!isBytes(chunk)) throw refusal(chunk);
    // A source may fill the same buffer again.
    yield areKept ? new Uint8Array(chunk) : chunk;
  }
}

/** Starts to read a document, and gives the items of its array at `path`. */
export function streamDocument(
  binding: ElementBinding,
  source: unknown,
  path: unknown,
  given: ParseOptions = {},
): DocumentStream<unknown, unknown> {
  const handover = new Handover<unknown>(async (handover) => {
    const root = binding.root as Root;
    const { label } = root;
    const options = readOptionsOf(label, given);
    const { limits, validate } = options;
    const keys = resolvePath(root, path);
    const waiting = new Waiting([label, ...keys], options.onWarning);
    const items = new ItemReader(root, keys, waiting);
    if (validate) waiting.because("validate is on");
    const bytes: ByteSource = bytesOf(source, label, validate);
    // Each batch has a reader of its own, which would report the same character again.
    const seen = new Set<string>();
    const once: ReadOptions = {
      ...options,
      onWarning(it) {
        if (seen.size < seen.add(it.message).size) options.onWarning(it);
      },
    };
    const rest = await (
      validate
        ? collectBytes(bytes, limits.maxXmlBytes, () =>
            limitExceeded("The size of the XML", limits, "maxXmlBytes"),
          )
        : items.cut(bytes, given.charset, options, {
            outer: [],
            begin: async () => options,
            parse: (xml, read) => read(openDocument(xml, "utf-8", label, once)),
            give: (batch) => handover.give(batch),
          })
    ).catch((error: unknown) => {
      throw waiting.explain(error);
    });
    if (items.count > 0 && items.isCutShort)
      throw items.atNextItem(
        new WebServiceError("MALFORMED_XML", "The document is cut short."),
      );
    const charset = validate ? given.charset : "utf-8";
    const [left, value] = items.readRest(options, (it) =>
      readRoot(
        openDocument(rest, charset, label, once),
        binding,
        label,
        binding.name,
        it,
      ),
    );
    if (left.length > 0) waiting.because(UNCLEAR_ITEM);
    await handover.give(left);
    return value;
  });
  return Object.assign(handover.iterator(), { rest: handover.result });
}
