import {
  checkOptions,
  formatContentType,
  looseParts,
  optionRule,
  parseContentType,
  partWriter,
  randomToken,
  receivedXopKey,
  writeMultipart,
} from "../../spi.js";
import type {
  Attachment,
  Codec,
  DataHandler,
  Feature,
  FeatureContext,
  Packet,
} from "../../spi.js";

const XOP_TYPE = "application/xop+xml";

/** The options of `mtom`. */
export interface MtomOptions {
  /** Content of fewer bytes stays in the XML, as base64. Default 0. */
  readonly threshold?: number | undefined;
  /**
   * Makes a server answer in MTOM only when the request came in MTOM. Default
   * `false`.
   */
  readonly optional?: boolean | undefined;
}

/**
 * The most parts in a message. Receivers limit their number, so further values
 * stay inline.
 */
const MAX_PARTS = 1000;

function mtomCodec(
  { side }: FeatureContext,
  envelope: Codec,
  threshold: number,
  applies: (packet: Packet) => boolean,
): Codec {
  return {
    // The multipart codec, which is always there, does the reading.
    mediaTypes: [],
    decode: envelope.decode,

    encode(packet) {
      const set = packet.message?.attachments;
      if (!set || !applies(packet)) return undefined;
      const token = randomToken();
      const optimised: Attachment[] = [];
      const included = new Set<DataHandler>();
      const optimise = (data: DataHandler): string | undefined => {
        const count = optimised.length + set.known.length - included.size;
        if ((data.size ?? Infinity) < threshold || count >= MAX_PARTS)
          return undefined;
        const contentId = `${optimised.length + 1}.${token}@wsimport`;
        optimised.push({ contentId, data });
        return contentId;
      };
      const root = envelope.encode(packet, {
        wrapWriter: (writer) =>
          partWriter(writer, set, (it) => included.add(it), {
            by: "xop",
            toPart: optimise,
          }),
      });
      if (!root) return undefined;
      const [loose, later] = looseParts(set, included);
      const parts = [...optimised, ...loose];
      // A request with no parts is still how a client asks for MTOM.
      const plain = side === "server" && !packet.get(receivedXopKey);
      const { mediaType, parameters } = parseContentType(root.contentType);
      // XOP packages XML text only.
      const isText = mediaType.endsWith("xml");
      if ((plain || !isText) && parts.length === 0 && !later) return root;

      const action = parameters.get("action");
      if (!isText)
        return writeMultipart(root, { type: mediaType, action }, parts, later);
      const type = formatContentType(mediaType, { action });
      const charset = parameters.get("charset");
      return writeMultipart(
        {
          ...root,
          contentType: formatContentType(XOP_TYPE, { charset, type }),
        },
        { type: XOP_TYPE, "start-info": type, action },
        parts,
        later,
      );
    },
  };
}

/**
 * Sends binary content as raw parts beside the XML. Receiving them needs no
 * feature.
 *
 * @example
 * createShopPortClient({ features: [mtom({ threshold: 1024 })] });
 */
export function mtom(options: MtomOptions = {}): Feature {
  checkOptions(options, {
    threshold: ["a number of bytes", (it) => typeof it === "number" && it >= 0],
    optional: optionRule.is("boolean"),
  });
  const { threshold = 0, optional } = options;
  return {
    name: "mtom",
    containerCodecs: (context, envelope) => [
      mtomCodec(
        context,
        envelope,
        threshold,
        (it) =>
          !optional || context.side === "client" || !!it.get(receivedXopKey),
      ),
    ],
  };
}

/**
 * A server's default feature, which answers in MTOM when the request came in
 * MTOM.
 */
export function mtomOnRequest(): Feature {
  return {
    name: "mtom",
    containerCodecs: (context, envelope) => [
      mtomCodec(context, envelope, 0, (it) => !!it.get(receivedXopKey)),
    ],
  };
}
