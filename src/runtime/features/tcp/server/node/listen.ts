import { listenOnSocket } from "../../../../node-spi.js";
import type { PublishedEndpoint } from "../../../../node-spi.js";
import { invalidOption } from "../../../../spi.js";
import type { WSEndpoint } from "../../../../spi.js";
import { SCHEME } from "../../frames.js";
import type { TcpEncoding } from "../../negotiation.js";
import { ServerSession } from "./session.js";
import type { Timeouts } from "./session.js";

export async function listenTcp(
  url: URL,
  endpoint: WSEndpoint,
  encodings: readonly TcpEncoding[],
  timeouts: Timeouts,
): Promise<PublishedEndpoint> {
  if (endpoint.httpMethod)
    throw invalidOption("SOAP/TCP cannot carry a plain HTTP port.");
  if (!url.port)
    throw invalidOption(
      `A SOAP/TCP address needs a port, as in ${SCHEME}://127.0.0.1:5773/shop.`,
    );
  return listenOnSocket(url, endpoint, {
    settings: { encodings },
    closeTimeoutMs: timeouts.closeTimeoutMs,
    serve: (socket, host) =>
      void new ServerSession(socket, host, timeouts).run(),
  });
}
