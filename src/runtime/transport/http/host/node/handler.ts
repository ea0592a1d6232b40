import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import { setImmediate as nextTurn } from "node:timers/promises";
import { invalidOption } from "../../../../core/errors.js";
import { useNodeUtf8 } from "../../../../core/node/utf8.js";
import type { WSEndpoint } from "../../../endpoint.js";
import { isAboutToArrive, NodeCall } from "./incoming.js";
import { writeReply } from "./outgoing.js";
import { isClosed, wasReset } from "./state.js";

/** A request listener for `node:http` or `node:http2`. */
export type NodeHandler = (
  request: IncomingMessage | Http2ServerRequest,
  response: ServerResponse | Http2ServerResponse,
) => Promise<void>;

export function checkEndpoint(endpoint: WSEndpoint): void {
  if (typeof endpoint?.handleHttp !== "function")
    throw invalidOption("Expected an endpoint, as create<Port>Endpoint gives.");
}

function callerSignal(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  const check = (): void => {
    if (!response.writableEnded || wasReset(response.req)) controller.abort();
  };
  if (isClosed(response)) check();
  else response.once("close", check);
  return controller.signal;
}

let turn: Promise<void> | undefined;

/**
 * Resolves after this turn of the event loop. Calls that share the promise take
 * each step together, which suits the processor's caches.
 */
function afterThisTurn(): Promise<void> {
  return (turn ??= nextTurn().then(() => (turn = undefined)));
}

/**
 * A listener for `node:http` or `node:http2`, and so a handler for Express and
 * its like.
 *
 * @example
 * app.use("/shop", nodeHandler(createShopPortEndpoint(shop)));
 */
export function nodeHandler(endpoint: WSEndpoint): NodeHandler {
  checkEndpoint(endpoint);
  useNodeUtf8();
  return (incoming, outgoing) => {
    const request = incoming as IncomingMessage;
    const response = outgoing as ServerResponse;
    let signal: AbortSignal | undefined;
    const handle = (): Promise<void> =>
      endpoint.handleHttp(
        new NodeCall(request, () => (signal ??= callerSignal(response))),
        (reply, timeoutMs) => writeReply(request, response, reply, timeoutMs),
      );
    return isAboutToArrive(request) ? afterThisTurn().then(handle) : handle();
  };
}
