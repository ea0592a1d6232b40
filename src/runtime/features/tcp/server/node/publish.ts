import { publish as publishWith } from "../../../../node-spi.js";
import type {
  PublishedEndpoint,
  PublishOptions,
} from "../../../../node-spi.js";
import {
  checkOptions,
  DEFAULT_TIMEOUT_MS,
  invalidOption,
} from "../../../../spi.js";
import type { WSEndpoint } from "../../../../spi.js";
import { SCHEME } from "../../frames.js";
import { encodingRule, ENCODINGS } from "../../negotiation.js";
import type { TcpEncoding } from "../../negotiation.js";
import { listenTcp } from "./listen.js";

/** The options of the `publish` that serves SOAP/TCP. */
export interface TcpPublishOptions extends PublishOptions {
  /** The only encoding to accept besides XML. Default: any. */
  readonly encoding?: TcpEncoding | undefined;
  /** How long a connection with no call is kept. Default 300,000 for SOAP/TCP, and 5,000 for HTTP. */
  readonly idleTimeoutMs?: number | undefined;
}

/**
 * The `publish` of runtime/node, which also serves
 * `vnd.sun.ws.tcp://host:port/path`.
 *
 * @example
 * await publish("vnd.sun.ws.tcp://127.0.0.1:5773/shop", endpoint);
 */
export async function publish(
  address: string | URL,
  endpoint: WSEndpoint,
  options: TcpPublishOptions = {},
): Promise<PublishedEndpoint> {
  const { encoding, ...rest } = options;
  const { idleTimeoutMs = 300_000, closeTimeoutMs } = rest;
  const { headersTimeoutMs = DEFAULT_TIMEOUT_MS } = rest;
  checkOptions({ encoding }, { encoding: encodingRule });
  function listen(url: URL): Promise<PublishedEndpoint> {
    if (rest.tls) throw invalidOption("SOAP/TCP has no TLS.");
    const timeouts = { headersTimeoutMs, idleTimeoutMs, closeTimeoutMs };
    return listenTcp(
      url,
      endpoint,
      encoding ? [encoding] : ENCODINGS,
      timeouts,
    );
  }
  const listeners = { [SCHEME]: listen, ...rest.listeners };
  return publishWith(address, endpoint, { ...rest, listeners });
}
