import {
  binaryXmlKey,
  checkOptions,
  concatBytes,
  isBytes,
  isSecretName,
  toWebServiceError,
  wireTapKey,
} from "../../spi.js";
import type {
  ByteSource,
  Feature,
  Packet,
  Tube,
  WireEvent,
} from "../../spi.js";
import { entryOf, failureOf, labelOf } from "./entry.js";
import type { LoggedCall, LogEntry } from "./entry.js";
import { formatBody, formatHead } from "./format.js";

/** The options of `logging`. */
export interface LoggingOptions {
  /** Takes each request and each response as one text. Default `console.error`. */
  readonly log?: ((entry: string) => unknown) | undefined;
  /**
   * Takes each request, response and failure as an object, for a logger such as
   * pino. With this, text is written only if `log` is given too.
   */
  readonly onEntry?: ((entry: LogEntry) => unknown) | undefined;
  /** More names of elements, attributes, headers and query parameters to mask. */
  readonly mask?: readonly string[] | undefined;
  /** How much of a body is shown. Default 65,536. */
  readonly maxBytes?: number | undefined;
}

/**
 * Shows what goes over the wire, with credentials masked.
 *
 * @example
 * createShopPortClient({ features: [logging({ mask: ["cardNumber"] })] });
 */
export function logging(options: LoggingOptions = {}): Feature {
  checkOptions(options, {
    log: ["a function", (it) => typeof it === "function"],
    onEntry: ["a function", (it) => typeof it === "function"],
    mask: [
      "an array of names",
      (it) => Array.isArray(it) && it.every((name) => typeof name === "string"),
    ],
    maxBytes: ["a number", (it) => typeof it === "number" && it >= 0],
  });
  const { onEntry, maxBytes = 65_536 } = options;
  const log =
    options.log ??
    (onEntry ? undefined : (text: string) => console.error(text));
  const listed = new Set(options.mask?.map((name) => name.toLowerCase()));
  const isSecret = (name: string): boolean =>
    listed.has(name.toLowerCase()) || isSecretName(name);

  /** A logger that fails must not fail the call. */
  const print = (entry: LogEntry, text: () => string): void => {
    (async () => log?.(text()))().catch(() => {});
    (async () => onEntry?.(entry))().catch(() => {});
  };

  /** Prints a body's start once, when its end has gone by or `flush` is called. */
  function record(call: LoggedCall, event: WireEvent) {
    const chunks: Uint8Array[] = [];
    let length = 0;
    let printed = false;
    const add = (chunk: Uint8Array): void => {
      if (length < maxBytes) chunks.push(chunk.subarray(0, maxBytes - length));
      length += chunk.length;
    };
    const flush = (): void => {
      if (printed) return;
      printed = true;
      const type = event.headers.get("content-type") ?? "";
      const body = formatBody(
        concatBytes(chunks),
        length,
        type,
        isSecret,
        call.request.get(binaryXmlKey),
      );
      const entry = entryOf(
        call,
        event,
        maxBytes > 0 ? body : "",
        length,
        isSecret,
      );
      print(
        entry,
        () => `${labelOf(entry)} ${formatHead(event, isSecret)}${body}`,
      );
    };
    async function* watch(body: AsyncIterable<Uint8Array>) {
      try {
        for await (const chunk of body) {
          add(chunk);
          yield chunk;
        }
      } finally {
        flush();
      }
    }
    return { add, flush, watch };
  }

  function tapped<Body extends ByteSource>(
    entry: ReturnType<typeof record>,
    body: Body,
  ): Body | AsyncIterable<Uint8Array> {
    if (!isBytes(body)) return entry.watch(body as AsyncIterable<Uint8Array>);
    entry.add(body);
    entry.flush();
    return body;
  }

  let calls = 0;
  const begin = (side: LoggedCall["side"], request: Packet): LoggedCall => ({
    side,
    number: ++calls,
    began: performance.now(),
    request,
  });
  const tube: Tube = {
    headersOnly: true,
    async process(request, next) {
      const call = begin("client", request);
      const flushes: (() => void)[] = [];
      const outer = request.get(wireTapKey);
      request.set(
        wireTapKey,
        <Body extends ByteSource>(event: WireEvent, given: Body) => {
          const body = outer?.(event, given) ?? given;
          const entry = record(call, event);
          flushes.push(entry.flush);
          return tapped(entry, body);
        },
      );
      let failure: string | undefined;
      try {
        return await next(request);
      } catch (error) {
        // The message may quote a body that could not be masked.
        failure = toWebServiceError(error).code;
        throw error;
      } finally {
        request.set(wireTapKey, outer);
        for (const flush of flushes) flush();
        if (failure) {
          const entry = failureOf(call, failure);
          print(entry, () => `${labelOf(entry)} failed: ${failure}`);
        }
      }
    },
  };
  return {
    name: "logging",
    tubes: ({ side }) => (side === "client" ? { logging: tube } : {}),
    wireTap(request) {
      const call = begin("server", request);
      return (event, body) => tapped(record(call, event), body);
    },
  };
}
