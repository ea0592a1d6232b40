import type { Element } from "@xmldom/xmldom";
import { attributeNode, token } from "../../documents/dom.js";
import type { WSDLParserExtension } from "../extension.js";
import type { WSDLBoundMessage, WSDLMessage, WSDLPart } from "../model.js";
import type { Warn } from "../name-table.js";
import { MIME_NS, mimeParts } from "./mime-keys.js";
import type { MimePart } from "./mime-keys.js";
import { soapMessage } from "./soap-keys.js";
import { partNamed, withinMultipart } from "./soap-messages.js";

function readParts(
  message: WSDLMessage,
  elements: readonly Element[],
  warn: Warn,
): MimePart[] {
  const types = new Map<WSDLPart, string[]>();
  for (const element of elements) {
    const isXml = element.localName === "mimeXml";
    if (!isXml && element.localName !== "content") continue;
    const name = token(element, "part");
    const [first, second] = message.parts;
    const part = name ? partNamed(message, name) : second ? undefined : first;
    if (!part) {
      warn(
        "UNRESOLVED_REFERENCE",
        `${name ? `The message ${message.name.localName} has no part "${name}"` : `This names no part of ${message.name.localName}`}, so the attachment has no parameter.`,
        attributeNode(element, "part") ?? element,
      );
      continue;
    }
    const type = isXml ? "text/xml" : (token(element, "type") ?? "*/*");
    types.set(part, [...new Set([...(types.get(part) ?? []), type])]);
  }
  return [...types].map(([part, types]) => ({ part, types }));
}

/** WSDL's MIME binding. It follows SOAP's, and takes the attachments out of its bodies. */
export function mimeExtension(): WSDLParserExtension {
  const kept = new Map<WSDLBoundMessage, Element[]>();
  const keep = (bound: WSDLBoundMessage, element: Element): boolean => {
    if (element.namespaceURI !== MIME_NS) return false;
    const own = withinMultipart(element).filter(
      (it) => it.namespaceURI === MIME_NS,
    );
    kept.set(bound, [...(kept.get(bound) ?? []), ...own]);
    return true;
  };
  return {
    name: "mime",
    bindingOperationInputElements: keep,
    bindingOperationOutputElements: keep,
    finished({ bindings }, { report: warn }) {
      const messages = bindings
        .flatMap(({ operations }) => operations)
        .flatMap(({ input, output }) => (output ? [input, output] : [input]));
      for (const bound of messages) {
        const [soap, elements] = [bound.get(soapMessage), kept.get(bound)];
        if (!soap || !elements) continue;
        const parts = readParts(bound.message, elements, warn);
        if (parts.length === 0) continue;
        const stays = (part: WSDLPart): boolean =>
          !parts.some((it) => it.part === part);
        bound.set(mimeParts, parts);
        bound.set(soapMessage, {
          ...soap,
          body: soap.body.filter(stays),
          unbound: soap.unbound.filter(stays),
        });
      }
    },
  };
}
