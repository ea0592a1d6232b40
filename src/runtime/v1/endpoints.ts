// SOAP endpoints as users get them. They answer in MTOM when asked in it, which is a feature and so is joined to the server here.
import { mtomOnRequest } from "../features/mtom/mtom.js";
import type { Message } from "../pipeline/message/message.js";
import type { Implementation } from "../server/instances.js";
import type { EndpointOptions } from "../server/options.js";
import { createProviderEndpointWith } from "../server/provider.js";
import type { Provider, ProviderOptions } from "../server/provider.js";
import { createEndpointWith } from "../server/soap-port.js";
import type { EndpointDescriptor } from "../server/soap-port.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import type { XmlElement } from "../xml/element.js";

/** An endpoint that serves a SOAP port with a typed implementation. */
export function createEndpoint<T extends object>(
  port: EndpointDescriptor,
  implementation: Implementation<T>,
  options?: EndpointOptions,
): WSEndpoint {
  return createEndpointWith([mtomOnRequest()], port, implementation, options);
}

/**
 * An endpoint that needs no WSDL: one method takes every request as XML.
 *
 * @example
 * const echo = createProviderEndpoint({ invoke: (element) => element });
 * await publish("http://127.0.0.1:8080/echo", echo);
 */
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
  options?: ProviderOptions,
): WSEndpoint {
  return createProviderEndpointWith([mtomOnRequest()], provider, options);
}
