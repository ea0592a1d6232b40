import * as http from "node:http";
import * as https from "node:https";
import type { Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  invalidOption,
  messageOf,
  WebServiceError,
} from "../../../../core/errors.js";
import { InFlight } from "../../../../core/in-flight.js";
import { Roster } from "../../../../core/roster.js";
import { DEFAULT_TIMEOUT_MS } from "../../../../pipeline/packet.js";
import { MAX_DELAY_MS } from "../../../../pipeline/watchdog.js";
import {
  NOT_RUN_HEADERS,
  SHUTTING_DOWN,
} from "../../../../protocol/caller-faults.js";
import type { WSEndpoint } from "../../../endpoint.js";
import { textReply } from "../replies.js";
import { splitTarget } from "../target.js";
import type { Drain } from "./drain.js";
import { nodeHandler } from "./handler.js";
import { writeReply } from "./outgoing.js";
import { reportParseErrors, reportRefused } from "./rejections.js";
import { joinServer, routeOf, serverAt, startServer } from "./shared-server.js";
import type { PublishedEndpoint, SharedServer } from "./shared-server.js";

/** The settings of the HTTP server that `publish` starts. */
export interface HttpServerOptions {
  /** For `https:`, as `https.createServer` takes them. */
  readonly tls?: https.ServerOptions | undefined;
  /** How long a caller may take over its HTTP headers. Default 60,000. */
  readonly headersTimeoutMs?: number | undefined;
  /**
   * How long a connection with no call is kept. Behind a load balancer, set it
   * above the balancer's own. Default 5,000, to which Node adds a second.
   */
  readonly idleTimeoutMs?: number | undefined;
  /** How long `close()` waits before it cuts the calls in flight. Default: until they end. */
  readonly closeTimeoutMs?: number | undefined;
}

interface HttpServer extends SharedServer {
  /** The endpoints to tell of a request that reaches none. Absent where an older copy of the runtime started the server. */
  readonly endpoints?: Set<WSEndpoint>;
  readonly tls: HttpServerOptions["tls"];
  readonly routes: Map<string, http.RequestListener>;
  /** The routes of endpoints that take no more calls. */
  readonly closing: Map<string, http.RequestListener>;
}

/**
 * Finds a request's route. Plain HTTP is keyed by `METHOD path`, so that it can
 * share an address with SOAP, as in ASMX.
 */
function findRoute(
  routes: HttpServer["routes"],
  { method, url = "/" }: http.IncomingMessage,
): http.RequestListener | undefined {
  const path = routeOf(splitTarget(url)[0]);
  let found = routes.get(path);
  if (found) return found;
  let best = -1;
  for (const [key, listener] of routes) {
    const [own, base] = key.split(" ");
    if (base === undefined || !`${path}/`.startsWith(`${base}/`)) continue;
    const score = 3 * base.length + (own === method ? 2 : own === "*" ? 1 : 0);
    if (score > best) [best, found] = [score, listener];
  }
  return found;
}

