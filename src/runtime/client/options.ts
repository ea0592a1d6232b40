import type { RawXmlHook } from "../protocol/soap/text-codec.js";
import type { Warning } from "../core/errors.js";
import type { HandlerOptions } from "../protocol/handlers/options.js";
import type { LimitOptions } from "../core/limits.js";
import type { AttachmentsInit } from "../pipeline/message/attachments.js";
import type { Auth } from "../pipeline/credentials.js";
import type { ConnectionOptions } from "../pipeline/transport.js";
import type { Feature } from "../pipeline/feature.js";
import type { PacketKey } from "../pipeline/packet.js";
import type { Tube } from "../pipeline/tube.js";
import type { XmlElement } from "../xml/element.js";

export type NoHeaders = Record<never, never>;

/** The headers that the contract declares, and under `$any` all others. */
export type SoapHeaders<Declared = NoHeaders> = Declared & {
  $any?: XmlElement[];
};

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

/** How requests are spelled, for servers that do not treat XML as XML. */
export interface XmlOptions {
  /** Namespace → prefix. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** Its elements are written with no prefix. */
  readonly defaultNamespace?: string | undefined;
  /** Default `soap`. */
  readonly envelopePrefix?: string | undefined;
}

export interface ClientOptions<Headers = NoHeaders>
  extends CommonOptions<Headers>, ConnectionOptions, HandlerOptions {
  readonly features?: readonly Feature[] | undefined;
  /** A request passes them in this order, before any feature's. */
  readonly tubes?: readonly Tube[] | undefined;
  /** Default: prints each distinct warning once. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
  /** Checks facets and occurrence bounds, and makes each warning an error. */
  readonly validate?: boolean | undefined;
  readonly limits?: LimitOptions | undefined;
  readonly xml?: XmlOptions | undefined;
  /** Sees a reply's XML before it is parsed, and may return other XML. */
  readonly onRawReply?: RawXmlHook | undefined;
}
