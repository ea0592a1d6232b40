import type { ByteSource } from "../core/bytes.js";
import type { Message } from "./message/message.js";
import type { Packet } from "./packet.js";
import type { XmlWriter } from "../xml/writer.js";

/** A message as bytes. */
export interface Content {
  /** The media type with its parameters, or `""` if the sender gave none. */
  readonly contentType: string;
  /** The bytes. A stream is read once, and may outlive the call. */
  readonly body: ByteSource;
  /** The body's length in bytes, if it is known in advance. */
  readonly length?: number | undefined;
  /** For SOAP 1.1: the value of the SOAPAction header, quotes included. */
  readonly soapAction?: string | undefined;
}

/**
 * What a container codec, such as a multipart, asks of the envelope's codec.
 */
export interface EncodeOptions {
  /** Lets a container divert what is written, as XOP does with binary content. */
  readonly wrapWriter?: (writer: XmlWriter) => XmlWriter;
}

/** Turns packets into bytes and back. It knows no transport. */
export interface Codec {
  /**
   * The media types that the codec decodes, in lower case and without
   * parameters.
   */
  readonly mediaTypes: readonly string[];
  /**
   * Encodes the packet's message, or gives `undefined` to leave it to the next
   * codec.
   */
  encode(packet: Packet, options?: EncodeOptions): Content | undefined;
  /**
   * Decodes a message. It must read the body to its end or close it, though it
   * may do so later.
   */
  decode(content: Content, packet: Packet): Promise<Message>;
}
