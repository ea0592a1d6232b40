// Messages to and from the XML that users handle.
import type { XmlElement } from "../../xml/element.js";
import { ownXml, toElement } from "../../xml/input.js";
import type { XmlInput } from "../../xml/input.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import { XmlTreeWriter } from "../../xml/tree-writer.js";
import type { Message } from "../../pipeline/message/message.js";
import { readMessage } from "./read-message.js";

/** The message in an Envelope of either SOAP version. */
export function parseMessage(envelope: XmlInput): Message {
  const element = toElement(envelope);
  return ownXml(() => {
    const message = readMessage(new XmlTreeReader([element]));
    message.payload();
    return message;
  });
}

/** A copy of the whole Envelope. The message stays readable. */
export function envelopeOf(message: Message): XmlElement {
  message.payload();
  // A header with streamed data is written from its tree, which has a stand-in.
  for (const header of message.headers) header.toElement();
  const writer = new XmlTreeWriter();
  message.writeTo(writer);
  return writer.elements[0] as XmlElement;
}
