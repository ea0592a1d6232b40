// The types of what stands around a whole call. They are below the client and the server, so that a feature can offer them.
import type { Warning } from "../core/errors.js";
import type { Packet, PacketKey } from "./packet.js";
import type { TransportHeaders } from "./transport-headers.js";

/** How an exchange ended. Its reply is encoded, and has not been sent unless the caller had an early 202. */
export interface ExchangeResult {
  /** The reply's HTTP status. */
  readonly status: number;
  /** The reply's HTTP headers, to which an interceptor may add. */
  readonly headers: TransportHeaders;
  /** The method's name, if the request got far enough to tell. */
  readonly operation: string | undefined;
  /** What made the exchange fail, also where the caller is told only "Internal server error". */
  readonly error: unknown;
  /** What was tolerated in the request. */
  readonly warnings: readonly Warning[];
}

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

/**
 * A client's call, as a feature sees it. Its options have not been checked yet.
 *
 * @inline
 */
export interface FeatureCall {
  /** The name of the client's method. */
  readonly operation: string;
  /** The operation's argument. */
  readonly input: unknown;
  /** The options that the caller gave. `properties` reach the feature's tubes. */
  readonly options: {
    readonly properties?:
      readonly (readonly [PacketKey<unknown>, unknown])[] | undefined;
  };
}
