import type { Element } from "@xmldom/xmldom";
import type { QName } from "../runtime/xml/names.js";
import type { WSDLPort, WSDLService } from "./model.js";
import type { Reading } from "./reading.js";
import { featureHolder, requiredName, wsdlChildren } from "./syntax.js";
import { wsdlObject } from "./syntax.js";

export function readService(
  reading: Reading,
  element: Element,
  name: QName,
): WSDLService {
  const { diagnostics, host } = reading;
  const ports: WSDLPort[] = [];
  const service = { ...wsdlObject(element), name, ports };
  host.visit("service", service, element);
  const names = new Set<string>();
  for (const node of wsdlChildren(element, ["port"], diagnostics)) {
    const name = requiredName(node, diagnostics);
    if (name === undefined) continue;
    if (names.has(name)) {
      reading.warn(
        "DUPLICATE_DEFINITION",
        `The port ${name} is declared twice; the first is used.`,
        node,
      );
      continue;
    }
    const lost = `the port ${name} is left out`;
    const binding = reading.bindings.resolve(node, "binding", lost);
    if (!binding) continue;
    const port = { ...featureHolder(node), name, binding };
    names.add(name);
    ports.push(port);
    host.visit("port", port, node);
  }
  return service;
}
