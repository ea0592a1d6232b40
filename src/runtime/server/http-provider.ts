import { DataHandler } from "../core/data-handler.js";
import { WebServiceError } from "../core/errors.js";
import { either } from "../core/options.js";
import type { Packet } from "../pipeline/packet.js";
import { readingRequest } from "../protocol/caller-faults.js";
import {
  untypedMessage,
  untypedValue,
} from "../protocol/http/plain-message.js";
import { requestLineKey } from "../protocol/http/request-line.js";
import { httpServer, readContent } from "../protocol/http/server.js";
import { decodePairs, decodeUrlText } from "../protocol/http/url-text.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import type { XmlElement } from "../xml/element.js";
import type { XmlInput } from "../xml/input.js";
import { assembleEndpoint } from "./assemble.js";
import type { Awaitable, Context } from "./context.js";
import { checkHttpEndpointOptions } from "./http-options.js";
import type { HttpEndpointOptions } from "./http-options.js";
import type { Implementation } from "./instances.js";
import type { MethodForm, ServiceFactory } from "./service.js";

/** What an `HttpProvider` knows of one request, and adds to its response. */
export interface HttpContext extends Omit<
  Context,
  "action" | "soapHeaders" | "responseSoapHeaders"
> {
  /** The HTTP method. */
  readonly method: string;
  /**
   * The path below the endpoint's own, still escaped. It is `""`, or starts
   * with a slash.
   */
  readonly path: string;
  /** The segments of `path`, unescaped. One may be `..`, or hold a slash. */
  readonly segments: readonly string[];
  /** The parameters of the URL's query. */
  readonly query: URLSearchParams;
  /** The response's status. Default 200, or 204 with no body. */
  status: number | undefined;
}

/** A plain HTTP service that takes every request, whatever its method. */
export interface HttpProvider<Request> {
  /**
   * Gives the response's body. `request` is `undefined` if the request had no
   * body.
   */
  invoke(
    request: Request | undefined,
    context: HttpContext,
  ): Awaitable<XmlInput | DataHandler | undefined | void>;
}

/** The options of `createHttpProviderEndpoint`. */
export interface HttpProviderOptions extends HttpEndpointOptions {
  /** Whether a request is an XML document (the default), or content of any type. */
  readonly mode?: "payload" | "message" | undefined;
}

function addRequestLine(context: Context, request: Packet): void {
  const { method, path, query } = request.get(requestLineKey)!;
  Object.assign(context, {
    method,
    path,
    segments: path.split("/").filter(Boolean).map(decodeUrlText),
    query: new URLSearchParams(decodePairs(query) as [string, string][]),
    status: undefined,
  });
}

function checkStatus(status: number | undefined, hasBody: boolean): void {
  if (status === undefined) return;
  const fits = Number.isInteger(status) && status >= 200 && status <= 599;
  if (fits && !(hasBody && [204, 205, 304].includes(status))) return;
  throw new WebServiceError(
    "INVALID_VALUE",
    `The provider's status, ${status}, is not one that its response can have.`,
  );
}

/** The form of a method that takes and gives a document, or content of any type. */
function documentForm(expected: "data" | "anyXml"): MethodForm {
  return {
    name: "invoke",
    faultKeepsHeaders: true,
    read: (message) => untypedValue(expected, message),
    extendContext: (context, request) =>
      readingRequest(() => addRequestLine(context, request)),
    write: (result) =>
      result === undefined
        ? undefined
        : untypedMessage(
            result instanceof DataHandler ? "data" : "anyXml",
            result,
          ),
    finish(context, response) {
      const { status } = context as Partial<Pick<HttpContext, "status">>;
      checkStatus(status, !!response.message);
      response.status = status ?? (response.message ? undefined : 204);
    },
  };
}

function httpProvider({ mode, basePath }: HttpProviderOptions): ServiceFactory {
  const expected = mode === "message" ? "data" : "anyXml";
  const form = documentForm(expected);
  return ({ limits }) => ({
    protocol: httpServer(
      { method: "*", basePath, serves: () => true },
      (content, request) => readContent(content, expected, request, limits),
    ),
    formOf: () => form,
  });
}

/** An endpoint for XML over HTTP, with no envelope and no WSDL. */
export function createHttpProviderEndpoint(
  provider: Implementation<HttpProvider<DataHandler>>,
  options: HttpProviderOptions & { readonly mode: "message" },
): WSEndpoint;
export function createHttpProviderEndpoint(
  provider: Implementation<HttpProvider<XmlElement>>,
  options?: HttpProviderOptions & { readonly mode?: "payload" | undefined },
): WSEndpoint;
export function createHttpProviderEndpoint(
  provider: unknown,
  options: HttpProviderOptions = {},
): WSEndpoint {
  checkHttpEndpointOptions(options, { mode: either("payload", "message") });
  return assembleEndpoint(httpProvider(options), provider, options);
}
