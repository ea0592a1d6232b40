// A codec: the envelope as XML text, compressed.
import { pipeline, Readable } from "node:stream";
import type { Transform } from "node:stream";
import { createGunzip, createGzip } from "node:zlib";
import {
  isBytes,
  packetKey,
  textCodec,
  WebServiceError,
} from "wsimport/runtime/spi";
import type {
  ByteSource,
  Codec,
  Feature,
  FeatureContext,
} from "wsimport/runtime/spi";

const MEDIA_TYPE = "application/x-gzip";

/** A request and its response share properties, so an endpoint can answer as it was asked. */
const receivedKey = packetKey<boolean>("example.gzip.received");

function through(
  body: ByteSource,
  transform: Transform,
): AsyncIterable<Uint8Array> {
  // A failure destroys the transform, and so reaches whoever reads that.
  return pipeline(
    Readable.from(isBytes(body) ? [body] : body),
    transform,
    () => {},
  );
}

async function* inflate(body: ByteSource): AsyncIterable<Uint8Array> {
  try {
    yield* through(body, createGunzip());
  } catch (cause) {
    if (cause instanceof WebServiceError) throw cause;
    throw new WebServiceError(
      "INVALID_MESSAGE",
      "The message is not valid gzip.",
      { cause },
    );
  }
}

function gzipCodec(context: FeatureContext): Codec {
  // The text codec stops reading at maxXmlBytes, however far the bytes would inflate.
  const text = textCodec(context);
  return {
    mediaTypes: [MEDIA_TYPE],
    encode(packet, options) {
      if (context.side === "server" && !packet.get(receivedKey))
        return undefined;
      const xml = text.encode(packet, options);
      return (
        xml && {
          // The parameters stay, since SOAP 1.2 has its action among them.
          contentType: xml.contentType.replace(/^[^;]*/, MEDIA_TYPE),
          soapAction: xml.soapAction,
          body: through(xml.body, createGzip()),
        }
      );
    },
    decode({ contentType, body }, packet) {
      packet.set(receivedKey, true);
      return text.decode({ contentType, body: inflate(body) }, packet);
    },
  };
}

/** Makes a client compress its requests, and an endpoint answer such requests in kind. */
export function gzip(): Feature {
  return { name: "gzip", codecs: (context) => [gzipCodec(context)] };
}
