import { parseContentType } from "../../core/content-type.js";
import { WebServiceError } from "../../core/errors.js";
import { headerPartsDeferredKey } from "../../pipeline/attachments/receive.js";
import type { Codec } from "../../pipeline/codec.js";
import type { Feature, FeatureContext } from "../../pipeline/feature.js";
import type { PacketKey } from "../../pipeline/packet.js";
import { checkContentHeaders, finishXml } from "../outgoing-xml.js";
import type { OutgoingOptions } from "../outgoing-xml.js";
import { isBinarySoap } from "./media-types.js";
import { multipartCodec } from "./mime/multipart-codec.js";

/** The codec that the connection negotiated. Messages that it declines are sent as XML text. */
export const transportCodecKey: PacketKey<Codec> = {
  name: "wsimport.transportCodec",
  scope: "handler",
};

/** Has a request sent as plain XML text whatever the features' codecs, for one that a tube addresses to another service. */
export const plainXmlKey: PacketKey<boolean> = {
  name: "wsimport.plainXml",
  scope: "handler",
};

/**
 * Encodes with the first codec that accepts the packet, and decodes with the
 * codec for the content type.
 */
function selectingCodec(codecs: readonly Codec[], fallback?: Codec): Codec {
  return {
    mediaTypes: [...new Set(codecs.flatMap((codec) => codec.mediaTypes))],
    encode(packet, options) {
      for (const codec of codecs) {
        const content = codec.encode(packet, options);
        if (content) return content;
      }
      return undefined;
    },
    decode(content, packet) {
      const { mediaType } = parseContentType(content.contentType);
      const fits = (it: Codec): boolean => it.mediaTypes.includes(mediaType);
      const agreed = packet.get(transportCodecKey);
      const codec =
        (agreed && fits(agreed) ? agreed : codecs.find(fits)) ??
        (isBinarySoap(mediaType) ? undefined : fallback);
      if (codec) return codec.decode(content, packet);
      return Promise.reject(
        new WebServiceError(
          "UNSUPPORTED_MEDIA_TYPE",
          `No codec reads the content type "${mediaType}".${mediaType.includes("msbin1") ? " Add binaryXml() from runtime/binary-xml to features." : ""}`,
        ),
      );
    },
  };
}

/**
 * The codec of a client or endpoint: containers around envelopes. A client
 * reads an unknown type as XML, since servers label their replies carelessly.
 */
export function bindingCodec(
  text: Codec,
  features: readonly Feature[],
  context: FeatureContext,
  outgoing: OutgoingOptions = context,
): Codec & { readonly containerTypes: readonly string[] } {
  const fallback = context.side === "client" ? text : undefined;
  const envelopes = [
    ...features.flatMap((it) => it.codecs?.(context) ?? []),
    text,
  ];
  const own = selectingCodec(envelopes, fallback);
  const envelope: Codec = {
    ...own,
    encode(packet, options) {
      const agreed = packet.get(plainXmlKey)
        ? text
        : packet.get(transportCodecKey);
      const content =
        agreed?.encode(packet, options) ??
        (agreed ? text : own).encode(packet, options);
      return content && finishXml(content, packet, outgoing);
    },
  };
  const containers = features.flatMap(
    (it) => it.containerCodecs?.(context, envelope) ?? [],
  );
  // The multipart codec encodes every message that is left, with a multipart or
  // without.
  const multipart = multipartCodec(context, envelope);
  const all = selectingCodec(
    [...containers, multipart, ...envelopes],
    fallback,
  );
  const deferring: Codec["decode"] = (content, packet) => {
    packet.set(headerPartsDeferredKey, true);
    return all.decode(content, packet);
  };
  return {
    ...all,
    encode(packet, options) {
      const content = (packet.get(plainXmlKey) ? envelope : all).encode(
        packet,
        options,
      );
      if (content) checkContentHeaders(content, packet);
      return content;
    },
    ...(features.some((it) => it.inlinesHeaderParts) && { decode: deferring }),
    containerTypes: containers.flatMap((it) => it.mediaTypes),
    mediaTypes: [...containers, envelope, multipart].flatMap(
      (it) => it.mediaTypes,
    ),
  };
}
