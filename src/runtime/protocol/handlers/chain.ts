// Runs handlers in the order of JAX-WS 2.3, section 9.3.2.
import { messageOf } from "../../core/errors.js";
import { SoapFault } from "../../pipeline/message/fault.js";
import type { Header } from "../../pipeline/message/header.js";
import type { Message } from "../../pipeline/message/message.js";
import type { Feature } from "../../pipeline/feature.js";
import type { Packet } from "../../pipeline/packet.js";
import type { Next } from "../../pipeline/tube.js";
import { HandlerContext } from "./context.js";
import type { HandlerHost } from "./context.js";
import type { Handler } from "./handler.js";

/**
 * Turns a request into its own response. The headers that it arrived with are
 * its sender's, and must not go back.
 */
function turnRound(
  request: Packet,
  sent: ReadonlySet<Header>,
  host: HandlerHost,
): Packet {
  const { message, oneWay, status } = request;
  const answer = oneWay && !message?.isFault ? undefined : message;
  const added = answer?.headers.items.splice(0).filter((it) => !sent.has(it));
  for (const header of added ?? []) answer?.headers.add(header);
  if (answer) host.turnRound?.(answer, request);
  const response = request.createResponse(answer);
  response.status = status;
  return response;
}

const spell = (message: Message | undefined): string =>
  JSON.stringify(message?.payload());

async function runChain(
  chain: readonly Handler[],
  host: HandlerHost,
  request: Packet,
  next: Next,
): Promise<Packet> {
  const context = new HandlerContext(request, host);
  /**
   * How many handlers the request has reached, and how many of those let it
   * pass.
   */
  let reached = 0;
  let passed = 0;
  let thrown: SoapFault | undefined;

  async function forward(): Promise<Packet> {
    for (const handler of chain) {
      const sent = new Set(request.message?.headers);
      reached++;
      try {
        if ((await handler.handleMessage?.(context)) === false)
          return turnRound(request, sent, host);
      } catch (error) {
        if (request.oneWay || !(error instanceof SoapFault)) throw error;
        const fault = host.faultMessage((thrown = error), request);
        return request.createResponse(fault);
      }
      passed++;
    }
    return next(request);
  }

  try {
    const response = (context.packet = await forward());
    const original =
      thrown && host.side === "client" && spell(response.message);
    while (passed > 0 && response.message) {
      const { isFault } = response.message;
      if (request.oneWay && !isFault) break;
      const handler = chain[--passed]!;
      const method = isFault ? "handleFault" : "handleMessage";
      if ((await handler[method]?.(context)) === false) break;
    }
    // Unless a handler changed it, the caller gets the very fault that was thrown.
    if (original && original === spell(response.message)) throw thrown;
    return response;
  } finally {
    while (reached > 0) {
      try {
        await chain[--reached]!.close?.(context);
      } catch (error) {
        // The outcome of the call is settled, and must not be lost.
        request.warn({
          code: "HANDLER_CLOSE_FAILED",
          path: context.operation ?? "",
          message: `a handler's close() threw: ${messageOf(error)}`,
        });
      }
    }
  }
}

/** An outbound message passes the logical handlers in order, then the SOAP ones. */
export function handlersFeature(
  handlers: readonly Handler[] | undefined,
  host: HandlerHost,
): Feature {
  const name = "handlers";
  if (!handlers?.length) return { name };
  const chain = [
    ...handlers.filter((it) => it.kind === "logical"),
    ...handlers.filter((it) => it.kind !== "logical"),
  ];
  if (host.side === "server") chain.reverse();
  // One tube for both kinds: between two, a server would make any error a fault.
  const process = (request: Packet, next: Next): Promise<Packet> =>
    runChain(chain, host, request, next);
  const headersOnly = chain.every((it) => it.headersOnly);
  return { name, tubes: () => ({ soapHandlers: { process, headersOnly } }) };
}
