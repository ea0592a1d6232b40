import { mediaTypeOf } from "../../core/content-type.js";
import type { Feature, FeatureContext } from "../../pipeline/feature.js";
import type { Message } from "../../pipeline/message/message.js";
import { blameCaller, blameReads, requestError } from "../caller-faults.js";
import type { ServerCodec } from "../protocol.js";
import { unquote } from "./actions.js";
import { bindingCodec, transportCodecKey } from "./binding-codec.js";
import { textCodec } from "./text-codec.js";
import { isForeignEnvelope, versionMismatch } from "./version-mismatch.js";

/** The codec of a SOAP endpoint, which refuses other content types and SOAP versions. */
export function serverCodec(
  features: readonly Feature[],
  context: FeatureContext,
): ServerCodec {
  const { soapVersion: own, limits, spelling } = context;
  const text = textCodec({ soapVersion: own, limits, spelling });
  const codec = bindingCodec(text, features, context);
  const other = textCodec({
    soapVersion: own === "1.1" ? "1.2" : "1.1",
    limits,
  });
  const unsupported = (type: string): Error =>
    requestError(
      `Expected the content type ${codec.mediaTypes.join(" or ")}, not ${JSON.stringify(type)}.`,
      415,
    );
  return {
    encode: codec.encode,
    encodeBuiltIn: (packet) => bindingCodec(text, [], context).encode(packet),
    isContainer(contentType) {
      const type = mediaTypeOf(contentType);
      return (
        type.startsWith("multipart/") || codec.containerTypes.includes(type)
      );
    },
    async read(content, request) {
      const type = mediaTypeOf(content.contentType);
      const fits =
        codec.mediaTypes.includes(type) ||
        !!request.get(transportCodecKey)?.mediaTypes.includes(type);
      // The other SOAP version's content type is read only to tell its sender
      // which version this endpoint speaks.
      if (!fits && !other.mediaTypes.includes(type)) throw unsupported(type);
      let message: Message;
      try {
        message = await (fits ? codec : other).decode(content, request);
      } catch (error) {
        if (!fits) throw unsupported(type);
        if (isForeignEnvelope(error, own)) return versionMismatch(own);
        throw blameCaller(error);
      }
      if (message.soapVersion !== own)
        return versionMismatch(own, message.soapVersion);
      if (!fits) throw unsupported(type);
      // SOAP 1.2 has the action in the content type, but some clients send both.
      if (
        content.soapAction !== undefined &&
        (own === "1.1" || !request.action)
      )
        request.action = unquote(content.soapAction);
      request.message = blameReads(message);
      return undefined;
    },
  };
}
