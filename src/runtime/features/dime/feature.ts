import {
  checkOptions,
  formatContentType,
  hasAttachments,
  looseParts,
  parseContentType,
  partWriter,
  randomToken,
  receivedContainer,
  receiveMessage,
  soapName,
} from "../../spi.js";
import type {
  Attachment,
  Codec,
  Content,
  DataHandler,
  Feature,
  FeatureContext,
  PacketKey,
} from "../../spi.js";
import { DimeReader } from "./read-dime.js";
import { writeDime } from "./write-dime.js";

/** The options of `dime`. */
export interface DimeOptions {
  /** A client sends DIME even with no attachment, which is how it asks for a reply in DIME. */
  readonly always?: boolean | undefined;
  /**
   * `xs:base64Binary` content of this many bytes or more goes in a record, and
   * its element gets an `href`. By default it all stays in the XML.
   */
  readonly threshold?: number | undefined;
}

const DIME_TYPE = "application/dime";
/**
 * The most parts in a message. Receivers limit their number, so further values
 * stay inline.
 */
const MAX_PARTS = 1000;

const receivedDimeKey: PacketKey<boolean> = {
  name: "wsimport.receivedDime",
  scope: "handler",
};

function dimeCodec(
  context: FeatureContext,
  envelope: Codec,
  { always = false, threshold }: DimeOptions,
): Codec {
  const serving = context.side === "server";
  return {
    mediaTypes: [DIME_TYPE],

    encode(packet) {
      const { message } = packet;
      const asked = serving ? packet.get(receivedDimeKey) : always;
      // A request that came in a multipart is answered in a multipart.
      if (!message || (serving && !asked && receivedContainer(packet)))
        return undefined;
      const set = message.attachments;
      const optimised: Attachment[] = [];
      const included = new Set<DataHandler>();
      const optimise = (data: DataHandler): string | undefined => {
        const count = optimised.length + set.known.length - included.size;
        const small = (data.size ?? Infinity) < threshold!;
        if (threshold === undefined || small || count >= MAX_PARTS)
          return undefined;
        const contentId = `${randomToken()}@wsimport`;
        optimised.push({ contentId, data });
        return contentId;
      };
      const root = envelope.encode(packet, {
        wrapWriter: (writer) =>
          threshold !== undefined || hasAttachments(set)
            ? partWriter(writer, set, (it) => included.add(it), {
                by: "href",
                toPart: optimise,
              })
            : writer,
      });
      if (!root) return undefined;
      const [loose, later] = looseParts(set, included);
      const parts = [...optimised, ...loose];
      if (!asked && parts.length === 0 && !later) return root;

      const { mediaType, parameters } = parseContentType(root.contentType);
      // An envelope in XML text has its namespace for a type.
      const contentType = mediaType.endsWith("xml")
        ? soapName(message.soapVersion, "Envelope").namespace
        : mediaType;
      const action = parameters.get("action");
      return {
        ...writeDime({ ...root, contentType }, parts, later),
        contentType: formatContentType(DIME_TYPE, { action }),
        soapAction: root.soapAction,
      };
    },

    decode({ contentType, body }, packet) {
      packet.set(receivedDimeKey, true);
      packet.action ??= parseContentType(contentType).parameters.get("action");
      const decode = (root: Content): ReturnType<Codec["decode"]> => {
        const { mediaType, parameters } = parseContentType(root.contentType);
        // XML text is the last encoding, and its envelope tells the version.
        const type = envelope.mediaTypes.includes(mediaType)
          ? mediaType
          : envelope.mediaTypes.at(-1)!;
        const charset = parameters.get("charset");
        return envelope.decode(
          { ...root, contentType: formatContentType(type, { charset }) },
          packet,
        );
      };
      const source = new DimeReader(body, context.limits);
      return receiveMessage(source, { decode }, packet, context);
    },
  };
}

/**
 * Reads DIME, and sends attachments in it instead of in a multipart.
 *
 * @example
 * createShopPortClient({ features: [dime()] });
 */
export function dime(options: DimeOptions = {}): Feature {
  checkOptions(options, {
    always: ["true or false", (it) => typeof it === "boolean"],
    threshold: ["a number of bytes", (it) => typeof it === "number" && it >= 0],
  });
  return {
    name: "dime",
    containerCodecs: (context, envelope) => [
      dimeCodec(context, envelope, options),
    ],
  };
}
