// One listening socket for all the endpoints that are published at its address.
import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { messageOf, WebServiceError } from "../../../../core/errors.js";
import { MAX_DELAY_MS } from "../../../../pipeline/watchdog.js";
import { Drain } from "./drain.js";
import type { Deadline } from "./drain.js";

/** An endpoint that `publish` is serving. */
export interface PublishedEndpoint {
  /**
   * The endpoint's URL. If port 0 was asked for, it has the port that the
   * system chose.
   */
  readonly url: string;
  /** Refuses new calls and waits for those in flight, for at most `closeTimeoutMs`. The endpoint stays usable. */
  close(): Promise<void>;
}

/** A listening server that all endpoints at its host and port share. */
export interface SharedServer {
  readonly server: Server;
  readonly listening: Promise<unknown>;
  /** How many endpoints are published here, or still closing. */
  users: number;
  closeConnections(): void;
  /** Absent where an older copy of the runtime started the server. */
  readonly drain?: Drain;
}

/** How an endpoint leaves its server. */
export interface Withdrawal {
  /** Refuses new calls, and resolves when those in flight have ended. */
  begin(): Promise<void>;
  /** Cuts the connections of the calls that are still in flight, if any. */
  end(): void;
  readonly timeoutMs: number | undefined;
}

/**
 * The shared servers, by scheme, host and port. The map is global, since each
 * generated folder may have its own runtime.
 */
function sharedServers(): Map<string, SharedServer> {
  const holder = globalThis as Record<
    symbol,
    Map<string, SharedServer> | undefined
  >;
  return (holder[Symbol.for("wsimport.servers.1")] ??= new Map());
}

const originOf = ({ protocol, host }: URL): string => `${protocol}//${host}`;

/** The key under which a server looks up the endpoint at a path. */
export const routeOf = (path: string): string =>
  path.endsWith("/") ? path.slice(0, -1) : path;

/**
 * Finds the shared server at a URL's origin. All servers of one scheme are of
 * the same kind.
 */
export function serverAt<Kind extends SharedServer>(
  url: URL,
): Kind | undefined {
  return sharedServers().get(originOf(url)) as Kind | undefined;
}

/** Starts a server listening, in the form that several endpoints can share. */
export function startServer(
  server: Server,
  { hostname }: URL,
  port: number,
): Required<SharedServer> {
  // A burst of callers overflows Node's default backlog of 511.
  server.listen({
    port,
    host: hostname.replace(/^\[|\]$/g, ""),
    backlog: 4096,
  });
  const listening = once(server, "listening");
  // A connection that could not be accepted must not end the process.
  server.on("error", () => {});
  const drain = new Drain(server);
  const closeConnections = (): void => drain.closeConnections();
  return { server, listening, users: 0, closeConnections, drain };
}

async function withDeadline(
  timeoutMs: number,
  work: (deadline: Deadline) => Promise<void>,
): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = {
    passed: false,
    reached: new Promise<void>((resolve) => {
      if (timeoutMs > MAX_DELAY_MS) return;
      timer = setTimeout(() => {
        deadline.passed = true;
        resolve();
      }, timeoutMs);
    }),
  };
  await work(deadline).finally(() => clearTimeout(timer));
}

/**
 * Adds an endpoint to a shared server, waits until the server listens, and puts
 * its port in `url`.
 */
export async function joinServer(
  shared: SharedServer,
  url: URL,
  withdrawal: Withdrawal,
): Promise<PublishedEndpoint> {
  const servers = sharedServers();
  const { server } = shared;
  shared.users++;
  if (url.port !== "0") servers.set(originOf(url), shared);
  try {
    await shared.listening;
  } catch (cause) {
    servers.delete(originOf(url));
    const message = `Cannot listen at ${originOf(url)}: ${messageOf(cause)}.`;
    throw new WebServiceError("CONNECTION_FAILED", message, { cause });
  }
  url.port = String((server.address() as AddressInfo).port);
  servers.set(originOf(url), shared);

  async function close(deadline: Deadline): Promise<void> {
    await Promise.race([withdrawal.begin(), deadline.reached]);
    withdrawal.end();
    if (--shared.users > 0) return;
    await shared.drain?.emptyBacklog(deadline);
    // Another endpoint may have been published here meanwhile.
    if (shared.users > 0 || !server.listening) return;
    servers.delete(originOf(url));
    const closed = new Promise((resolve) => server.once("close", resolve));
    await shared.drain?.stop(deadline);
    // This also ends the timer with which an HTTP server checks its connections.
    server.close();
    shared.closeConnections();
    await closed;
  }
  const { timeoutMs = Infinity } = withdrawal;
  let closing: Promise<void> | undefined;
  return {
    url: url.href,
    close: () => (closing ??= withDeadline(timeoutMs, close)),
  };
}
