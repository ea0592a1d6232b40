import type { Element } from "@xmldom/xmldom";
import { childElements, token } from "../../documents/dom.js";
import type { WSDLParserExtension } from "../extension.js";
import type { WSDLBoundMessage } from "../model.js";
import { HTTP_NS, httpLocation, httpMessage, httpVerb } from "./http-keys.js";
import type { HttpMessage } from "./http-keys.js";
import { MIME_NS } from "./mime-keys.js";
import { soapVersionOf } from "./soap-messages.js";

const MESSAGE_ELEMENTS = new Map<string | null, HttpMessage["by"][]>([
  [HTTP_NS, ["urlEncoded", "urlReplacement"]],
  [MIME_NS, ["mimeXml", "content", "multipartRelated"]],
]);

const isHttp = (element: Element, localName: string): boolean =>
  element.namespaceURI === HTTP_NS && element.localName === localName;

function readMessage(bound: WSDLBoundMessage, element: Element): boolean {
  const by = MESSAGE_ELEMENTS.get(element.namespaceURI)?.find(
    (name) => name === element.localName,
  );
  if (!by) return false;
  const part = bound.message.parts.find(
    ({ name }) => name === token(element, "part"),
  );
  const type = token(element, "type")?.split(";")[0]?.trim().toLowerCase();
  const earlier = bound.get(httpMessage);
  if (!earlier) bound.set(httpMessage, { by, part, type });
  // Several are alternatives, so the content may be of any type.
  else if (
    by === "content" &&
    earlier.by === by &&
    earlier.type !== type &&
    ![type, earlier.type].some(isXmlType)
  )
    bound.set(httpMessage, { ...earlier, type: undefined });
  return true;
}

export function isXmlType(type: string | undefined): boolean {
  return /^[\w.+-]+\/([\w.+-]+\+)?xml$/.test(type ?? "");
}

/** WSDL's HTTP GET and POST binding. It precedes the MIME extension, and takes those elements that are its own. */
export function httpExtension(): WSDLParserExtension {
  /** Whether the binding that is being read is ours. */
  let reading = false;
  const messageElements = (
    bound: WSDLBoundMessage,
    element: Element,
  ): boolean => reading && readMessage(bound, element);
  return {
    name: "http",
    bindingAttributes(_, element) {
      const children = childElements(element);
      reading =
        children.some((child) => isHttp(child, "binding")) &&
        !children.some(soapVersionOf);
    },
    bindingElements(binding, element, { report: warn }) {
      if (!reading || !isHttp(element, "binding")) return false;
      const verb = token(element, "verb")?.toUpperCase() ?? "";
      const usable = /^[A-Z-]+$/.test(verb) && verb !== "CONNECT";
      if (!usable)
        warn(
          "INVALID_ATTRIBUTE",
          `The binding ${binding.name.localName} has no usable verb; POST is assumed.`,
        );
      binding.set(httpVerb, usable ? verb : "POST");
      return true;
    },
    bindingOperationElements(operation, element) {
      if (!reading || !isHttp(element, "operation")) return false;
      operation.set(httpLocation, token(element, "location") ?? "");
      return true;
    },
    bindingOperationInputElements: messageElements,
    bindingOperationOutputElements: messageElements,
    portElements(port, element) {
      if (element.namespaceURI !== HTTP_NS) return false;
      port.address ??= token(element, "location");
      return true;
    },
  };
}
