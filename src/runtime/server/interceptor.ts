import { WebServiceError } from "../core/errors.js";
import type { Packet } from "../pipeline/packet.js";
import type { ExchangeResult } from "./exchange-result.js";

/**
 * Stands around a whole exchange on an endpoint, so it also sees a 401, a request
 * that did not parse and a result that could not be written. The request has its
 * transport headers, but no message yet. `next` resolves for failures too, and can
 * be called once. To refuse the request, throw in place of calling it.
 *
 * @example
 * const accessLog: EndpointInterceptor = async (request, next) => {
 *   const { operation, status, error } = await next(request);
 *   console.log(request.address, operation, status, error);
 * };
 * const endpoint = createShopPortEndpoint(shop, { interceptors: [accessLog] });
 */
export type EndpointInterceptor = (
  request: Packet,
  next: (request?: Packet) => Promise<ExchangeResult>,
) => unknown;

/** What the interceptors of an endpoint stand around. */
export interface InterceptedExchange {
  readonly request: Packet;
  /** Reads the request, calls the method and encodes the reply. */
  run(): Promise<ExchangeResult>;
  /** Answers with the fault for an error, in place of running. */
  refuse(error: unknown): Promise<ExchangeResult>;
  report(error: unknown): void;
}

/** Runs an exchange through the interceptors, of which the first is the outermost. */
export async function interceptExchange(
  interceptors: readonly EndpointInterceptor[],
  exchange: InterceptedExchange,
  index = 0,
): Promise<ExchangeResult> {
  const interceptor = interceptors[index];
  if (!interceptor) return exchange.run();
  const misuse = (problem: string): Error =>
    new WebServiceError("CALL_FAILED", `interceptors[${index}] ${problem}`);
  let inner: Promise<ExchangeResult> | undefined;
  let ended = false;
  try {
    await interceptor(exchange.request, async () => {
      if (inner || ended)
        throw misuse(
          "called next() twice or after it had returned, but a request can be read only once.",
        );
      return (inner = interceptExchange(interceptors, exchange, index + 1));
    });
    if (!inner)
      throw misuse(
        "did not call next(). To refuse a request, throw a SoapFault or requestError().",
      );
  } catch (error) {
    ended = true;
    if (!inner) return exchange.refuse(error);
    // The method has run, so a failure after it must not cost the caller its result.
    exchange.report(error);
  }
  return inner;
}
