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
import { formatBody, formatHead } from "./format.js";

/** The options of `logging`. */
export interface LoggingOptions {
  /** Takes each request and each response as one text. Default `console.error`. */
  readonly log?: ((entry: string) => unknown) | undefined;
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
    mask: [
      "an array of names",
      (it) => Array.isArray(it) && it.every((name) => typeof name === "string"),
    ],
    maxBytes: ["a number", (it) => typeof it === "number" && it >= 0],
  });
  const { log = (entry) => console.error(entry), maxBytes = 65_536 } = options;
  const listed = new Set(options.mask?.map((name) => name.toLowerCase()));
  const isSecret = (name: string): boolean =>
    listed.has(name.toLowerCase()) || isSecretName(name);

  /** A logger that fails must not fail the call. */
  const print = (entry: string): void => {
    (async () => log(entry))().catch(() => {});
  };

  /** Prints a body's start once, when its end has gone by or `flush` is called. */
  function record(label: () => string, event: WireEvent, packet: Packet) {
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
        packet.get(binaryXmlKey),
      );
      print(`${label()} ${formatHead(event, isSecret)}${body}`);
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
  const tube: Tube = {
    async process(request, next) {
      const call = `#${++calls} ${request.operation?.name ?? ""}`.trim();
      const began = performance.now();
      const after = (): string =>
        `<-- ${call} (${Math.round(performance.now() - began)} ms)`;
      const flushes: (() => void)[] = [];
      const outer = request.get(wireTapKey);
      request.set(
        wireTapKey,
        <Body extends ByteSource>(event: WireEvent, given: Body) => {
          const body = outer?.(event, given) ?? given;
          const entry = record(
            "status" in event ? after : () => `--> ${call}`,
            event,
            request,
          );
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
        if (failure) print(`${after()} failed: ${failure}`);
      }
    },
  };
  return {
    name: "logging",
    tubes: ({ side }) => (side === "client" ? { logging: tube } : {}),
    wireTap(request) {
      const call = `#${++calls}`;
      const began = performance.now();
      const after = (): string =>
        `<-- ${`${call} ${request.operation?.name ?? ""}`.trim()} (${Math.round(performance.now() - began)} ms)`;
      return (event, body) =>
        tapped(
          record(
            "status" in event ? after : () => `--> ${call}`,
            event,
            request,
          ),
          body,
        );
    },
  };
}
