import type { RequestCheck } from "../binding/unchecked.js";
import type { Auth } from "../pipeline/credentials.js";
import type { AttachmentsInit } from "../pipeline/message/attachments.js";
import type { PacketKey } from "../pipeline/packet.js";
import type { NoHeaders, SoapHeaders } from "../protocol/soap/soap-headers.js";

/** The options that a client takes for all its calls, and a call for itself. */
export interface CommonOptions<Headers> {
  /** The URL to call. Default: the port's address in the WSDL. */
  readonly endpoint?: string | URL | undefined;
  /** The longest wait without progress. Default 60,000; `Infinity` lifts it. */
  readonly timeoutMs?: number | undefined;
  /**
   * The HTTP credentials, which are sent only to the origin of the endpoint.
   */
  readonly auth?: Auth | undefined;
  /**
   * Sends what an outdated WSDL forbids, so that whatever was read can go back.
   * `true` lifts all the checks that an array can name.
   */
  readonly unchecked?: boolean | readonly RequestCheck[] | undefined;
  /** The SOAP headers to send. */
  readonly soapHeaders?: SoapHeaders<Headers> | undefined;
  /** Further HTTP headers to send. */
  readonly httpHeaders?:
    | Readonly<Record<string, string | undefined>>
    | Iterable<readonly [string, string]>
    | undefined;
  /** Values for handlers and tubes to read, as `[key, value]` pairs. */
  readonly properties?:
    readonly (readonly [PacketKey<unknown>, unknown])[] | undefined;
}

/**
 * The options of one call, which override those of its client.
 *
 * @example
 * await shop.placeOrder(order, { timeoutMs: 5_000, signal });
 */
export interface CallOptions<
  Headers = NoHeaders,
> extends CommonOptions<Headers> {
  /** Cancels the call, which then rejects with the code `ABORTED`. */
  readonly signal?: AbortSignal | undefined;
  /** Says that the call is safe to make twice, so `retry()` may repeat it. */
  readonly idempotent?: boolean | undefined;
  /** Parts to send beside the envelope, which the contract does not describe. */
  readonly attachments?: AttachmentsInit | undefined;
}
