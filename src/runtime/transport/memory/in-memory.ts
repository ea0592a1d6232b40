import { isBytes } from "../../core/bytes.js";
import type { ByteSource } from "../../core/bytes.js";
import type { Feature } from "../../pipeline/feature.js";
import type { HttpRequest, HttpResponse } from "../../pipeline/http-filter.js";
import { TransportHeaders } from "../../pipeline/transport-headers.js";
import type { TransportFactory } from "../../pipeline/transport.js";
import type { WSEndpoint } from "../endpoint.js";
import { inflateWeb } from "../http/host/fetch.js";
import { handOver } from "../http/host/hand-over.js";
import { httpHeaders } from "../http/host/replies.js";
import { httpTransport } from "../http/transport.js";

async function* chunksOf(
  body: ByteSource = new Uint8Array(),
): AsyncIterable<Uint8Array> {
  yield* isBytes(body) ? [body] : body;
}

function send(
  endpoint: WSEndpoint,
  request: HttpRequest,
): Promise<HttpResponse> {
  const { method, url, headers, body } = request;
  const caller = new AbortController();
  request.onCancel(() => caller.abort());
  return new Promise((resolve, reject) => {
    endpoint
      .handleHttp(
        {
          method,
          target: url.pathname + url.search,
          localHost: url.host,
          secure: url.protocol === "https:",
          headers,
          body: chunksOf(body),
          inflate: inflateWeb,
          signal: () => caller.signal,
        },
        (reply, timeoutMs) =>
          handOver(reply.content?.body, timeoutMs, (sent) => {
            if (sent && !isBytes(sent)) {
              const drop = (): void =>
                void sent[Symbol.asyncIterator]().return?.();
              if (caller.signal.aborted) drop();
              else caller.signal.addEventListener("abort", drop);
            }
            resolve({
              status: reply.status,
              headers: new TransportHeaders(httpHeaders(reply)),
              body: chunksOf(sent),
            });
          }),
      )
      .catch(reject);
  });
}

/**
 * A client's feature: its calls reach this endpoint as bytes, with no network.
 *
 * @example
 * const endpoint = createShopPortEndpoint(shop);
 * const client = createShopPortClient({ features: [inMemory(endpoint)] });
 */
export function inMemory(endpoint: WSEndpoint): Feature {
  const transport: TransportFactory = (context) =>
    httpTransport({ send: (request) => send(endpoint, request) }, context);
  return {
    name: "inMemory",
    transports: { http: transport, https: transport },
  };
}