function createServer(url: URL, options: HttpServerOptions): http.Server {
  const { tls, headersTimeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const { idleTimeoutMs = 5000 } = options;
  const headersTimeout = Math.ceil(Math.min(headersTimeoutMs, MAX_DELAY_MS));
  const settings = {
    headersTimeout,
    // Node takes 0 for no time-out, and adds a second to any other.
    keepAliveTimeout:
      idleTimeoutMs > MAX_DELAY_MS - 1000 ? 0 : Math.ceil(idleTimeoutMs),
    // The endpoint times a body by its progress, since an upload may take hours.
    requestTimeout: 0,
    connectionsCheckingInterval: Math.ceil(headersTimeout / 4),
  };
  if (url.protocol === "http:") {
    if (tls) throw invalidOption("The tls option needs an https: URL.");
    return http.createServer(settings);
  }
  try {
    if (!(tls?.cert ?? tls?.pfx ?? tls?.SNICallback))
      throw new Error("an https: URL needs a key and a cert");
    return https.createServer({
      ...settings,
      handshakeTimeout: headersTimeout,
      ...tls,
    });
  } catch (cause) {
    const message = `The tls option is unusable: ${messageOf(cause)}.`;
    throw new WebServiceError("INVALID_OPTION", message, { cause });
  }
}

/**
 * Closes a connection only if it is really idle. After a stall, Node would
 * close one in which a request waits unread.
 */
async function closeIfIdle(socket: Socket): Promise<void> {
  const { bytesRead } = socket;
  // Two turns span a poll for I/O.
  await nextTurn();
  await nextTurn();
  if (socket.bytesRead === bytesRead) socket.destroy();
}

const notFound: http.RequestListener = (request, response) => {
  const reply = textReply(404, "There is no endpoint here.\n");
  void writeReply(request, response, reply, DEFAULT_TIMEOUT_MS);
};

/**
 * Answers 503 for an endpoint that is closing, since balancers and clients try
 * again after a 503 and not after a 404.
 */
const shuttingDown =
  (drain: Drain | undefined): http.RequestListener =>
  (request, response) => {
    const reply = textReply(503, `${SHUTTING_DOWN}\n`, NOT_RUN_HEADERS);
    const send = (): Promise<void> =>
      writeReply(request, response, reply, DEFAULT_TIMEOUT_MS);
    void (drain ? drain.refuse(send) : send());
  };

/** Tells each caller not to use its connection again. Of pipelined calls only the last may say so. */
function endKeepAlive(responses: readonly http.ServerResponse[]): void {
  const last = new Map(responses.map((it) => [it.req.socket, it]));
  for (const response of last.values())
    if (!response.headersSent) response.setHeader("Connection", "close");
}

function start(url: URL, options: HttpServerOptions): HttpServer {
  const routes: HttpServer["routes"] = new Map();
  const closing: HttpServer["routes"] = new Map();
  const server = createServer(url, options);
  const port = Number(url.port || (url.protocol === "http:" ? 80 : 443));
  const shared = startServer(server, url, port);
  const unavailable = shuttingDown(shared.drain);
  server.on("timeout", (socket: Socket) => void closeIfIdle(socket));
  const endpoints = new Set<WSEndpoint>();
  reportParseErrors(server, endpoints);
  const unrouted: http.RequestListener = (request, response) => {
    const open = routes.size > 0;
    const reason = `No endpoint is published at ${request.url?.split("?", 1)[0]}.`;
    if (open) reportRefused(endpoints, request, 404, reason);
    else reportRefused(endpoints, request, 503, SHUTTING_DOWN);
    (open ? notFound : unavailable)(request, response);
  };
  server.on("request", (request, response) => {
    const route =
      findRoute(routes, request) ?? findRoute(closing, request) ?? unrouted;
    route(request, response);
  });
  return { ...shared, tls: options.tls, routes, closing, endpoints };
}

export async function listenHttp(
  url: URL,
  endpoint: WSEndpoint,
  options: HttpServerOptions,
): Promise<PublishedEndpoint> {
  const shared = serverAt<HttpServer>(url) ?? start(url, options);
  const { routes } = shared;
  const basePath = routeOf(url.pathname);
  const { httpMethod } = endpoint;
  const path = httpMethod ? `${httpMethod} ${basePath}` : basePath;
  if (routes.has(path))
    throw invalidOption(`An endpoint is already published at ${url.href}.`);
  // Different TLS settings are refused, since ignoring them could drop a demand
  // for client certificates.
  if (options.tls && options.tls !== shared.tls)
    throw invalidOption(
      `${url.origin} is already served. Give the same tls object, or none.`,
    );

  const handle = nodeHandler(
    httpMethod
      ? {
          ...endpoint,
          handleHttp: (call, respond) =>
            endpoint.handleHttp(Object.assign(call, { basePath }), respond),
        }
      : endpoint,
  );
  // One endpoint may be published at several paths, and leaves each by itself.
  const listed = { ...endpoint };
  shared.endpoints?.add(listed);
  const inFlight = new InFlight();
  const responses = new Roster<http.ServerResponse>();
  routes.set(path, (request, response) => {
    const remove = responses.add(response);
    const leave = (): void => {
      remove();
      inFlight.leave();
    };
    inFlight.enter();
    handle(request, response).then(leave, leave);
  });
  return joinServer(shared, url, {
    timeoutMs: options.closeTimeoutMs,
    begin() {
      routes.delete(path);
      const refuse = shuttingDown(shared.drain);
      shared.closing.set(path, (request, response) => {
        reportRefused([endpoint], request, 503, SHUTTING_DOWN);
        refuse(request, response);
      });
      endKeepAlive(responses.list());
      return inFlight.drained();
    },
    end() {
      shared.closing.delete(path);
      shared.endpoints?.delete(listed);
      // A one-way call has had its reply, and its connection may serve another endpoint.
      for (const it of responses.list()) if (!it.writableFinished) it.destroy();
    },
  });
}
