import type { Element } from "@xmldom/xmldom";
import { token } from "../../documents/dom.js";
import type { WSDLParserExtension } from "../extension.js";
import type { WSDLBinding, WSDLBoundMessage } from "../model.js";
import type { WSDLMessage, WSDLObject } from "../model.js";
import { NameTable } from "../name-table.js";
import type { Warn } from "../name-table.js";
import { soapBinding, soapMessage, soapOperation } from "./soap-keys.js";
import type { SoapMessage } from "./soap-keys.js";
import { oneOf, readSoapMessage } from "./soap-messages.js";
import { soapVersionOf, withinMultipart } from "./soap-messages.js";

const HTTP_TRANSPORT = "http://schemas.xmlsoap.org/soap/http";
const STYLES = ["document", "rpc"] as const;

/** The SOAP 1.1 and 1.2 bindings of WSDL. */
export function soapExtension(): WSDLParserExtension {
  // A header may name any message, so elements are kept until all are known.
  const kept = new Map<WSDLObject, Element[]>();
  const keep = (object: WSDLObject, element: Element): boolean => {
    // A multipart holds some of ours, but is the MIME extension's to take.
    const own = withinMultipart(element).filter(soapVersionOf);
    kept.set(object, [...(kept.get(object) ?? []), ...own]);
    return own[0] === element;
  };
  return {
    name: "soap",
    bindingElements: keep,
    bindingOperationElements: keep,
    bindingOperationInputElements: keep,
    bindingOperationOutputElements: keep,
    bindingOperationFaultElements: keep,
    portElements(port, element) {
      if (!soapVersionOf(element)) return false;
      port.address ??= token(element, "location");
      return true;
    },
    finished(model, { report: warn }) {
      const messages = new NameTable<WSDLMessage>("message", warn);
      for (const message of model.messages) messages.add(message.name, message);
      const elementsOf = (object: WSDLObject): Element[] =>
        kept.get(object) ?? [];
      for (const binding of model.bindings) {
        readBinding(binding, elementsOf, messages, warn);
      }
    },
  };
}

function readBinding(
  binding: WSDLBinding,
  elementsOf: (object: WSDLObject) => Element[],
  messages: NameTable<WSDLMessage>,
  warn: Warn,
): void {
  const soapElement = (object: WSDLObject): Element | undefined =>
    elementsOf(object).find(soapVersionOf);
  const element = soapElement(binding);
  const evidence =
    element ??
    binding.operations
      .map(
        (operation) => soapElement(operation) ?? soapElement(operation.input),
      )
      .find(Boolean);
  if (!evidence) return;
  if (!element) {
    const message = `The binding ${binding.name.localName} has no <soap:binding>; SOAP over HTTP is assumed.`;
    warn("INCOMPLETE_DEFINITION", message, evidence);
  }
  binding.set(soapBinding, {
    version: soapVersionOf(evidence)!,
    transport: (element && token(element, "transport")) ?? HTTP_TRANSPORT,
  });
  const style =
    (element && oneOf(element, "style", STYLES, warn)) ?? "document";

  const read = (
    bound: WSDLBoundMessage,
    use: SoapMessage["use"],
  ): SoapMessage => {
    const defaults = { use, namespace: binding.portType.name.namespace };
    const scope = { messages, warn, defaults };
    const result = readSoapMessage(bound.message, elementsOf(bound), scope);
    bound.set(soapMessage, result);
    return result;
  };
  for (const operation of binding.operations) {
    const own = soapElement(operation);
    operation.set(soapOperation, {
      style: (own && oneOf(own, "style", STYLES, warn)) ?? style,
      action: (own && token(own, "soapAction")) ?? "",
    });
    const { use } = read(operation.input, "literal");
    if (operation.output) read(operation.output, use);
    for (const fault of operation.faults) read(fault, use);
  }
}
