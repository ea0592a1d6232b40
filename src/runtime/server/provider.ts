import { WebServiceError } from "../core/errors.js";
import { either } from "../core/options.js";
import type { Feature } from "../pipeline/feature.js";
import { createMessage } from "../pipeline/message/message.js";
import type { Message } from "../pipeline/message/message.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { requestError } from "../protocol/caller-faults.js";
import { soapServer } from "../protocol/soap/server.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { isXmlElement } from "../xml/tree.js";
import { assembleEndpoint } from "./assemble.js";
import type { Awaitable, Context } from "./context.js";
import { checkEndpointOptions, endpointRules } from "./options.js";
import type { EndpointOptions } from "./options.js";
import type { MethodForm } from "./service.js";

/** A SOAP service that takes every request as XML, with no contract. */
export interface Provider<Request, Reply = Request> {
  /** Gives the reply to a request. Giving nothing answers 202. */
  invoke(
    request: Request,
    context: Context,
  ): Awaitable<Reply | undefined | void>;
}

/** The options of `createProviderEndpoint`. */
export interface ProviderOptions extends EndpointOptions {
  /** The SOAP version that the endpoint speaks. Default `"1.1"`. */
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

/** The form of a method that takes and gives XML, or whole messages. */
function xmlForm({ soapVersion = "1.1", mode }: ProviderOptions): MethodForm {
  return {
    name: "invoke",
    responseHeaders: { bindings: new Map(), owner: "a provider" },
    faultKeepsHeaders: true,
    read(message, { unmarshaller }) {
      // Reading the whole body now keeps a cut or malformed one from the provider.
      const payload = message.payload();
      if (mode === "message") return message;
      if (payload.length > 1)
        throw requestError("The Body must not have several elements.");
      if (payload[0]) unmarshaller?.inline(payload[0]);
      return payload[0];
    },
    write(result, { responseAttachments }) {
      const message = toMessage(result, soapVersion, mode);
      for (const it of responseAttachments.known) message?.attachments.add(it);
      return message;
    },
  };
}

/** The endpoint of a provider. The codecs of `fallbacks` are tried after all others. */
export function createProviderEndpointWith(
  fallbacks: readonly Feature[],
  provider: unknown,
  options: ProviderOptions = {},
): WSEndpoint {
  checkEndpointOptions(options, {
    ...endpointRules(),
    soapVersion: either("1.1", "1.2"),
    mode: either("payload", "message"),
  });
  const protocol = soapServer(options.soapVersion ?? "1.1", fallbacks);
  const form = xmlForm(options);
  const definition = { protocol, formOf: () => form };
  return assembleEndpoint(() => definition, provider, options);
}
