import type {
  HttpContent,
  HttpOperationDescriptor,
} from "../../binding/service-descriptors.js";
import { mediaTypeOf } from "../../core/content-type.js";
import type { Limits } from "../../core/limits.js";
import type { Content } from "../../pipeline/codec.js";
import type { FeatureContext } from "../../pipeline/feature.js";
import type { Message } from "../../pipeline/message/message.js";
import type { Packet } from "../../pipeline/packet.js";
import type { Spelling } from "../../xml/writer.js";
import {
  blameCaller,
  blameReads,
  requestError,
  statusOf,
  undeclaredFaultMessage,
} from "../caller-faults.js";
import type { ServerCodec, ServerProtocol, UrlSpace } from "../protocol.js";
import { readFault } from "../soap/read-fault.js";
import {
  dataOf,
  decodePlain,
  encodeOutgoing,
  encodePlain,
  NOMINAL_VERSION,
  plainTraits,
  untypedMessage,
} from "./plain-message.js";

/**
 * Reads a request's content. XML must be labelled as XML, since a web page can
 * make a browser post other types.
 */
export async function readContent(
  content: Content,
  expected: HttpContent,
  request: Packet,
  limits: Limits,
): Promise<Message> {
  const type = mediaTypeOf(content.contentType);
  const wrongType = /xml$/i.test(expected) && !/[/+]xml$/.test(type);
  const message = await decodePlain(
    content,
    wrongType ? "data" : expected,
    request,
    { limits },
  );
  if (wrongType && dataOf(message))
    throw requestError(
      `Expected an XML content type, not ${JSON.stringify(type)}.`,
      415,
    );
  return message;
}

/** A fault has no form in plain HTTP: its detail or else its reason is the body. */
function encodeFault(
  message: Message,
  spelling: Spelling | undefined,
): Content | undefined {
  const { reason, detail } = readFault(message);
  if (detail)
    return encodePlain(
      untypedMessage("anyXml", detail[0]),
      undefined,
      spelling,
    );
  const body = new TextEncoder().encode(`${reason}\n`);
  return {
    contentType: "text/plain; charset=utf-8",
    body,
    length: body.length,
  };
}

type Read = (content: Content, request: Packet) => Promise<Message>;

function plainCodec(
  read: Read,
  allow: string,
  context: FeatureContext,
): ServerCodec {
  return {
    isContainer: () => false,
    encode(packet) {
      const { message, operation, status, transportHeaders } = packet;
      // A reason quotes the request, and a browser must not take it for a page.
      transportHeaders.set("X-Content-Type-Options", "nosniff");
      if (status === 405 && allow !== "*") transportHeaders.set("Allow", allow);
      if (!message) return undefined;
      const descriptor = operation?.descriptor as
        HttpOperationDescriptor | undefined;
      return message.isFault
        ? encodeFault(message, context.spelling)
        : encodeOutgoing(packet, message, descriptor?.returnsType, context);
    },
    async read(content, request) {
      try {
        request.message = blameReads(await read(content, request));
        return undefined;
      } catch (error) {
        throw blameCaller(error);
      }
    },
  };
}

/** HTTP with no envelope, as an endpoint speaks it. `read` finds the operation and makes the message. */
export function httpServer(urlSpace: UrlSpace, read: Read): ServerProtocol {
  return {
    traits: plainTraits,
    urlSpace,
    faultMessage: (fault) => undeclaredFaultMessage(NOMINAL_VERSION, fault),
    defaultFeatures: () => [],
    codec: (_features, context) => plainCodec(read, urlSpace.method, context),
    // The context is not passed on, because `senderFaultStatus` is for SOAP alone.
    statusOf: (message) => statusOf(message),
  };
}
