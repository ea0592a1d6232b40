import { DataHandler } from "../core/data-handler.js";
import { invalidOption } from "../core/errors.js";
import { either, isList } from "../core/options.js";
import type { TransportFactory } from "../pipeline/transport.js";
import { httpClient, plainCallKey } from "../protocol/http/client.js";
import type { PlainCall } from "../protocol/http/client.js";
import {
  PlainMessage,
  untypedMessage,
  untypedValue,
} from "../protocol/http/plain-message.js";
import { encodePairs, encodeSegment } from "../protocol/http/url-text.js";
import type { Pairs } from "../protocol/http/url-text.js";
import type { XmlElement } from "../xml/element.js";
import type { XmlInput } from "../xml/input.js";
import { Channel } from "./channel.js";
import { clientOf } from "./client.js";
import type { PayloadForm } from "./form.js";
import { checkHttpClientOptions, httpCallRules } from "./http-options.js";
import type { HttpCallOptions, HttpClientOptions } from "./http-options.js";
import type { CallResult } from "./operation.js";
import type { FactoryOptions, WithFunctions } from "./option-functions.js";

/** The options of `createHttpDispatch`. */
export interface HttpDispatchOptions extends HttpClientOptions {
  /** Whether a reply is an XML document (the default), or content of any type. */
  readonly mode?: "payload" | "message" | undefined;
}

/** The options of one call through an `HttpDispatch`. */
export interface HttpDispatchCallOptions extends HttpCallOptions {
  /** The HTTP method. Default: POST with a body, GET without. */
  readonly method?: string | undefined;
  /**
   * The path below the endpoint, not yet escaped. An array lists segments,
   * which may hold slashes.
   */
  readonly path?: string | readonly string[] | undefined;
  /**
   * Parameters to add to the endpoint's query. An array repeats the parameter.
   */
  readonly query?:
    | Readonly<Record<string, string | readonly string[] | undefined>>
    | undefined;
}

/**
 * The arguments of `HttpDispatch.invoke`.
 *
 * @inline
 */
type Arguments = [
  body?: XmlInput | DataHandler | undefined,
  options?: HttpDispatchCallOptions,
];

/** A client for XML over HTTP, with no envelope. An empty reply is `undefined`. */
export interface HttpDispatch<Output> {
  /**
   * Sends a request and resolves to the reply's body. `invoke.withResponse`
   * also gives the status and headers.
   */
  readonly invoke: {
    (...args: Arguments): Promise<Output | undefined>;
    withResponse(...args: Arguments): Promise<CallResult<Output | undefined>>;
  };
}

/** The signature of `createHttpDispatch`, in which `mode` decides the types. */
export interface HttpDispatchFactory {
  (
    options: WithFunctions<HttpDispatchOptions & { readonly mode: "message" }>,
  ): HttpDispatch<DataHandler>;
  <Sent = object>(
    options?: FactoryOptions<
      HttpDispatchOptions & { readonly mode?: "payload" | undefined },
      unknown,
      Sent
    >,
  ): HttpDispatch<XmlElement>;
}

const isText = (it: unknown): boolean => typeof it === "string";
const isTexts = (it: unknown): boolean => isText(it) || isList(it, isText);
const isQuery = (it: unknown): boolean =>
  Object.prototype.toString.call(it) === "[object Object]" &&
  Object.values(it as object).every(
    (value) => value === undefined || isTexts(value),
  );

function relativeUrl({
  path = "",
  query = {},
}: HttpDispatchCallOptions): string {
  const segments = typeof path === "string" ? path.split("/") : path;
  if (typeof path !== "string" && path.includes(""))
    throw invalidOption("path cannot have an empty item.");
  const pairs = Object.entries(query).flatMap(([name, values = []]): Pairs =>
    [values].flat().map((value) => [name, value]),
  );
  return `${segments.map((it) => encodeSegment(it, "path")).join("/")}?${encodePairs(pairs)}`;
}

/** The form of a method that takes and gives a document, or content of any type. */
function documentForm(
  returns: "data" | "anyXml",
): PayloadForm<HttpDispatchCallOptions> {
  return {
    rules: httpCallRules({
      method: [
        "an HTTP method",
        (it) => isText(it) && /^(?!connect$)[a-z-]+$/i.test(it as string),
      ],
      path: ["a string or an array of strings", isTexts],
      query: ["an object of strings or arrays of strings", isQuery],
    }),
    prepare(body, options) {
      const method =
        options.method?.toUpperCase() ?? (body === undefined ? "GET" : "POST");
      if (body !== undefined && /^(GET|HEAD)$/.test(method))
        throw invalidOption(`A ${method} request cannot have a body.`);
      const relative = relativeUrl(options);
      const sends = body instanceof DataHandler ? "data" : "anyXml";
      const plain: PlainCall = {
        method,
        sends,
        returns,
        locate: () => relative,
      };
      return {
        message: untypedMessage(body === undefined ? "none" : sends, body),
        properties: [[plainCallKey, plain]],
        read: (message = new PlainMessage()) => untypedValue(returns, message),
      };
    },
  };
}

/** An HTTP Dispatch. `http` serves `http:` and `https:` unless a feature does. */
export function createHttpDispatchWith(
  http: TransportFactory,
  options: HttpDispatchOptions = {},
): HttpDispatch<never> {
  checkHttpClientOptions(options, { mode: either("payload", "message") });
  const form = documentForm(options.mode === "message" ? "data" : "anyXml");
  const channel = new Channel(http, { protocol: httpClient }, options);
  return clientOf(channel, ["invoke"], (name) =>
    name === "invoke" ? form : undefined,
  );
}
