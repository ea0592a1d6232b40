import {
  collectBytes,
  END_DOCUMENT,
  limitExceeded,
  parseContentType,
  keepBinaryReply,
  readMessage,
  soapLabels,
  START_ELEMENT,
  WebServiceError,
} from "../../spi.js";
import type {
  Codec,
  Content,
  EncodeOptions,
  Limits,
  Packet,
  SoapVersion,
  XmlReader,
} from "../../spi.js";
import { ReadVocabulary } from "./read-vocabulary.js";
import { openFastInfoset } from "./reader.js";
import { WriteVocabulary } from "./write-vocabulary.js";
import { FastInfosetWriter } from "./writer.js";

export interface FastInfosetCodecOptions {
  readonly soapVersion: SoapVersion;
  readonly limits: Limits;
}

/**
 * The most bytes in a peer's tables. Metro's may grow to about this, however
 * small its messages.
 */
export const VOCABULARY_BYTES = 33_554_432;

export function fastInfosetType(
  version: SoapVersion,
  stateful: boolean = false,
): string {
  return `application/${stateful ? "vnd.sun.stateful." : ""}${version === "1.2" ? "soap+" : ""}fastinfoset`;
}

function encode(
  { message, action = "" }: Packet,
  options: EncodeOptions | undefined,
  mediaType: string,
  vocabulary?: WriteVocabulary,
): Content | undefined {
  if (!message) return undefined;
  const writer = new FastInfosetWriter(vocabulary);
  message.writeTo(options?.wrapWriter?.(writer) ?? writer);
  return {
    ...writer.toBytes(),
    ...soapLabels(mediaType, message.soapVersion, action),
  };
}

function receive(
  { contentType, body }: Content,
  packet: Packet,
  limits: Limits,
): Promise<Uint8Array> {
  packet.action ??= parseContentType(contentType).parameters.get("action");
  return collectBytes(body, limits.maxXmlBytes, () =>
    limitExceeded("The size of the Fast Infoset", limits, "maxXmlBytes"),
  );
}

/** SOAP as Fast Infoset, each message with tables of its own. */
export function fastInfosetCodec({
  soapVersion,
  limits,
}: FastInfosetCodecOptions): Codec {
  const mediaType = fastInfosetType(soapVersion);
  return {
    mediaTypes: [mediaType],
    encode: (packet, options) => encode(packet, options, mediaType),
    decode: async (content, packet) =>
      readMessage(
        keepBinaryReply(
          packet,
          openFastInfoset(await receive(content, packet, limits), limits),
        ),
      ),
  };
}

/**
 * Keeps its tables from message to message, one set for each direction. All
 * that it encodes must be sent, in order, and all that comes must be decoded.
 */
export interface StatefulCodec extends Codec {
  /** Roughly the bytes that the peer's entries hold. */
  readonly weight: number;
  /** Takes back the last message that was encoded, if none of it was sent. */
  retract(): void;
}

export function statefulFastInfosetCodec({
  soapVersion,
  limits,
}: FastInfosetCodecOptions): StatefulCodec {
  const mediaType = fastInfosetType(soapVersion, true);
  const sent = new WriteVocabulary();
  const received = new ReadVocabulary();
  let undo: (() => void) | undefined;
  // After a message that could not be read to its end, no later one can be read at all.
  let broken = false;

  function retract(): void {
    undo?.();
    undo = undefined;
  }

  /** The tables are brought up to date at once, since the message may never be read. */
  function open(bytes: Uint8Array): XmlReader {
    if (broken)
      throw new WebServiceError(
        "INVALID_MESSAGE",
        "The Fast Infoset tables are out of step, since an earlier message could not be read.",
      );
    const reader = openFastInfoset(bytes, limits, received);
    const scout = reader.fork();
    while (scout.next() !== END_DOCUMENT)
      if (scout.event === START_ELEMENT) scout.readBytes!();
    if (received.weight > Math.max(limits.maxXmlBytes, VOCABULARY_BYTES))
      throw limitExceeded(
        "The size of the Fast Infoset tables",
        limits,
        "maxXmlBytes",
      );
    return reader;
  }

  return {
    mediaTypes: [mediaType],
    get weight() {
      return received.weight;
    },
    retract,

    encode(packet, options) {
      const checkpoint = sent.checkpoint();
      undo = checkpoint.undo;
      try {
        const content = encode(packet, options, mediaType, sent);
        checkpoint.keep();
        return content;
      } catch (error) {
        retract();
        throw error;
      }
    },

    async decode(content, packet) {
      let reader: XmlReader;
      try {
        reader = open(await receive(content, packet, limits));
      } catch (error) {
        broken = true;
        throw error;
      }
      return readMessage(keepBinaryReply(packet, reader));
    },
  };
}
