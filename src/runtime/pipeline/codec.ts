import type { ByteSource } from "../core/bytes.js";
import type { Message } from "./message/message.js";
import type { Packet } from "./packet.js";
import type { XmlWriter } from "../xml/writer.js";

/** A message as bytes. */
export interface Content {
  /** `""` if the sender gave none. */
  readonly contentType: string;
  /** A stream is read once, and may outlive the call. */
  readonly body: ByteSource;
  /** In bytes, where it is known in advance. */
  readonly length?: number | undefined;
  /** For SOAP 1.1: the value of the SOAPAction header, quotes included. */
  readonly soapAction?: string | undefined;
}

export interface EncodeOptions {
  /** Lets a container divert what is written, as XOP does with binary content. */
  readonly wrapWriter?: (writer: XmlWriter) => XmlWriter;
}

/** Turns packets into bytes and back. It knows no transport. */
export interface Codec {
  /** What it decodes, in lower case and without parameters. */
  readonly mediaTypes: readonly string[];
  /** `undefined` leaves the packet to the next codec. */
  encode(packet: Packet, options?: EncodeOptions): Content | undefined;
  /** Must read the body to its end or close it, though it may do so later. */
  decode(content: Content, packet: Packet): Promise<Message>;
}
