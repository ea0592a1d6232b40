// What the layers that receive a message tell the layer that reads it.
import { documentMarkup } from "../xml/markup.js";
import type { XmlReader } from "../xml/reader.js";
import type { HttpRequest } from "./http-filter.js";
import type { Packet, PacketKey } from "./packet.js";

/** Set by the tube that has verified a message's signature. A signed message is not repaired. */
export const signedKey: PacketKey<boolean> = {
  name: "wsimport.signed",
  scope: "handler",
};

/** The reply of a client's latest try, for its errors to hold. */
export interface ReceivedReply {
  /** Gives the reply's text, which may be incomplete beyond `room` characters. */
  text?: (room: number) => string;
  /** The HTTP request as it was sent, whose credentials the text must not repeat. */
  request?: Pick<HttpRequest, "headers" | "url">;
}

/** A client sets it before each try. A server keeps no request for its errors. */
export const receivedReplyKey: PacketKey<ReceivedReply> = {
  name: "wsimport.receivedReply",
  scope: "handler",
};

/** Offers a reply's text to the call's errors. A later offer replaces an earlier one. */
export function keepReply(
  packet: Packet,
  text: ReceivedReply["text"] & {},
): void {
  const received = packet.get(receivedReplyKey);
  if (received) received.text = text;
}

/**
 * Lets an error show a reply that is XML in a binary encoding, as text. A codec
 * calls this with a reader that has not moved yet, and gets that reader back.
 *
 * @example
 * return readMessage(keepBinaryReply(packet, openReader(bytes)));
 */
export function keepBinaryReply(packet: Packet, reader: XmlReader): XmlReader {
  const start = reader.fork();
  keepReply(packet, (room) => documentMarkup(start.fork(), room));
  return reader;
}
