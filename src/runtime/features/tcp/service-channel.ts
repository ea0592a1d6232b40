// Channel 0: a small SOAP 1.1 service that opens and closes the others.
import {
  childElements,
  clientLimits,
  createMessage,
  createPacket,
  textCodec,
  textOf,
  xmlElement,
} from "../../spi.js";
import type { Codec, Content, Message, XmlElement } from "../../spi.js";
import { fastInfosetCodec } from "../fast-infoset/index.js";
import type { Terms } from "./negotiation.js";

export const SERVICE_NS = "http://servicechannel.tcp.transport.ws.xml.sun.com/";
export const MAX_SERVICE_BYTES = 65_536;

export const SERVICE_TERMS: Terms = {
  mediaTypes: ["text/xml", "application/fastinfoset"],
  parameters: ["charset", "SOAPAction"],
};

export type Fields = Readonly<Record<string, readonly (string | number)[]>>;

export function serviceElement(localName: string, fields: Fields): XmlElement {
  const children = Object.entries(fields).flatMap(([name, values]) =>
    values.map((it) => xmlElement(name, [], String(it))),
  );
  const name = { namespace: SERVICE_NS, localName, prefix: "ns2" };
  return xmlElement(name, [], children);
}

export const serviceMessage = (localName: string, fields: Fields): Message =>
  createMessage("1.1", [serviceElement(localName, fields)]);

export const fieldOf = (element: XmlElement, name: string): string[] =>
  childElements(element, name).map((it) => textOf(it).trim());

export const termsFields = (terms: Terms): Fields => ({
  negotiatedMimeTypes: terms.mediaTypes,
  negotiatedParams: terms.parameters,
});

export const termsIn = (element: XmlElement): Terms => ({
  mediaTypes: fieldOf(element, "negotiatedMimeTypes"),
  parameters: fieldOf(element, "negotiatedParams"),
});

function codecFor(contentType: string): Codec {
  const limits = { ...clientLimits, maxXmlBytes: MAX_SERVICE_BYTES };
  const create = contentType.startsWith("text/") ? textCodec : fastInfosetCodec;
  return create({ soapVersion: "1.1", limits });
}

export function encodeService(
  message: Message,
  contentType: string = "text/xml",
): Content {
  return codecFor(contentType).encode(createPacket({ address: "", message }))!;
}

export function decodeService(content: Content): Promise<Message> {
  const packet = createPacket({ address: "" });
  return codecFor(content.contentType).decode(content, packet);
}
