// How a call that streams gets at its reply before the reply is whole.
import type { ByteSource } from "../core/bytes.js";
import type { Message } from "./message/message.js";
import type { Packet, PacketKey } from "./packet.js";

/** What the codec of XML text lends to a call that reads the bytes itself. */
export interface EnvelopeParser {
  /** The charset that the transport names. */
  readonly charset: string | undefined;
  /** Reads an envelope in UTF-8, and warns on `packet`. */
  parse(xml: Uint8Array, packet: Packet): Promise<Message>;
  /** The same without the user's hook, for XML that is only a piece of the reply. */
  parsePiece(xml: Uint8Array, packet: Packet): Message;
}

/** Stands between the tubes and the transport of a call that streams. */
export interface ArrivingReply {
  /** Resolves to the response for the tubes, which may be before `transport` has resolved. */
  send(transport: () => Promise<Packet>): Promise<Packet>;
  /** Decodes XML text in the codec's place, or gives `undefined` to leave that to it. */
  decode(
    body: ByteSource,
    reply: Packet,
    parser: EnvelopeParser,
  ): Promise<Message> | undefined;
}

/** Set by a stand-in for a service, whose streams need not warn that they read its replies whole. */
export const wholeByDesignKey: PacketKey<boolean> = {
  name: "wsimport.wholeByDesign",
  scope: "handler",
};

/** Set on the request of a call that streams. */
export const arrivingReplyKey: PacketKey<ArrivingReply> = {
  name: "wsimport.arrivingReply",
  scope: "handler",
};
