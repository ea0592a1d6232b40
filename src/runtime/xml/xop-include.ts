import { cidUrlOf } from "../core/content-ids.js";
import { sameName } from "./names.js";
import type { QName, XmlName } from "./names.js";
import type { XmlWriter } from "./writer.js";

export const XOP_NS = "http://www.w3.org/2004/08/xop/include";

const INCLUDE: XmlName = {
  namespace: XOP_NS,
  localName: "Include",
  prefix: "xop",
};

/** The media type of the root part of an MTOM message. */
export const XOP_TYPE = "application/xop+xml";

/** The final namespace, and those of its drafts, which are still in use. */
export const XMIME_NAMESPACES: readonly string[] = [
  "http://www.w3.org/2005/05/xmlmime",
  "http://www.w3.org/2004/06/xmlmime",
  "http://www.w3.org/2004/11/xmlmime",
];

export function isInclude(name: QName): boolean {
  return sameName(name, INCLUDE);
}

/** Writes an `xop:Include` that refers to the part with this content id. */
export function writeInclude(writer: XmlWriter, contentId: string): void {
  writer.startElement(INCLUDE, { xop: INCLUDE.namespace });
  writer.attribute({ namespace: "", localName: "href" }, cidUrlOf(contentId));
  writer.endElement();
}
