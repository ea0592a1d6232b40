import { createServer } from "node:net";
import type { Socket } from "node:net";
import {
  joinServer,
  routeOf,
  serverAt,
  startServer,
} from "../../../../node-spi.js";
import type { PublishedEndpoint, SharedServer } from "../../../../node-spi.js";
import { InFlight, invalidOption } from "../../../../spi.js";
import type { WSEndpoint } from "../../../../spi.js";
import { SCHEME } from "../../frames.js";
import type { TcpEncoding } from "../../negotiation.js";
import type { Route } from "./channels.js";
import { ServerSession } from "./session.js";
import type { Timeouts } from "./session.js";

interface TcpServer extends SharedServer {
  readonly routes: Map<string, Route>;
}

function start(url: URL, timeouts: Timeouts): TcpServer {
  const routes = new Map<string, Route>();
  const server = createServer();
  const shared = startServer(server, url, Number(url.port));
  server.on("connection", (socket) => {
    void new ServerSession(socket, routes, timeouts, shared.drain).run();
  });
  return { ...shared, routes };
}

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
  const shared = serverAt<TcpServer>(url) ?? start(url, timeouts);
  const { routes } = shared;
  const path = routeOf(url.pathname);
  if (routes.has(path))
    throw invalidOption(`An endpoint is already published at ${url.href}.`);
  const inFlight = new InFlight();
  const callers = new Set<Socket>();
  const route = { endpoint, url, encodings, inFlight, callers, closed: false };
  routes.set(path, route);
  return joinServer(shared, url, {
    timeoutMs: timeouts.closeTimeoutMs,
    begin() {
      routes.delete(path);
      route.closed = true;
      return inFlight.drained();
    },
    end() {
      for (const socket of callers) socket.destroy();
    },
  });
}
