// Reads a document whose author used a prefix and forgot to declare it.
import type { Element, Node } from "@xmldom/xmldom";
import { XMLNS_NS, XSD_NS } from "../runtime/xml/names.js";
import { fail } from "./diagnostics.js";
import type { Diagnostics } from "./diagnostics.js";
import { childElements, locate, namespaceOf } from "./dom.js";

const WSDL = "http://schemas.xmlsoap.org/wsdl/";
const CUSTOMARY = new Map([
  ["wsdl", WSDL],
  ...["soap", "soap12", "http", "mime"].map(
    (prefix) => [prefix, `${WSDL}${prefix}/`] as const,
  ),
  ["xs", XSD_NS],
  ["xsd", XSD_NS],
  ["wsaw", "http://www.w3.org/2006/05/addressing/wsdl"],
  ["wsam", "http://www.w3.org/2007/05/addressing/metadata"],
  ["xmime", "http://www.w3.org/2005/05/xmlmime"],
  [
    "wsu",
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd",
  ],
]);

/** A namespace for all that looks like a prefix, for the parser to fall back on. */
export function fallbackNamespaces(xml: string): Record<string, string> {
  const prefixes = new Set(
    xml.match(/(?<=[<\s])[\p{L}_][\p{L}\p{N}_.-]*(?=:)/gu),
  );
  return Object.fromEntries(
    [...prefixes]
      .filter((prefix) => !/^(xml|xmlns|xsi)$/.test(prefix))
      .map((prefix) => [prefix, CUSTOMARY.get(prefix) ?? `urn:x:${prefix}`]),
  );
}

/**
 * Declares each customary prefix that fell back, and drops attributes with any other.
 * An element with an unknown prefix may be anything, so it is an error.
 */
export function mendPrefixes(root: Element, diagnostics: Diagnostics): void {
  const reported = new Set<string>();
  const mend = (element: Element): void => {
    const nodes: Node[] = [element, ...Array.from(element.attributes)];
    for (const node of nodes) {
      const { prefix, nodeName } = node;
      if (!prefix || prefix === "xmlns" || prefix === "xsi") continue;
      if (namespaceOf(prefix, element) !== undefined) continue;
      const namespace = CUSTOMARY.get(prefix);
      const location = locate(node);
      const defect = `The prefix ${prefix} of ${nodeName} is not declared`;
      const hint = `Add xmlns:${prefix}="${namespace ?? "…"}" to the root element.`;
      if (namespace)
        element.setAttributeNS(XMLNS_NS, `xmlns:${prefix}`, namespace);
      else if (node !== element) element.removeAttribute(nodeName);
      else fail("MALFORMED_XML", `${defect}.`, { location, hint });
      if (reported.has(prefix)) continue;
      reported.add(prefix);
      const result = namespace
        ? `it is read as ${namespace}`
        : "attributes with it are ignored";
      const message = `${defect}, so ${result}.`;
      diagnostics.report("MALFORMED_XML", message, location, hint);
    }
    childElements(element).forEach(mend);
  };
  mend(root);
}
