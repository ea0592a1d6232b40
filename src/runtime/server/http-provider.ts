import { either } from "../client/check-options.js";
import { DataHandler } from "../core/data-handler.js";
import { WebServiceError } from "../core/errors.js";
import {
  NOMINAL_VERSION,
  untypedMessage,
  untypedValue,
} from "../protocol/http/plain-message.js";
import { decodePairs, decodeUrlText } from "../protocol/http/url-text.js";
import type { XmlElement } from "../xml/element.js";
import type { XmlInput } from "../xml/input.js";
import { assembleEndpoint } from "./assemble.js";
import { CallContext, warnOfUnsent } from "./context.js";
import type { Awaitable, Context } from "./context.js";
import type { RequestLine, WSEndpoint } from "../transport/endpoint.js";
import {
  isOwnFault,
  readingRequest,
  refusal,
  undeclaredFaultMessage,
} from "../protocol/caller-faults.js";
import { toResolver } from "./instances.js";
import type { Implementation } from "./instances.js";
import { invokeMethod, requestLineKey } from "./service.js";
import type { ServiceFactory } from "./service.js";
import {
  checkHttpEndpointOptions,
  plainCodec,
  readContent,
} from "../protocol/http/server.js";
import type { HttpEndpointOptions } from "../protocol/http/server.js";

export interface HttpContext extends Omit<
  Context,
  "action" | "soapHeaders" | "responseSoapHeaders"
> {
  readonly method: string;
  /** Below the endpoint's own, still escaped: `""`, or it starts with a slash. */
  readonly path: string;
  /** Those of `path`, as text. One may be `..`, or hold a slash. */
  readonly segments: readonly string[];
  readonly query: URLSearchParams;
  /** The response's. Default 200, or 204 with no body. */
  status: number | undefined;
}

/** Takes every request of any method. One with no body is `undefined`. */
export interface HttpProvider<Request> {
  invoke(
    request: Request | undefined,
    context: HttpContext,
  ): Awaitable<XmlInput | DataHandler | undefined | void>;
}

export interface HttpProviderOptions extends HttpEndpointOptions {
  /** Whether a request is an XML document (the default), or content of any type. */
  readonly mode?: "payload" | "message" | undefined;
}

function httpContext(
  base: Context,
  { method, path, query }: RequestLine,
): HttpContext {
  return Object.assign(base, {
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

function providerService(
  provider: unknown,
  { mode, invoker, basePath }: HttpProviderOptions,
): ServiceFactory {
  const resolver = toResolver(provider);
  const expected = mode === "message" ? "data" : "anyXml";
  return ({ limits }) => ({
    soapVersion: NOMINAL_VERSION,
    plainHttp: {
      method: "*",
      basePath,
      serves: () => true,
      codec: plainCodec((content, request) =>
        readContent(content, expected, request, limits),
      ),
    },
    async invoke(request) {
      const { message } = request;
      if (!message) throw refusal(undefined, "The request has no message.");
      const input = untypedValue(expected, message);
      const response = request.createResponse();
      const base = new CallContext("invoke", request, response, {});
      const context = readingRequest(() =>
        httpContext(base, request.get(requestLineKey)!),
      );
      try {
        const invocation = { operation: "invoke", input, context: base };
        const result = await invokeMethod(
          resolver,
          invoker,
          request,
          invocation,
        );
        const kind = result instanceof DataHandler ? "data" : "anyXml";
        if (result !== undefined)
          response.message = untypedMessage(kind, result);
      } catch (error) {
        if (!isOwnFault(error)) throw error;
        response.message = undeclaredFaultMessage(NOMINAL_VERSION, error);
      }
      warnOfUnsent(base, request, "plain HTTP");
      checkStatus(context.status, !!response.message);
      response.status = context.status ?? (response.message ? undefined : 204);
      return response;
    },
    dispose: () => resolver.dispose?.(),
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
  return assembleEndpoint(providerService(provider, options), options);
}
