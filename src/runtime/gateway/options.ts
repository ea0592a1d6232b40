import type { CallOptions } from "../client/call-options.js";
import type { LimitOptions } from "../core/limits.js";
import { anObject, is, isList } from "../core/options.js";
import type { Rules } from "../core/options.js";
import { parseUrl } from "../core/secrets.js";
import { endpointRules } from "../server/options.js";

/**
 * The options of `createGateway`.
 *
 * @example
 * createGateway(shop, { basePath: "/api/shop", allowedHosts: ["app.example.com"] });
 */
export interface GatewayOptions<Operation extends string = string> {
  /** The path that the gateway is mounted at, where requests still have it. Default: Express's mount path, or else `/`. */
  readonly basePath?: string | undefined;
  /** Serves only these operations. Default: all. */
  readonly operations?: readonly Operation[] | undefined;
  /** The names that the Host header may have besides those of loopback, with no port. `"*"` stands for any. */
  readonly allowedHosts?: readonly string[] | undefined;
  /** The origins, such as `http://localhost:5173`, whose pages may call the gateway besides its own. */
  readonly allowedOrigins?: readonly string[] | undefined;
  /** Gives the options of each call, such as SOAP headers for the caller's session. */
  readonly callOptions?:
    | ((request: {
        readonly operation: Operation;
        readonly headers: Headers;
      }) => CallOptions<object> | Promise<CallOptions<object>>)
    | undefined;
  /**
   * The document for `/openapi.json`. By default it is made from the client's
   * tables, which lack the documentation that `wsimport openapi` includes.
   */
  readonly openApi?: object | undefined;
  /** The text of `rapidoc-min.js` from the `rapidoc` package. Without it there is no `/docs`. */
  readonly docsScript?: string | undefined;
  /** Receives the errors whose details are kept from the caller. Default `console.error`. */
  readonly onError?:
    ((error: unknown, operation: string | undefined) => unknown) | undefined;
  /** Overrides an endpoint's bounds on requests. `maxXmlBytes`, `maxDepth` and `maxNodes` bound the JSON. */
  readonly limits?: LimitOptions | undefined;
  /** How many bytes of requests the gateway works on at once. Further callers wait, then get 503. Default 64 MiB. */
  readonly maxBytesInFlight?: number | undefined;
  /** The longest wait for a caller to send or take bytes. The client has its own for the service. Default 60,000. */
  readonly timeoutMs?: number | undefined;
  /** A slower sender is cut off once it is `timeoutMs` behind. Default 256. */
  readonly minBytesPerSecond?: number | undefined;
}

/** The name in a Host header, in the one spelling that URLs give it. */
export function hostnameOf(host: string): string | undefined {
  return /[/\\@?#\s]/.test(host)
    ? undefined
    : parseUrl(`http://${host}`)?.hostname;
}

const isHostname = (it: unknown): boolean =>
  it === "*" ||
  (typeof it === "string" && !/:\d*$|\*/.test(it) && !!hostnameOf(it));

const isOrigin = (it: unknown): boolean =>
  typeof it === "string" && /^[a-z][\w+.-]*:\/\/[^/\\@?#*\s]+\/?$/i.test(it);

export function gatewayRules(): Rules<GatewayOptions> {
  const { limits, maxBytesInFlight, timeoutMs, minBytesPerSecond } =
    endpointRules();
  return {
    basePath: [
      "a path that starts with /",
      (it) => typeof it === "string" && it.startsWith("/"),
    ],
    operations: [
      "an array of names",
      (it) => isList(it, (name) => typeof name === "string"),
    ],
    allowedHosts: [
      'an array of host names with no port, such as "api.example.com"',
      (it) => isList(it, isHostname),
    ],
    allowedOrigins: [
      'an array of origins, such as "http://localhost:5173"',
      (it) => isList(it, isOrigin),
    ],
    callOptions: is("function"),
    openApi: anObject,
    docsScript: is("string"),
    onError: is("function"),
    limits,
    maxBytesInFlight,
    timeoutMs,
    minBytesPerSecond,
  };
}
