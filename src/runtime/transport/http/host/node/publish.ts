import { invalidOption } from "../../../../core/errors.js";
import {
  anObject,
  aPositiveNumber,
  checkOptions,
} from "../../../../core/options.js";
import { parseUrl } from "../../../../core/secrets.js";
import type { WSEndpoint } from "../../../endpoint.js";
import { checkEndpoint } from "./handler.js";
import { listenHttp } from "./http-server.js";
import type { HttpServerOptions } from "./http-server.js";
import type { PublishedEndpoint } from "./shared-server.js";

/** The options of `publish`. */
export interface PublishOptions extends HttpServerOptions {
  /** Servers for other URL schemes, by scheme without the colon. */
  readonly listeners?:
    | Readonly<
        Record<
          string,
          (url: URL, endpoint: WSEndpoint) => Promise<PublishedEndpoint>
        >
      >
    | undefined;
}

/**
 * Serves an endpoint at a URL. Endpoints with the same host and port share a
 * server.
 *
 * @example
 * const endpoint = createShopPortEndpoint(shop);
 * const published = await publish("http://127.0.0.1:8080/shop", endpoint);
 * await published.close();
 */
export async function publish(
  address: string | URL,
  endpoint: WSEndpoint,
  options: PublishOptions = {},
): Promise<PublishedEndpoint> {
  checkOptions(options, {
    tls: anObject,
    headersTimeoutMs: aPositiveNumber,
    idleTimeoutMs: aPositiveNumber,
    closeTimeoutMs: aPositiveNumber,
    listeners: anObject,
  });
  checkEndpoint(endpoint);
  const url = parseUrl(String(address));
  if (!url?.host || url.username || url.password || url.search || url.hash) {
    throw invalidOption(
      "publish takes a URL with no credentials or query, such as http://127.0.0.1:8080/shop.",
    );
  }
  const scheme = url.protocol.slice(0, -1);
  const { listeners = {} } = options;
  if (Object.hasOwn(listeners, scheme))
    return listeners[scheme]!(url, endpoint);
  if (scheme === "http" || scheme === "https")
    return listenHttp(url, endpoint, options);
  throw invalidOption(
    scheme === "vnd.sun.ws.tcp"
      ? "For SOAP/TCP, import publish from runtime/tcp (--with tcp)."
      : `Nothing serves "${scheme}:" addresses. Add it to the listeners option.`,
  );
}
