import type { OnInvalidValue } from "../binding/context.js";
import type { Warning } from "../core/errors.js";
import type { LimitOptions } from "../core/limits.js";
import type { Feature } from "../pipeline/feature.js";
import type { ConnectionOptions } from "../pipeline/transport.js";
import type { Tube } from "../pipeline/tube.js";
import type { HandlerOptions } from "../protocol/handlers/options.js";
import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import type { RawXmlHook } from "../protocol/soap/text-codec.js";
import type { XmlOptions } from "../protocol/xml-options.js";
import type { CommonOptions } from "./call-options.js";
import type { AnyInterceptor } from "./interceptor.js";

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
  /** Functions that wrap each whole call, the first outermost. */
  readonly interceptors?: readonly Intercept[] | undefined;
  /**
   * The most calls that are in flight at once. Others wait, first come first
   * served, which does not count against `timeoutMs`. Default: no bound.
   */
  readonly maxConcurrentCalls?: number | undefined;
  /**
   * Features such as `mtom()` or `retry()`. Each replaces the contract's
   * feature of the same name.
   */
  readonly features?: readonly Feature[] | undefined;
  /** Tubes that a request passes in this order, before those of any feature. */
  readonly tubes?: readonly Tube[] | undefined;
  /**
   * Receives each flaw that is tolerated in a reply. By default each distinct
   * warning is printed once.
   */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
  /**
   * Skips or corrects text in a reply that is not of its type and has no
   * certain meaning, such as `1,5`. By default such text fails the call.
   */
  readonly onInvalidValue?: OnInvalidValue | undefined;
  /** Checks facets and occurrence bounds, and makes each warning an error. */
  readonly validate?: boolean | undefined;
  /** Overrides the bounds on what is read from the server. */
  readonly limits?: LimitOptions | undefined;
  /** Chooses how requests are spelled: prefixes, CDATA, `xsi:type` and the declaration. */
  readonly xml?: XmlOptions | undefined;
  /** Sees a request's XML before it is sent, and may return other XML. */
  readonly onRawRequest?: RawXmlHook | undefined;
  /** Sees a reply's XML before it is parsed, and may return other XML. */
  readonly onRawReply?: RawXmlHook | undefined;
}
