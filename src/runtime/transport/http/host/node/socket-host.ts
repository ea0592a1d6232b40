// Hosting for a protocol of its own over TCP. Endpoints share a port and close
// gracefully, as they do over HTTP.
import { createServer } from "node:net";
import type { Socket } from "node:net";
import { invalidOption } from "../../../../core/errors.js";
import { InFlight } from "../../../../core/in-flight.js";
import { tempFile } from "../../../../pipeline/attachments/node/temp-file.js";
import { shuttingDownError } from "../../../../protocol/caller-faults.js";
import type { TransportRequest, WSEndpoint } from "../../../endpoint.js";
import { joinServer, routeOf, serverAt, startServer } from "./shared-server.js";
import type { PublishedEndpoint, SharedServer } from "./shared-server.js";

/** An endpoint that `listenOnSocket` has published. */
export interface SocketRoute {
  /** The endpoint that handles the calls. */
  readonly endpoint: WSEndpoint;
  /** The address at which it is published. */
  readonly url: URL;
  /** Closing waits for each call between its `enter` and its `leave`. */
  readonly inFlight: { enter(): void; leave(): void };
  /** The connections that wait for a reply, which are cut if closing times out. Absent where an older copy of the runtime published it. */
  readonly callers?: Set<Socket>;
  /** Whether closing has begun, so that a new call must be refused. */
  readonly closed: boolean;
}

/** The endpoints at one port, as a connection sees them. */
export interface SocketHost<Route extends SocketRoute> {
  /** The endpoint at a URL's path, if there is one. */
  routeAt(path: string): Route | undefined;
  /** The `spill` for its requests, which puts attachments in temporary files. */
  readonly spill: TransportRequest["spill"];
  /** Has `send` refuse a call to a closed route, at a moment when its caller can safely connect again. */
  refuse(send: (reason: string) => Promise<unknown>): Promise<unknown>;
}

interface RoutingServer<Route> extends SharedServer {
  readonly routes: Map<string, Route>;
}

function start<Route extends SocketRoute>(
  url: URL,
  serve: (socket: Socket, host: SocketHost<Route>) => void,
): RoutingServer<Route> {
  const routes = new Map<string, Route>();
  const server = createServer();
  const shared = startServer(server, url, Number(url.port));
  const host: SocketHost<Route> = {
    routeAt: (path) => routes.get(routeOf(path)),
    spill: tempFile,
    refuse: (send) =>
      shared.drain.refuse(() => send(shuttingDownError().message)),
  };
  server.on("connection", (socket) => serve(socket, host));
  return { ...shared, routes };
}

/**
 * Publishes an endpoint at a URL's host, port and path. `settings` become members
 * of its route. The `serve` of the first endpoint at a port gets all its connections.
 */
export async function listenOnSocket<Settings extends object>(
  url: URL,
  endpoint: WSEndpoint,
  options: {
    readonly settings: Settings;
    readonly closeTimeoutMs?: number | undefined;
    readonly serve: (
      socket: Socket,
      host: SocketHost<SocketRoute & Settings>,
    ) => void;
  },
): Promise<PublishedEndpoint> {
  const shared =
    serverAt<RoutingServer<SocketRoute & Settings>>(url) ??
    start(url, options.serve);
  const { routes } = shared;
  const path = routeOf(url.pathname);
  if (routes.has(path))
    throw invalidOption(`An endpoint is already published at ${url.href}.`);
  const inFlight = new InFlight();
  const callers = new Set<Socket>();
  const route = {
    ...options.settings,
    endpoint,
    url,
    inFlight,
    callers,
    closed: false,
  };
  routes.set(path, route);
  return joinServer(shared, url, {
    timeoutMs: options.closeTimeoutMs,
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
