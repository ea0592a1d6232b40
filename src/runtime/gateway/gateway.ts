import type { CallOptions } from "../client/call-options.js";
import { tablesOf } from "./tables.js";
import { invalidOption } from "../core/errors.js";
import { InFlight } from "../core/in-flight.js";
import { resolveLimits } from "../core/limits.js";
import { checkOptions } from "../core/options.js";
import { DEFAULT_TIMEOUT_MS } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import { shuttingDownError } from "../protocol/caller-faults.js";
import { toWebHeaders } from "../protocol/http-error.js";
import { Budget, DEFAULT_BYTES_IN_FLIGHT, Share } from "../server/budget.js";
import { serverLimits } from "../server/options.js";
import type {
  HttpCall,
  TransportReply,
  WSEndpoint,
} from "../transport/endpoint.js";
import { fetchHandler } from "../transport/http/host/fetch.js";
import { failureReply } from "./failures.js";
import { callerGuard } from "./guard.js";
import { JsonOperations } from "./operations.js";
import { gatewayRules } from "./options.js";
import type { GatewayOptions } from "./options.js";
import { readRequest, refusalOf } from "./read-request.js";
import { ErrorReply } from "./replies.js";
import { router } from "./routes.js";

/** A fetch handler. It is an endpoint too, so `nodeHandler` and `publish` take it. */
export interface Gateway extends WSEndpoint {
  /** Answers a web `Request`. */
  (request: Request): Promise<Response>;
}

/**
 * Serves a generated client's operations as `POST /<operation>`, with JSON in and out, and
 * describes them at `/openapi.json`. Whoever reaches it calls with the client's credentials.
 *
 * @example
 * const gateway = createGateway(createShopPortClient({ auth }), { basePath: "/api" });
 * app.all("/api/*", (c) => gateway(c.req.raw));
 */
export function createGateway<Client extends object>(
  client: Client,
  given: GatewayOptions<keyof Client & string> = {},
): Gateway {
  const options = given as unknown as GatewayOptions;
  const tables = tablesOf(client);
  if (!tables) throw invalidOption("createGateway takes a generated client.");
  checkOptions(options, gatewayRules());
  const { timeoutMs = DEFAULT_TIMEOUT_MS, minBytesPerSecond = 256 } = options;
  const { maxBytesInFlight = DEFAULT_BYTES_IN_FLIGHT } = options;
  const limits = resolveLimits(serverLimits(), options.limits);
  const rules = { limits, timeoutMs, minBytesPerSecond };
  const report = reporter(options);
  const budget = new Budget(maxBytesInFlight, timeoutMs);
  const operations = new JsonOperations(client, tables, limits, report);
  const [admit, route] = [callerGuard(options), router(tables, options)];
  const inFlight = new InFlight();
  let disposed = false;

  async function invoke(
    operation: string,
    call: HttpCall,
    signal: AbortSignal | undefined,
    share: Share,
  ): Promise<TransportReply> {
    if (disposed) throw refusalOf(shuttingDownError(), rules);
    const json = await readRequest(call, rules, share);
    const input = operations.read(operation, json);
    const own: CallOptions | undefined = await options.callOptions?.({
      operation,
      headers: toWebHeaders(call.headers.entries),
    });
    return operations.call(operation, input, { signal, ...own });
  }

  const handleHttp: WSEndpoint["handleHttp"] = async (call, respond) => {
    const signal = call.signal?.();
    const share = new Share(budget, { signal });
    let origin: string | undefined;
    let operation: string | undefined;
    let reply: TransportReply;
    inFlight.enter();
    try {
      origin = admit(call);
      const found =
        origin && call.method === "OPTIONS" ? preflight(call) : route(call);
      reply =
        typeof found === "string"
          ? await invoke((operation = found), call, signal, share)
          : found;
    } catch (error) {
      const isForCaller = error instanceof ErrorReply;
      if (!isForCaller && !signal?.aborted) report(error, operation);
      ({ reply } = isForCaller ? error : failureReply(error));
    }
    reply.headers.set("X-Content-Type-Options", "nosniff");
    reply.headers.set("Cache-Control", "no-store");
    if (origin) reply.headers.set("Access-Control-Allow-Origin", origin);
    try {
      await respond(reply, timeoutMs);
    } catch (error) {
      report(error, operation);
    } finally {
      share.release();
      inFlight.leave();
    }
  };

  const fetch = fetchHandler(handleHttp);
  const endpoint: WSEndpoint = {
    httpMethod: "*",
    settings: { ...rules, soapVersion: "1.1" },
    fetch,
    handleHttp,
    handle: () =>
      Promise.reject(invalidOption("A gateway is served only over HTTP.")),
    dispose() {
      disposed = true;
      return inFlight.drained();
    },
  };
  return Object.assign((request: Request) => fetch(request), endpoint);
}

/** Answers a browser that asks whether a page of an allowed origin may call. */
function preflight({ headers }: HttpCall): TransportReply {
  const asked = headers.get("access-control-request-headers") ?? "content-type";
  return {
    status: 204,
    headers: new TransportHeaders([
      ["Access-Control-Allow-Methods", "GET, POST"],
      ["Access-Control-Allow-Headers", asked],
      ["Access-Control-Max-Age", "600"],
    ]),
    content: undefined,
  };
}

/** A hook that throws or rejects must not cost the caller its reply. */
function reporter({
  onError = (error) => console.error(error),
}: GatewayOptions): (error: unknown, operation: string | undefined) => void {
  return (error, operation) =>
    void new Promise((resolve) => resolve(onError(error, operation))).catch(
      () => {},
    );
}
