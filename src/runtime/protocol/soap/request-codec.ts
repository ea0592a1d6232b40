import { unquote } from "./actions.js";
import { bindingCodec, transportCodecKey } from "./binding-codec.js";
import type { Codec, Content } from "../../pipeline/codec.js";
import { textCodec } from "./text-codec.js";
import type { Message } from "../../pipeline/message/message.js";
import { mtomOnRequest } from "../../features/mtom/mtom.js";
import type { Feature, FeatureContext } from "../../pipeline/feature.js";
import type { Packet } from "../../pipeline/packet.js";
import { blameCaller, blameReads, refusal } from "../caller-faults.js";
import { isForeignEnvelope, versionMismatch } from "./version-mismatch.js";

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(";");
  return (end < 0 ? contentType : contentType.slice(0, end))
    .trim()
    .toLowerCase();
}

/** Whether more than the envelope comes, and may still be coming when it has been read. */
export function isContainer(contentType: string): boolean {
  return /^\s*(multipart\/|application\/dime)/i.test(contentType);
}

export interface ServerCodec extends Pick<Codec, "encode"> {
  /** Encodes without the codecs of features, where there can be any. */
  readonly encodeBuiltIn?: Codec["encode"];
  /** Puts the message on the request, or gives the VersionMismatch to answer with. */
  read(content: Content, request: Packet): Promise<Message | undefined>;
}

export function serverCodec(
  features: readonly Feature[],
  context: FeatureContext,
): ServerCodec {
  const { soapVersion: own, limits } = context;
  const text = textCodec({ soapVersion: own, limits });
  const codec = bindingCodec(
    text,
    // Last, so that a feature's container comes first.
    [...features, mtomOnRequest()],
    context,
  );
  const other = textCodec({
    soapVersion: own === "1.1" ? "1.2" : "1.1",
    limits,
  });
  const unsupported = (type: string): Error =>
    refusal(
      415,
      `Expected the content type ${codec.mediaTypes.join(" or ")}, not ${JSON.stringify(type)}.`,
    );
  return {
    encode: codec.encode,
    encodeBuiltIn: (packet) => bindingCodec(text, [], context).encode(packet),
    async read(content, request) {
      const type = mediaTypeOf(content.contentType);
      const fits =
        codec.mediaTypes.includes(type) ||
        !!request.get(transportCodecKey)?.mediaTypes.includes(type);
      // The other version's type is read only to tell its sender which we speak.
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
