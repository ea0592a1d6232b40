// Plain HTTP passes through the same tubes as SOAP, as messages with only a Body.
import type { HttpContent } from "../../binding/service-descriptors.js";
import { collectBytes } from "../../core/bytes.js";
import { bytesInMemory, DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import type { Content } from "../../pipeline/codec.js";
import { treeBody } from "../../pipeline/message/body.js";
import type { Body } from "../../pipeline/message/body.js";
import { LazyMessage } from "../../pipeline/message/message.js";
import type { Message } from "../../pipeline/message/message.js";
import type { Packet } from "../../pipeline/packet.js";
import { documentWriter } from "../../xml/document-writer.js";
import type { XmlElement } from "../../xml/element.js";
import { toElement } from "../../xml/input.js";
import type { XmlInput } from "../../xml/input.js";
import { END_DOCUMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { readElement } from "../../xml/tree.js";
import type { Spelling } from "../../xml/writer.js";
import { checkContentHeaders, finishXml } from "../outgoing-xml.js";
import type { OutgoingOptions } from "../outgoing-xml.js";
import type { ClientCodecOptions, Protocol } from "../protocol.js";
import { readerOf, receiveXml } from "../soap/text-codec.js";

/**
 * `Message` and `FeatureContext` always have a SOAP version, so plain HTTP must name one.
 * Tubes and handlers see a fault in this version's form, though none is ever sent.
 */
export const NOMINAL_VERSION = "1.2";

/** What the client and the endpoint of plain HTTP tell their features. */
export const plainTraits: Protocol["traits"] = {
  soapVersion: NOMINAL_VERSION,
  plainHttp: true,
};

/** A document, or content of any type, that travels with no envelope. */
export class PlainMessage extends LazyMessage {
  /** Content that is not read as XML. A new payload takes its place. */
  data: DataHandler | undefined;

  constructor(body: Body = treeBody([]), data?: DataHandler) {
    super(NOMINAL_VERSION, body);
    this.data = data;
  }

  /** A document whose root is a Fault is a document like any other. */
  override get isFault(): boolean {
    return false;
  }

  override copy(): Message {
    return new PlainMessage(treeBody(super.copy().payload()), this.data);
  }
}

export function dataOf(message: Message): DataHandler | undefined {
  return message.payloadName ? undefined : (message as PlainMessage).data;
}

export function untypedMessage(kind: HttpContent, value: unknown): Message {
  if (kind === "none") return new PlainMessage();
  if (kind !== "data")
    return new PlainMessage(treeBody([toElement(value as XmlInput)]).copy());
  if (value instanceof DataHandler) return new PlainMessage(undefined, value);
  throw new WebServiceError("INVALID_VALUE", "Expected a DataHandler.");
}

export function untypedValue(
  kind: HttpContent,
  message: Message,
): XmlElement | DataHandler | undefined {
  if (kind !== "data")
    return kind === "none" ? undefined : message.payload()[0];
  if (!message.payloadName) return dataOf(message);
  // A handler has answered with XML.
  const { body, contentType } = encodePlain(message)!;
  return DataHandler.from(body, { contentType });
}

function documentBody(reader: XmlReader): Body {
  const { namespace, localName } = reader;
  const body: Body = {
    name: { namespace, localName },
    toTree: () => [body.read(readElement)],
    read(read) {
      const own = reader.fork();
      const value = read(own);
      // Only the end of the document shows that nothing was cut off.
      while (own.event !== END_DOCUMENT) own.next();
      return value;
    },
    writeTo: (writer) => treeBody(body.toTree()).writeTo(writer),
    copy: () => body,
  };
  return body;
}

export function contentBytes(
  { body }: Content,
  limits: Limits,
): Promise<Uint8Array> {
  return collectBytes(body, limits.maxXmlBytes, () =>
    limitExceeded("The size of the body", limits, "maxXmlBytes"),
  );
}

/**
 * Decodes content as the kind that is expected, whatever its content type says.
 */
export async function decodePlain(
  content: Content,
  expected: HttpContent,
  packet: Packet,
  options: ClientCodecOptions,
): Promise<Message> {
  const { contentType } = content;
  const bytes = await contentBytes(content, options.limits);
  if (expected === "none" || bytes.length === 0) return new PlainMessage();
  if (expected === "data")
    return new PlainMessage(
      undefined,
      DataHandler.from(bytes, { contentType }),
    );
  const reader = readerOf(
    await receiveXml(bytes, contentType, packet, options),
  );
  reader.nextTag();
  return new PlainMessage(documentBody(reader));
}

export function encodePlain(
  message: Message,
  xmlType = "application/xml",
  spelling?: Spelling,
): Content | undefined {
  const data = dataOf(message);
  if (data) {
    const { contentType, size: length } = data;
    if (/[^\t -~]/.test(contentType))
      throw new WebServiceError(
        "INVALID_VALUE",
        "A content type must be ASCII text on one line.",
      );
    return { contentType, length, body: bytesInMemory(data) ?? data.stream() };
  }
  if (!message.payloadName) return undefined;
  const writer = documentWriter(spelling);
  (message as LazyMessage).writeBodyTo(writer);
  return { ...writer.toBytes(), contentType: `${xmlType}; charset=utf-8` };
}

/** Encodes the message that a packet sends. Data that is not read as XML goes as it is. */
export function encodeOutgoing(
  packet: Packet,
  message: Message,
  xmlType: string | undefined,
  options: OutgoingOptions & { readonly spelling?: Spelling | undefined },
): Content | undefined {
  const content = encodePlain(message, xmlType, options.spelling);
  if (!content || dataOf(message)) return content;
  checkContentHeaders(content, packet);
  return finishXml(content, packet, options);
}
