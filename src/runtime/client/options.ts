import type { Warning } from "../core/errors.js";
import type { LimitOptions } from "../core/limits.js";
import type { Feature } from "../pipeline/feature.js";
import type { ConnectionOptions } from "../pipeline/transport.js";
import type { Tube } from "../pipeline/tube.js";
import type { HandlerOptions } from "../protocol/handlers/options.js";
import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import type { RawXmlHook } from "../protocol/soap/text-codec.js";
import type { CommonOptions } from "./call-options.js";
import type { AnyInterceptor } from "./interceptor.js";

/** How requests are spelled, for servers that do not treat XML as XML. */
export interface XmlOptions {
  /** Namespace → prefix. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** Its elements are written with no prefix. */
  readonly defaultNamespace?: string | undefined;
  /** Default `soap`. */
  readonly envelopePrefix?: string | undefined;
}

/**
 * The options of a client. `Headers` are those that its contract declares, and
 * `Intercept` is the type of its interceptors.
 *
 * @example
 * const shop = createShopPortClient({
 *   endpoint: "https://example.com/shop",
 *   auth: { username, password },
 *   timeoutMs: 10_000,
 *   features: [retry()],
 * });
 */
export interface ClientOptions<Headers = NoHeaders, Intercept = AnyInterceptor>
  extends CommonOptions<Headers>, ConnectionOptions, HandlerOptions {
  /** They stand around each whole call, the first outermost. */
  readonly interceptors?: readonly Intercept[] | undefined;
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
