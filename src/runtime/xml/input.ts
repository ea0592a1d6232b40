import { messageOf, WebServiceError } from "../core/errors.js";
import { parseXml } from "./api.js";
import type { XmlElement } from "./element.js";
import { isXmlElement } from "./tree.js";

/** One element, as a tree or as text. */
export type XmlInput = XmlElement | string;

/** The codes of parsing would blame the peer for what is the user's XML. */
export function ownXml<T>(read: () => T): T {
  try {
    return read();
  } catch (cause) {
    const message = `The given XML is unusable: ${messageOf(cause)}`;
    throw new WebServiceError("INVALID_VALUE", message, { cause });
  }
}

/** Gives one element as a tree, parsing it if it is text. */
export function toElement(xml: XmlInput): XmlElement {
  return isXmlElement(xml)
    ? xml
    : ownXml(() => {
        if (typeof xml === "string") return parseXml(xml);
        throw new Error("Expected XML text or an XmlElement.");
      });
}

/** Gives one element or several as trees, parsing those that are text. */
export function toElements(xml: XmlInput | readonly XmlInput[]): XmlElement[] {
  return [xml].flat().map(toElement);
}
