import { collectBytes, isBytes } from "../../core/bytes.js";
import { parseContentType } from "../../core/content-type.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import { arrivingReplyKey } from "../../pipeline/arriving-reply.js";
import type { Codec } from "../../pipeline/codec.js";
import type { Message } from "../../pipeline/message/message.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import type { Packet } from "../../pipeline/packet.js";
import { keepReply } from "../../pipeline/received.js";
import { decodeXml, xmlSource } from "../../xml/decode.js";
import { documentWriter } from "../../xml/document-writer.js";
import { XmlTextReader } from "../../xml/text-reader.js";
import type { Spelling } from "../../xml/writer.js";
import { decodeStart } from "../reply-error.js";
import { readMessage } from "./read-message.js";
import { soapLabels } from "./soap-labels.js";

/**
 * The XML to use in place of what the hook saw, or nothing to keep that.
 *
 * @inline
 */
type Replacement = Uint8Array | string | undefined | void;

/** Sees a message's XML before it is parsed or sent. What it returns takes the XML's place. */
export type RawXmlHook = (
  bytes: Uint8Array,
  context: { readonly contentType: string; readonly packet: Packet },
) => Replacement | Promise<Replacement>;

/**
 * The settings of `textCodec`. A `FeatureContext` has what it needs.
 *
 * @inline
 */
export interface TextCodecOptions {
  /** The SOAP version of the messages. */
  readonly soapVersion: SoapVersion;
  /** The bounds on what is read. */
  readonly limits: Limits;
  /** The prefixes to write. */
  readonly spelling?: Spelling | undefined;
  /**
   * Whether references to control characters are read with a warning, and not
   * refused.
   */
  readonly tolerant?: boolean | undefined;
  /** May repair received text before it is parsed. */
  readonly onRawXml?: RawXmlHook | undefined;
}

/** The media types of a SOAP envelope as XML text. */
export const xmlMediaTypes: Readonly<Record<SoapVersion, string>> = {
  "1.1": "text/xml",
  "1.2": "application/soap+xml",
};

const UTF_8_XML = "text/xml; charset=utf-8";

/** At least `room` characters of XML, however it is mislabelled. */
function textOfXml(
  bytes: Uint8Array,
  contentType: string,
  room: number,
): string {
  const start = bytes.subarray(0, 4 * room + 8);
  try {
    return decodeXml(
      start,
      parseContentType(contentType).parameters.get("charset"),
    );
  } catch {
    return decodeStart(start, contentType);
  }
}

/** A message's XML as it is to be parsed, with what reading it takes. */
export interface ReceivedXml {
  readonly xml: Uint8Array | string;
  readonly contentType: string;
  readonly packet: Packet;
  readonly options: Omit<TextCodecOptions, "soapVersion">;
}

/** Keeps the bytes that came for errors, and shows them to the user's hook, which may replace them. */
export function receiveXml(
  bytes: Uint8Array,
  contentType: string,
  packet: Packet,
  options: ReceivedXml["options"],
): ReceivedXml | Promise<ReceivedXml> {
  keepReply(packet, (room) => textOfXml(bytes, contentType, room));
  const received = (replaced?: Replacement): ReceivedXml => {
    const xml = (replaced as Uint8Array | string | undefined) ?? bytes;
    return { xml, contentType, packet, options };
  };
  const replaced = options.onRawXml?.(bytes, { contentType, packet });
  return replaced === undefined
    ? received()
    : Promise.resolve(replaced).then(received);
}

/** A reader before the first tag of what was received. */
export function readerOf({
  xml,
  contentType,
  packet,
  options: { limits, tolerant },
}: ReceivedXml): XmlTextReader {
  const source =
    typeof xml === "string"
      ? xml
      : xmlSource(xml, parseContentType(contentType).parameters.get("charset"));
  const path = packet.operation?.name ?? "";
  const onForbiddenCharacter = (message: string): void =>
    packet.warn({ code: "FORBIDDEN_CHARACTER", path, message });
  return new XmlTextReader(
    source,
    tolerant ? { limits, onForbiddenCharacter } : { limits },
  );
}

/** SOAP as XML text. The envelope, not the content type, tells the version. */
export function textCodec(options: TextCodecOptions): Codec {
  return textCodecWith(options, (it) => readMessage(readerOf(it)));
}

/** The codec of `textCodec`, with another way from XML to a message. */
export function textCodecWith(
  options: TextCodecOptions,
  read: (received: ReceivedXml) => Message,
): Codec {
  const { limits } = options;
  const tooLarge = (): Error =>
    limitExceeded("The size of the XML", limits, "maxXmlBytes");

  return {
    mediaTypes: [xmlMediaTypes[options.soapVersion]],

    encode({ message, action = "" }, { wrapWriter } = {}) {
      if (!message) return undefined;
      const { spelling } = options;
      // A signature covers the prefixes, which were chosen before it was made.
      const writer = documentWriter(
        message.sealed ? { ...spelling, prefixes: undefined } : spelling,
      );
      message.writeTo(wrapWriter?.(writer) ?? writer);
      const version = message.soapVersion;
      return Object.assign(
        writer.toBytes(),
        soapLabels(xmlMediaTypes[version], version, action, "utf-8"),
      );
    },

    async decode({ contentType, body }, packet) {
      const { parameters } = parseContentType(contentType);
      packet.action ??= parameters.get("action");
      const arriving = packet.get(arrivingReplyKey)?.decode(body, packet, {
        charset: parameters.get("charset"),
        parse: async (xml, packet) =>
          read(await receiveXml(xml, UTF_8_XML, packet, options)),
        parsePiece(xml, packet) {
          keepReply(packet, (room) => textOfXml(xml, UTF_8_XML, room));
          return read({ xml, contentType: UTF_8_XML, packet, options });
        },
      });
      if (arriving) return arriving;
      // A small message is at hand, and each wait would cost a share of its time.
      const bytes =
        isBytes(body) && body.length <= limits.maxXmlBytes
          ? body
          : await collectBytes(body, limits.maxXmlBytes, tooLarge);
      const received = receiveXml(bytes, contentType, packet, options);
      return read("then" in received ? await received : received);
    },
  };
}
