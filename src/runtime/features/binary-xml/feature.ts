import {
  checkOptions,
  clientLimits,
  optionRule,
  showBinaryXml,
} from "../../spi.js";
import type { Feature, Tube, XmlReader } from "../../spi.js";
import { binaryTypeOf, binaryXmlCodec, receivedTypeKey } from "./codec.js";
import { openBinaryXml } from "./reader.js";

/** The options of `binaryXml`. An endpoint ignores them, since it answers in the form that it was asked in. */
export interface BinaryXmlOptions {
  /**
   * Compresses a client's requests, like WCF's `CompressionFormat`. The service
   * must have compression on, which its WSDL does not tell. Default: none.
   */
  readonly compression?: "gzip" | "deflate" | undefined;
}

/** The format has no signature, so a body is known by the envelope that it starts with. */
function openEnvelope(bytes: Uint8Array): XmlReader | undefined {
  const reader = openBinaryXml(bytes, clientLimits, () => {});
  const scout = reader.fork();
  try {
    scout.next();
  } catch {
    return undefined;
  }
  return scout.localName === "Envelope" ? reader : undefined;
}

/**
 * Reads and writes SOAP in .NET's binary encoding, `application/soap+msbin1`.
 * A port whose policy has `msb:BinaryEncoding` has it already.
 *
 * @example
 * createShopPortClient({ features: [binaryXml({ compression: "gzip" })] });
 */
export function binaryXml(options: BinaryXmlOptions = {}): Feature {
  checkOptions(options, {
    compression: optionRule.either("gzip", "deflate"),
  });
  const requestType = binaryTypeOf(options.compression);
  const showing: Tube = {
    process(request, next) {
      showBinaryXml(request, openEnvelope);
      return next(request);
    },
  };
  return {
    name: "binaryXml",
    codecs: (context) => [
      binaryXmlCodec(context, (packet) =>
        context.side === "client" ? requestType : packet.get(receivedTypeKey),
      ),
    ],
    tubes: ({ side }) => (side === "client" ? { application: showing } : {}),
    // Unlike a tube, this also sees the requests that are refused unread.
    wireTap(request) {
      showBinaryXml(request, openEnvelope);
      return (_event, body) => body;
    },
  };
}
