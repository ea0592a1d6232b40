import type { OnInvalidValue } from "../binding/context.js";
import type { Warning } from "../core/errors.js";
import { clientLimits } from "../core/limits.js";
import type { LimitOptions, Limits } from "../core/limits.js";
import { aPositiveNumber, checkOptions, is } from "../core/options.js";
import type { OptionRules, Rules } from "../core/options.js";
import { parseUrl } from "../core/secrets.js";
import type { Feature } from "../pipeline/feature.js";
import type { EndpointInterceptor } from "../pipeline/interceptors.js";
import type { Packet } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import type { Tube } from "../pipeline/tube.js";
import type { HandlerOptions } from "../protocol/handlers/options.js";
import { sharedRules } from "../protocol/shared-options.js";
import type { XmlOptions } from "../protocol/xml-options.js";
import type { Authenticate } from "./authenticate.js";
import type { Context } from "./context.js";
import type { Rejection } from "./rejection.js";

/** One call of an implementation's method, as an `Invoker` sees it. */
export interface Invocation {
  /** The method's name. */
  readonly operation: string;
  /** The operation's decoded argument. */
  readonly input: unknown;
  /** The context that the method is given. */
  readonly context: Context<Record<string, unknown>, Record<string, unknown>>;
}

/** Stands around each method. What it returns is the result. */
export type Invoker = (
  invocation: Invocation,
  next: (invocation?: Invocation) => Promise<unknown>,
) => unknown;

/**
 * The options of an endpoint.
 *
 * @example
 * const endpoint = createShopPortEndpoint(shop, {
 *   features: [mtom()],
 *   onError: (error) => logger.error(error),
 * });
 */
export interface EndpointOptions extends HandlerOptions {
  /**
   * Features such as `mtom()` or `addressing()`. Each replaces the contract's
   * feature of the same name.
   */
  readonly features?: readonly Feature[] | undefined;
  /** Tubes that a response passes in this order, and a request in reverse. */
  readonly tubes?: readonly Tube[] | undefined;
  /**
   * Functions that wrap each whole exchange, the first outermost, and see every
   * way that it can end.
   */
  readonly interceptors?: readonly EndpointInterceptor[] | undefined;
  /** Wraps each call of an implementation's method, as a transaction would. */
  readonly invoker?: Invoker | undefined;
  /** Runs before a body is read. Giving no principal answers 401. */
  readonly authenticate?: Authenticate | undefined;
  /** The WWW-Authenticate header of a 401. Default: Basic. */
  readonly challenge?: string | undefined;
  /**
   * Receives the errors whose details are kept from the caller. Default
   * `console.error`.
   */
  readonly onError?: ((error: unknown, request: Packet) => unknown) | undefined;
  /**
   * Receives each request that is turned away, with the cause: one that is not
   * authenticated, does not parse or finds the endpoint full. By default nothing is told.
   *
   * @example
   * onRejected: ({ status, reason }) => console.warn(status, reason)
   */
  readonly onRejected?:
    ((rejection: Rejection, request: Packet) => unknown) | undefined;
  /** Chooses how replies are spelled: prefixes, CDATA, `xsi:type` and the declaration. */
  readonly xml?: XmlOptions | undefined;
  /**
   * Receives each flaw that is tolerated in a request. By default each distinct
   * warning is printed once.
   */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
  /**
   * Skips or corrects text in a request that is not of its type. By default
   * such text is a fault, and so is skipping a required value.
   */
  readonly onInvalidValue?: OnInvalidValue | undefined;
  /**
   * Reads the values and names of an unsigned request as a client reads those
   * of a reply, with warnings. A required value that is absent is still a fault.
   */
  readonly tolerant?: boolean | undefined;
  /** Checks facets and occurrence bounds, and makes each warning a fault. */
  readonly validate?: boolean | undefined;
  /** Overrides the bounds on what is read from callers. */
  readonly limits?: LimitOptions | undefined;
  /**
   * How many bytes of requests, after decompression, the endpoint works on at
   * once. Further callers wait, and get 503 after a quarter of `timeoutMs`.
   * Default 64 MiB; `Infinity` lifts it.
   */
  readonly maxBytesInFlight?: number | undefined;
  /** The longest wait for a caller to send or take bytes. Default 60,000. */
  readonly timeoutMs?: number | undefined;
  /** A slower sender is cut off once it is `timeoutMs` behind. Default 256. */
  readonly minBytesPerSecond?: number | undefined;
  /** Sends a one-way call's 202 only when its method has succeeded. */
  readonly awaitOneWay?: boolean | undefined;
  /**
   * The HTTP status of a SOAP 1.2 fault that blames the sender. Default 400, as
   * the standard says. .NET's clients can read such a fault only with 500.
   */
  readonly senderFaultStatus?: 400 | 500 | undefined;
  /** The address in the WSDL that it serves. Default: that of the request. */
  readonly publicUrl?: string | URL | undefined;
  /** Whether Forwarded and X-Forwarded-* headers count. Default `false`. */
  readonly trustProxy?:
    boolean | ((remoteAddress: string | undefined) => boolean) | undefined;
  /** `false` refuses a GET, and so hides the WSDL. */
  readonly metadata?: boolean | undefined;
}

export function serverLimits(): Limits {
  return {
    ...clientLimits,
    maxXmlBytes: 32 * 2 ** 20,
    maxNodes: 1_000_000,
    maxTreeNodes: 250_000,
    maxAttachmentBytes: 2 ** 31,
    maxBufferedBytes: 256 * 2 ** 20,
  };
}

export function endpointRules(): Rules<EndpointOptions> {
  return {
    ...sharedRules,
    invoker: is("function"),
    authenticate: is("function"),
    challenge: is("string"),
    onError: is("function"),
    onRejected: is("function"),
    timeoutMs: aPositiveNumber,
    maxBytesInFlight: aPositiveNumber,
    minBytesPerSecond: [
      "a number, 0 or more",
      (it) => typeof it === "number" && it >= 0,
    ],
    tolerant: is("boolean"),
    awaitOneWay: is("boolean"),
    senderFaultStatus: ["400 or 500", (it) => it === 400 || it === 500],
    publicUrl: ["an absolute URL", (it) => !!parseUrl(String(it))?.host],
    trustProxy: [
      "a boolean or a function",
      (it) => typeof it === "boolean" || typeof it === "function",
    ],
    metadata: is("boolean"),
  };
}

export function checkEndpointOptions(
  options: EndpointOptions,
  rules: OptionRules = endpointRules(),
): void {
  checkOptions(options, rules);
  if (options.challenge !== undefined)
    new TransportHeaders().append("WWW-Authenticate", options.challenge);
}
