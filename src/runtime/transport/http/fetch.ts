import { collectBytes, isBytes } from "../../core/bytes.js";
import { DataHandler } from "../../core/data-handler.js";
import { invalidOption } from "../../core/errors.js";
import { TransportHeaders } from "../../pipeline/transport-headers.js";
import { httpTransport } from "./transport.js";
import type { HttpRequest, HttpResponse } from "../../pipeline/http-filter.js";
import type { Transport, TransportContext } from "../../pipeline/transport.js";

async function* chunksOf(response: Response): AsyncIterable<Uint8Array> {
  // Safari cannot iterate a ReadableStream, and node-fetch's body has no reader.
  const body = response.body as Partial<ReadableStream<Uint8Array>> | null;
  const reader = body?.getReader?.();
  if (!reader) {
    yield new Uint8Array(await response.arrayBuffer());
    return;
  }
  try {
    for (let it = await reader.read(); !it.done; it = await reader.read())
      yield it.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/**
 * Whether `fetch` can stream any request. A browser can do so only over HTTP/2,
 * and gives itself away by dropping Content-Length.
 */
function canStream(): boolean {
  const init = { method: "POST", headers: { "Content-Length": "0" } };
  return new Request("http://localhost/", init).headers.has("Content-Length");
}

async function send(
  request: HttpRequest,
  customFetch: TransportContext["fetch"],
): Promise<HttpResponse> {
  const controller = new AbortController();
  request.onCancel(() => controller.abort());
  const { body: source, length } = request;
  // A user's own `fetch` may not know streams, and would send the stream's
  // string form.
  const streams =
    !isBytes(source) && (customFetch ?? fetch) === fetch && canStream();
  const body = streams
    ? undefined
    : isBytes(source)
      ? source
      : await collectBytes(source);
  // `fetch` would add up names that differ in case, so each name goes once.
  const names = new Map(
    request.headers.entries.map(([name]) => [name.toLowerCase(), name]),
  );
  const entries = Array.from(names.values(), (name) => [
    name,
    request.headers.get(name) ?? "",
  ]);
  if (streams && length !== undefined)
    entries.push(["Content-Length", String(length)]);
  const response = await (customFetch ?? fetch)(request.url.href, {
    method: request.method,
    headers: Object.fromEntries(entries),
    // `fetch` refuses a GET with a body, even an empty one.
    body: body?.length ? (body as Uint8Array<ArrayBuffer>) : null,
    redirect: "manual",
    signal: controller.signal,
    // Unless redirects are errors, fetch keeps all of a stream to send it again.
    ...(streams && {
      body: DataHandler.from(source).stream(),
      duplex: "half",
      redirect: "error",
      window: null,
    }),
  });
  const headers = new TransportHeaders();
  response.headers.forEach((value, name) =>
    headers.entries.push([name, value]),
  );
  const { status, statusText } = response;
  return { status, statusText, headers, body: chunksOf(response) };
}

/** HTTP through `fetch`, which keeps connections and decompresses by itself. */
export function fetchTransport(context: TransportContext): Transport {
  if (context.tls || context.agent || context.proxy) {
    throw invalidOption(
      "The tls, proxy and agent options do not apply to fetch. Configure your own fetch instead, or use --platform node without the fetch option.",
    );
  }
  if (context.insecureHTTPParser) {
    throw invalidOption(
      "The insecureHTTPParser option does not apply to fetch. Use --platform node without the fetch option.",
    );
  }
  return httpTransport({ send: (it) => send(it, context.fetch) }, context);
}
