import { XMLSerializer, type Element } from "@xmldom/xmldom";
import { XMLNS_NS } from "../runtime/xml/names.js";

/** As XML that stands alone, with the prefixes that its values may use. */
export function detached(element: Element): string {
  const spell = (it: Element): string =>
    new XMLSerializer().serializeToString(it);
  const copy = element.cloneNode(true) as Element;
  for (const word of new Set(spell(element).match(/[\p{L}\p{N}_.-]+:?/gu))) {
    if (!word.endsWith(":") || /^xml(ns)?:$/.test(word)) continue;
    const prefix = word.slice(0, -1);
    const namespace = element.lookupNamespaceURI(prefix);
    if (namespace) copy.setAttributeNS(XMLNS_NS, `xmlns:${prefix}`, namespace);
  }
  return spell(copy);
}
