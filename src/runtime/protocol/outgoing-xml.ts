// The last steps of XML that is sent: the charset that its Content-Type header names, then `onRawRequest`.
import { collectBytes, isBytes } from "../core/bytes.js";
import { decodeUtf8 } from "../core/charset.js";
import { mediaTypeOf, parseContentType } from "../core/content-type.js";
import { invalidOption } from "../core/errors.js";
import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import type { Content } from "../pipeline/codec.js";
import type { Packet, PacketKey } from "../pipeline/packet.js";
import { parseXml, serializeXml } from "../xml/api.js";
import { decodeXml } from "../xml/decode.js";
import { encodeXml, namesUtf8 } from "../xml/encode.js";
import type { RawXmlHook } from "./soap/text-codec.js";

/** What `finishXml` needs of a client or an endpoint. */
export interface OutgoingOptions {
  readonly limits: Limits;
  readonly onRawRequest?: RawXmlHook | undefined;
}

/** The body that is a stream only because it is not ready yet, so that a transport may wait and send its length. */
export const pendingBodyKey: PacketKey<Content["body"]> = {
  name: "wsimport.pendingBody",
  scope: "handler",
};

const isXmlText = (type: string): boolean => mediaTypeOf(type).endsWith("xml");

/** A header that the user has set, if the packet's transport sends headers. */
function givenHeader(packet: Packet, name: string): string | undefined {
  const value = packet.transportHeaders.get(name);
  return value && /^https?:/i.test(packet.address) ? value : undefined;
}

/** Refuses HTTP headers that would say something untrue of this content. */
export function checkContentHeaders(content: Content, packet: Packet): void {
  const type = givenHeader(packet, "content-type");
  const own = type && mediaTypeOf(content.contentType);
  // A multipart cannot be read without the boundary that its own type has.
  if (
    own &&
    (own === "multipart/related" ||
      (/dime$|fastinfoset$|\+msbin/.test(own) && own !== mediaTypeOf(type)))
  )
    throw invalidOption(
      `The Content-Type header is set to ${JSON.stringify(type)}, but this message is ${own}, and cannot be read without its own. Remove the header, or the attachments or feature that make it so.`,
    );
  const coding = givenHeader(packet, "content-encoding")?.trim();
  // Some servers want the charset in this header.
  if (coding && !/^(identity|utf-?8|(x-)?gzip|deflate)$/i.test(coding))
    throw invalidOption(
      `The Content-Encoding header asks for ${JSON.stringify(coding)}, but only gzip and deflate can be written.`,
    );
}

/** Whether two documents differ only in what no signature covers, such as quotes and empty tags. */
function sameXml(a: Uint8Array, b: Uint8Array, charset: string): boolean {
  const normal = (bytes: Uint8Array): string =>
    serializeXml(parseXml(decodeXml(bytes, charset)));
  try {
    return normal(a) === normal(b);
  } catch {
    return false;
  }
}

/** Gives a document or an envelope as it is to be sent. The content comes in UTF-8. */
export function finishXml(
  content: Content,
  packet: Packet,
  { limits, onRawRequest }: OutgoingOptions,
): Content {
  const given = givenHeader(packet, "content-type");
  if (!given && !onRawRequest) return content;
  if (!isXmlText(content.contentType)) {
    if (!onRawRequest) return content;
    throw invalidOption(
      `onRawRequest needs XML text, but this request is ${mediaTypeOf(content.contentType)}. Remove the hook, or send XML.`,
    );
  }
  const charset =
    (given && parseContentType(given).parameters.get("charset")) || "utf-8";
  // A feature's codec may have written that charset already.
  const written = parseContentType(content.contentType).parameters;
  const recode = !namesUtf8(charset) && namesUtf8(written.get("charset") ?? "");
  if (!recode && !onRawRequest) return content;
  const contentType = given ?? content.contentType;

  const replace = (bytes: Uint8Array, xml: unknown): Uint8Array => {
    if (xml === undefined || xml === bytes) return bytes;
    const result = typeof xml === "string" ? encodeXml(xml, charset) : xml;
    if (!isBytes(result))
      throw invalidOption("onRawRequest must give bytes, a string or nothing.");
    if (packet.message?.sealed && !sameXml(bytes, result, charset))
      throw invalidOption(
        "onRawRequest changed a request that is signed or encrypted already. Make the change in a handler, which runs before that.",
      );
    return result;
  };
  const finish = (utf8: Uint8Array): Uint8Array | Promise<Uint8Array> => {
    const bytes = recode ? encodeXml(decodeUtf8(utf8), charset) : utf8;
    const xml = onRawRequest?.(bytes, { contentType, packet });
    return typeof xml === "object" && !isBytes(xml)
      ? Promise.resolve(xml).then((it) => replace(bytes, it))
      : replace(bytes, xml);
  };
  const tooLarge = (): Error =>
    limitExceeded(
      "The size of XML for onRawRequest or another charset",
      limits,
      "maxBufferedBytes",
    );
  const done = isBytes(content.body)
    ? finish(content.body)
    : collectBytes(content.body, limits.maxBufferedBytes, tooLarge).then(
        finish,
      );
  if (isBytes(done))
    return { ...content, contentType, body: done, length: done.length };
  // A call that fails first never reads the body, and its failure must not go unhandled.
  done.catch(() => {});
  const body = {
    async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
      yield await done;
    },
  };
  packet.set(pendingBodyKey, body);
  return { ...content, contentType, body, length: undefined };
}
