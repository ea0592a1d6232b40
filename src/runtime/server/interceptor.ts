import { WebServiceError } from "../core/errors.js";
import type {
  EndpointInterceptor,
  ExchangeResult,
} from "../pipeline/interceptors.js";
import type { Packet } from "../pipeline/packet.js";

/** What the interceptors of an endpoint stand around. */
export interface InterceptedExchange {
  readonly request: Packet;
  /** How many of the first interceptors come from features, and not from the option. */
  readonly ofFeatures: number;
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
  const misuse = (problem: string): Error => {
    const own = index - exchange.ofFeatures;
    const name =
      own < 0 ? "A feature's endpointInterceptor" : `interceptors[${own}]`;
    return new WebServiceError("CALL_FAILED", `${name} ${problem}`);
  };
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
