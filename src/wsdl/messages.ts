import type { Element } from "@xmldom/xmldom";
import type { QName } from "../runtime/xml/names.js";
import { anyType } from "../xsd/builtin-types.js";
import { mentionOf } from "../xsd/resolver.js";
import type { WSDLMessage, WSDLPart } from "./model.js";
import type { Reading } from "./reading.js";
import { requiredName, wsdlChildren, wsdlObject } from "./syntax.js";

export function readMessage(
  reading: Reading,
  element: Element,
  name: QName,
): WSDLMessage {
  const { diagnostics, schemas, warn } = reading;
  const scope = {
    root: element,
    targetNamespace: name.namespace,
    chameleon: false,
  };
  const parts = new Map<string, WSDLPart>();
  for (const node of wsdlChildren(element, ["part"], diagnostics)) {
    const name = requiredName(node, diagnostics);
    if (name === undefined) continue;
    if (parts.has(name)) {
      warn(
        "DUPLICATE_DEFINITION",
        `The part ${name} is declared twice; the first is used.`,
        node,
      );
      continue;
    }
    const kind = mentionOf(node, "element", scope) ? "element" : "type";
    const mention = mentionOf(node, kind, scope);
    if (!mention) {
      const message = `The part ${name} has neither element nor type, so any content is taken.`;
      warn("INCOMPLETE_DEFINITION", message, node);
    }
    const content = mention ? schemas.lookUp(kind, mention) : { type: anyType };
    parts.set(name, { name, ...content, ...wsdlObject(node) });
  }
  const message = { name, parts: [...parts.values()], ...wsdlObject(element) };
  reading.host.visit("message", message, element);
  return message;
}
