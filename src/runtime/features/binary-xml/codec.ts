import {
  collectBytes,
  keepBinaryReply,
  limitExceeded,
  parseContentType,
  readMessage,
  soapLabels,
} from "../../spi.js";
import type {
  Codec,
  FeatureContext,
  Message,
  Packet,
  PacketKey,
} from "../../spi.js";
import { deflated, inflated } from "./compression.js";
import type { Compression } from "./compression.js";
import { openBinaryXml } from "./reader.js";
import { mostExpanded } from "./record-input.js";
import { RecordWriter } from "./writer.js";

const BINARY_TYPE = "application/soap+msbin1";

export function binaryTypeOf(compression?: Compression): string {
  return compression ? `${BINARY_TYPE}+${compression}` : BINARY_TYPE;
}

function compressionOf(mediaType: string): Compression | undefined {
  return (mediaType.slice(BINARY_TYPE.length + 1) as Compression) || undefined;
}

/** The media type of the binary message that a call has received. */
export const receivedTypeKey: PacketKey<string> = {
  name: "wsimport.binaryXml.received",
  scope: "handler",
};

/**
 * WCF leaves the action out of the content type where a WS-Addressing header has
 * it, and Mono refuses a content type with any parameter.
 */
function actionLabel({ action = "" }: Packet, message: Message): string {
  const addressed = [...message.headers].some(
    ({ name }) =>
      name.localName === "Action" && name.namespace.includes("/addressing"),
  );
  return addressed && message.soapVersion === "1.2" ? "" : action;
}

/** Warns once of each character, however often the message is read. */
function forbiddenWarner(packet: Packet): (character: string) => void {
  const reported = new Set<string>();
  return (character) => {
    if (reported.has(character)) return;
    reported.add(character);
    packet.warn({
      code: "FORBIDDEN_CHARACTER",
      path: packet.operation?.name ?? "",
      message: `The binary XML has the character ${character}, which XML 1.0 forbids.`,
    });
  };
}

/** SOAP as binary XML. `typeFor` gives the media type to send, or leaves the packet to the next codec. */
export function binaryXmlCodec(
  { side, limits, tolerant }: FeatureContext,
  typeFor: (packet: Packet) => string | undefined,
): Codec {
  const { maxXmlBytes } = limits;
  const tooLarge = (): Error =>
    limitExceeded("The size of the binary XML", limits, "maxXmlBytes");
  const tooDense = (): Error =>
    limitExceeded(
      "The compression ratio of the binary XML",
      limits,
      "maxExpansion",
    );

  /** An endpoint's memory budget counts only the bytes that arrive, so what they grow to is kept in proportion. */
  function inflate(
    bytes: Uint8Array,
    compression: Compression,
  ): Promise<Uint8Array> {
    const most = mostExpanded(bytes.length, limits);
    return side === "server" && most < maxXmlBytes
      ? inflated(bytes, compression, most, tooDense)
      : inflated(bytes, compression, maxXmlBytes, tooLarge);
  }

  return {
    mediaTypes: [binaryTypeOf(), binaryTypeOf("gzip"), binaryTypeOf("deflate")],

    encode(packet, options) {
      const { message } = packet;
      const mediaType = typeFor(packet);
      if (!message || !mediaType) return undefined;
      const writer = new RecordWriter();
      message.writeTo(options?.wrapWriter?.(writer) ?? writer);
      const content = writer.toBytes();
      const compression = compressionOf(mediaType);
      return {
        ...(compression
          ? { body: deflated(content.body, compression) }
          : content),
        ...soapLabels(
          mediaType,
          message.soapVersion,
          actionLabel(packet, message),
        ),
      };
    },

    async decode({ contentType, body }, packet) {
      const { mediaType, parameters } = parseContentType(contentType);
      packet.set(receivedTypeKey, mediaType);
      packet.action ??= parameters.get("action");
      let bytes = await collectBytes(body, maxXmlBytes, tooLarge);
      const compression = compressionOf(mediaType);
      if (compression) bytes = await inflate(bytes, compression);
      const warn = tolerant ? forbiddenWarner(packet) : undefined;
      return readMessage(
        keepBinaryReply(packet, openBinaryXml(bytes, limits, warn)),
      );
    },
  };
}
