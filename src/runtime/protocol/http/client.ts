// The client's side of plain HTTP.
import type { BodyBinding } from "../../binding/bindings.js";
import type { Channel } from "../../client/channel.js";
import { toFault } from "../soap/received-fault.js";
import type { Protocol } from "../../client/pipeline.js";
import type { Reply } from "../../client/soap-port.js";
import type { Codec } from "../../pipeline/codec.js";
import type { WebServiceError } from "../../core/errors.js";
import type { HttpOperationDescriptor } from "../../binding/service-descriptors.js";
import { replyError, startText } from "../reply-error.js";
import type {
  HttpRequest,
  HttpResponse,
  ResponseBody,
} from "../../pipeline/http-filter.js";
import type { Packet, PacketKey } from "../../pipeline/packet.js";
import { textOf } from "../../xml/api.js";
import {
  decodePlain,
  encodePlain,
  PlainMessage,
  untypedValue,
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

const callKey: PacketKey<PlainCall> = {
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
  const start = (): string => startText(body.start(), contentType);
  const fail = (problem: string, cause?: unknown): Error =>
    replyError(request, response, start(), problem, cause);
  if (status < 200 || status > 299) {
    // A chunk or two hold the reason; the rest may never end.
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
  const { returns } = reply.get(callKey)!;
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

export const plainProtocol: Protocol = {
  codec: (options) => ({
    mediaTypes: ["application/xml", "text/xml"],
    encode(packet) {
      const call = packet.get(callKey)!;
      if (!packet.message || isInUrl(call)) return undefined;
      if (call.sends !== "form")
        return encodePlain(packet.message, call.sendsType, options.spelling);
      const body = new TextEncoder().encode(encodePairs(parametersOf(packet)));
      return { contentType: FORM_TYPE, body };
    },
    decode: (content, packet) =>
      decodePlain(content, packet.get(callKey)!.returns, packet, options),
  }),
  httpExchange: {
    target(packet) {
      const call = packet.get(callKey)!;
      const relative = call.locate(isInUrl(call) ? parametersOf(packet) : []);
      return { method: call.method, url: joinUrl(packet.address, relative) };
    },
    readReply,
  },
};

/** `output` reads a reply that is a typed element. */
export async function callPlain(
  channel: Channel,
  request: Packet,
  call: PlainCall,
  output?: BodyBinding,
): Promise<Reply> {
  request.set(callKey, call);
  return channel.pipeline.call(request, (packet) => {
    const { message = new PlainMessage(), status } = packet;
    const reading = channel.readOptions(packet);
    // Only a handler or a tube can have made one.
    if (message.isFault) throw toFault(message, status, [], {}, reading);
    const value = output
      ? message.readValue(output, reading)
      : untypedValue(call.returns, message);
    return { value, packet, soapHeaders: () => ({}) };
  });
}
