// The client's side of plain HTTP.
import type { HttpOperationDescriptor } from "../../binding/service-descriptors.js";
import type { WebServiceError } from "../../core/errors.js";
import type { Codec } from "../../pipeline/codec.js";
import type {
  HttpRequest,
  HttpResponse,
  ResponseBody,
} from "../../pipeline/http-filter.js";
import type { Packet, PacketKey } from "../../pipeline/packet.js";
import { textOf } from "../../xml/api.js";
import type { ClientProtocol } from "../protocol.js";
import { decodeStart, replyError } from "../reply-error.js";
import { faultMessage } from "../soap/write-fault.js";
import {
  decodePlain,
  encodeOutgoing,
  NOMINAL_VERSION,
  plainTraits,
} from "./plain-message.js";
import { encodePairs, FORM_TYPE, joinUrl } from "./url-text.js";
import type { Pairs } from "./url-text.js";

export interface PlainCall extends Pick<
  HttpOperationDescriptor,
  "sends" | "sendsType" | "returns"
> {
  readonly method: string;
  /** Gives the path and query, as they go below the address. */
  locate(parameters: Pairs): string;
}

/** How the call on a packet maps to HTTP. */
export const plainCallKey: PacketKey<PlainCall> = {
  name: "wsimport.plainCall",
  scope: "handler",
};

/** Parameters travel as the payload's elements, so handlers can change them. */
function parametersOf({ message }: Packet): Pairs {
  return message?.payload().map((it) => [it.localName, textOf(it)]) ?? [];
}

const isInUrl = ({ sends }: PlainCall): boolean =>
  sends === "path" || sends === "query";

async function readReply(
  request: HttpRequest,
  response: HttpResponse,
  body: ResponseBody,
  codec: Codec,
): Promise<Packet> {
  const { status, headers } = response;
  const contentType = headers.get("content-type") ?? "";
  const start = (): string => decodeStart(body.start(), contentType);
  const fail = (problem: string, cause?: unknown): Error =>
    replyError(request, response, start(), problem, cause);
  if (status < 200 || status > 299) {
    // The first chunks of an error body hold the reason, and the rest may never
    // end.
    let length = 0;
    try {
      for await (const chunk of body)
        if ((length += chunk.length) > 2000) break;
    } catch (error) {
      if ((error as WebServiceError).code === "ABORTED") throw error;
    }
    throw fail("with an error");
  }
  const reply = request.packet.createResponse();
  const { returns } = reply.get(plainCallKey)!;
  reply.status = status;
  reply.transportHeaders = headers;
  let cause: unknown;
  try {
    reply.message = await codec.decode({ contentType, body }, reply);
  } catch (error) {
    if ((error as WebServiceError).code !== "MALFORMED_XML") throw error;
    cause = error;
  }
  // A login page comes with status 200, and may even be well-formed.
  const isPage =
    /^\s*text\/html/i.test(contentType) &&
    /^\s*<(!doctype\s+)?html/i.test(start());
  if (isPage && returns !== "data") throw fail("with an HTML page");
  if (cause) throw fail("with something that is not XML", cause);
  return reply;
}

/** HTTP with no envelope, as a client speaks it. */
export const httpClient: ClientProtocol = {
  traits: plainTraits,
  faultMessage: (fault) => faultMessage(NOMINAL_VERSION, fault),
  defaultFeatures: () => [],
  codec: (options) => ({
    mediaTypes: ["application/xml", "text/xml"],
    encode(packet) {
      const call = packet.get(plainCallKey)!;
      if (!packet.message || isInUrl(call)) return undefined;
      if (call.sends !== "form")
        return encodeOutgoing(packet, packet.message, call.sendsType, options);
      const body = new TextEncoder().encode(encodePairs(parametersOf(packet)));
      return { contentType: FORM_TYPE, body };
    },
    decode: (content, packet) =>
      decodePlain(content, packet.get(plainCallKey)!.returns, packet, options),
  }),
  httpExchange: {
    target(packet) {
      const call = packet.get(plainCallKey)!;
      const relative = call.locate(isInUrl(call) ? parametersOf(packet) : []);
      return { method: call.method, url: joinUrl(packet.address, relative) };
    },
    readReply,
  },
};
