import type { Auth } from "../pipeline/credentials.js";
import type { AttachmentsInit } from "../pipeline/message/attachments.js";
import type { PacketKey } from "../pipeline/packet.js";
import type { NoHeaders, SoapHeaders } from "../protocol/soap/soap-headers.js";

/** What a client sets for all its calls, and a call for itself. */
export interface CommonOptions<Headers> {
  /** Default: the port's address in the WSDL. */
  readonly endpoint?: string | URL | undefined;
  /** The longest wait without progress. Default 60,000; `Infinity` lifts it. */
  readonly timeoutMs?: number | undefined;
  /** Sent only to the origin of the endpoint. */
  readonly auth?: Auth | undefined;
  readonly soapHeaders?: SoapHeaders<Headers> | undefined;
  readonly httpHeaders?:
    | Readonly<Record<string, string | undefined>>
    | Iterable<readonly [string, string]>
    | undefined;
  /** For handlers and tubes to read, as `[key, value]` pairs. */
  readonly properties?:
    readonly (readonly [PacketKey<unknown>, unknown])[] | undefined;
}

export interface CallOptions<
  Headers = NoHeaders,
> extends CommonOptions<Headers> {
  readonly signal?: AbortSignal | undefined;
  /** Doing this call twice is like doing it once, so `retry()` may repeat it. */
  readonly idempotent?: boolean | undefined;
  /** Parts to send beside the envelope, which the contract does not describe. */
  readonly attachments?: AttachmentsInit | undefined;
}
