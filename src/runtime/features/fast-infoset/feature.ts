import {
  backChannelKey,
  checkOptions,
  clientLimits,
  optionRule,
  showBinaryXml,
  xmlMediaTypes,
} from "../../spi.js";
import type {
  Codec,
  Feature,
  FeatureContext,
  PacketKey,
  Tube,
  XmlReader,
} from "../../spi.js";
import { prefers } from "./accept.js";
import { fastInfosetCodec, fastInfosetType } from "./codec.js";
import { identify } from "./read-header.js";
import { openFastInfoset } from "./reader.js";

/** The options of `fastInfoset`. */
export interface FastInfosetOptions {
  /**
   * When a client begins to send it: `pessimistic` (the default) once the
   * endpoint has answered in it, `optimistic` at once. A server ignores this.
   */
  readonly negotiation?: "pessimistic" | "optimistic" | undefined;
}

/**
 * The most endpoints whose negotiation is remembered. Each call may name its
 * own, and a forgotten one negotiates again.
 */
const MAX_ENDPOINTS = 1000;

const acceptKey: PacketKey<string> = {
  name: "wsimport.fastInfoset.accept",
  scope: "handler",
};

const receivedKey: PacketKey<boolean> = {
  name: "wsimport.fastInfoset.received",
  scope: "handler",
};

function openForLog(bytes: Uint8Array): XmlReader | undefined {
  return identify(bytes) ? openFastInfoset(bytes, clientLimits) : undefined;
}

/** `fluent` holds the addresses that have answered in Fast Infoset. */
function clientCodec(codec: Codec, fluent: Set<string> | undefined): Codec {
  if (!fluent) return codec;
  return {
    mediaTypes: codec.mediaTypes,
    encode: (packet, options) =>
      fluent.has(packet.address) ? codec.encode(packet, options) : undefined,
    async decode(content, packet) {
      const message = await codec.decode(content, packet);
      if (fluent.add(packet.address).size > MAX_ENDPOINTS)
        fluent.delete(fluent.values().next().value!);
      return message;
    },
  };
}

function serverCodec(codec: Codec, { soapVersion }: FeatureContext): Codec {
  const own = fastInfosetType(soapVersion);
  return {
    mediaTypes: codec.mediaTypes,
    encode(packet, options) {
      const wanted =
        prefers(packet.get(acceptKey), own, xmlMediaTypes[soapVersion]) ??
        packet.get(receivedKey);
      // The request says nothing of what another address, or SOAP version, reads.
      const forCaller =
        packet.message?.soapVersion === soapVersion &&
        (packet.get(backChannelKey)?.diversion ?? "none") === "none";
      return wanted && forCaller ? codec.encode(packet, options) : undefined;
    },
    decode(content, packet) {
      packet.set(receivedKey, true);
      return codec.decode(content, packet);
    },
  };
}

/**
 * Reads and writes SOAP in the binary encoding of ITU-T X.891.
 *
 * @example
 * createShopPortClient({ features: [fastInfoset()] });
 */
export function fastInfoset(options: FastInfosetOptions = {}): Feature {
  checkOptions(options, {
    negotiation: optionRule.either("pessimistic", "optimistic"),
  });
  const optimistic = options.negotiation === "optimistic";
  // Clients may share the feature, but each negotiates for itself.
  const negotiated = new WeakMap<FeatureContext, Set<string>>();
  const showing: Tube = {
    headersOnly: true,
    process(request, next) {
      showBinaryXml(request, openForLog);
      return next(request);
    },
  };
  return {
    name: "fastInfoset",
    codecs(context) {
      const codec = fastInfosetCodec(context);
      if (context.side === "server") return [serverCodec(codec, context)];
      if (!optimistic) negotiated.set(context, new Set());
      return [clientCodec(codec, negotiated.get(context))];
    },
    tubes: ({ side }) => (side === "client" ? { application: showing } : {}),
    // If a server stops reading Fast Infoset, only the calls in flight fail,
    // and later ones go as XML.
    httpFilter: (context) => async (request, next) => {
      const response = await next(request);
      if (response.status === 415)
        negotiated.get(context)?.delete(request.packet.address);
      return response;
    },
    // Unlike a tube, this also sees the requests that are refused unread.
    wireTap(request) {
      request.set(acceptKey, request.transportHeaders.get("accept"));
      showBinaryXml(request, openForLog);
      return (_event, body) => body;
    },
  };
}
