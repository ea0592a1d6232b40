import { inlineIncludes } from "../pipeline/attachments/unmarshaller.js";
import { WebServiceError } from "../core/errors.js";
import { hasAttachments } from "../pipeline/message/attachments.js";
import { createMessage } from "../pipeline/message/message.js";
import type { Message } from "../pipeline/message/message.js";
import {
  buildHeaders,
  checkHeaderKeys,
  readHeaders,
} from "../protocol/soap/soap-headers.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { either } from "../client/check-options.js";
import type { XmlElement } from "../xml/element.js";
import { isXmlElement } from "../xml/tree.js";
import { assembleEndpoint } from "./assemble.js";
import { CallContext, warnOfUnsent } from "./context.js";
import type { Awaitable, Context } from "./context.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import {
  addFaultHeaders,
  blameCaller,
  isOwnFault,
  refusal,
  undeclaredFaultMessage,
} from "../protocol/caller-faults.js";
import { toResolver } from "./instances.js";
import type { Implementation } from "./instances.js";
import { checkEndpointOptions, endpointRules } from "./options.js";
import type { EndpointOptions } from "./options.js";
import { invokeMethod } from "./service.js";
import type { ServiceFactory } from "./service.js";

/** Takes every request, untyped. Giving nothing answers 202. */
export interface Provider<Request, Reply = Request> {
  invoke(
    request: Request,
    context: Context,
  ): Awaitable<Reply | undefined | void>;
}

export interface ProviderOptions extends EndpointOptions {
  /** Default `"1.1"`. */
  readonly soapVersion?: SoapVersion | undefined;
  /** Whether it takes and gives the Body's element (the default), or the message. */
  readonly mode?: "payload" | "message" | undefined;
}

function wrongResult(expected: string): Error {
  return new WebServiceError(
    "INVALID_VALUE",
    `The provider must give ${expected}, or nothing.`,
  );
}

function toMessage(
  result: unknown,
  version: SoapVersion,
  mode: ProviderOptions["mode"],
): Message | undefined {
  if (result === undefined) return undefined;
  if (mode === "message") {
    if ((result as Message | null)?.soapVersion === version)
      return result as Message;
    throw wrongResult(`a SOAP ${version} Message`);
  }
  const elements = [result].flat();
  if (elements.every(isXmlElement)) return createMessage(version, elements);
  throw wrongResult("XmlElements");
}

function providerService(
  provider: unknown,
  { soapVersion = "1.1", mode, invoker }: ProviderOptions,
): ServiceFactory {
  const resolver = toResolver(provider);
  return (options) => ({
    soapVersion,
    async invoke(request) {
      const { message } = request;
      if (!message) throw refusal(undefined, "The request has no message.");
      // Reading it all now keeps a cut or malformed body from the provider.
      const payload = message.payload();
      if (mode !== "message" && payload.length > 1)
        throw refusal(undefined, "The Body must not have several elements.");
      if (mode !== "message" && hasAttachments(message.attachments))
        await inlineIncludes(
          payload,
          message.attachments,
          options.limits,
        ).catch((error: unknown) => Promise.reject(blameCaller(error)));
      const input = mode === "message" ? message : payload[0];
      const response = request.createResponse();
      const soapHeaders = readHeaders(new Map(), message.headers, {
        ...options,
        side: "server",
        onWarning() {},
      });
      const context = new CallContext("invoke", request, response, soapHeaders);
      try {
        const invocation = { operation: "invoke", input, context };
        const result = await invokeMethod(
          resolver,
          invoker,
          request,
          invocation,
        );
        response.message = toMessage(result, soapVersion, mode);
        if (!response.message) warnOfUnsent(context, request, "an empty reply");
        for (const it of context.responseAttachments.known)
          response.message?.attachments.add(it);
      } catch (error) {
        if (!isOwnFault(error)) throw error;
        warnOfUnsent(context, request, "a fault");
        const fault = undeclaredFaultMessage(soapVersion, error);
        response.message = addFaultHeaders(fault, error);
      }
      const values = context.responseSoapHeaders;
      checkHeaderKeys(values, [], "a provider");
      for (const header of buildHeaders(new Map(), [values], options))
        response.message?.headers.add(header);
      return response;
    },
    dispose: () => resolver.dispose?.(),
  });
}

/** An endpoint that needs no WSDL. */
export function createProviderEndpoint(
  provider: Implementation<Provider<Message>>,
  options: ProviderOptions & { readonly mode: "message" },
): WSEndpoint;
export function createProviderEndpoint(
  provider: Implementation<
    Provider<XmlElement | undefined, XmlElement | XmlElement[]>
  >,
  options?: ProviderOptions & { readonly mode?: "payload" | undefined },
): WSEndpoint;
export function createProviderEndpoint(
  provider: unknown,
  options: ProviderOptions = {},
): WSEndpoint {
  const rules = {
    ...endpointRules(),
    soapVersion: either("1.1", "1.2"),
    mode: either("payload", "message"),
  };
  checkEndpointOptions(options, rules);
  return assembleEndpoint(providerService(provider, options), options);
}
