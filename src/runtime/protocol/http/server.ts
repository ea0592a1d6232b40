import type { Content } from "../../pipeline/codec.js";
import { checkLogical, withoutSoap } from "../../client/http-options.js";
import type { WithoutSoap } from "../../client/http-options.js";
import {
  dataOf,
  decodePlain,
  encodePlain,
  NOMINAL_VERSION,
  untypedMessage,
} from "./plain-message.js";
import type { Rule } from "../../client/check-options.js";
import type { Limits } from "../../core/limits.js";
import type { Message } from "../../pipeline/message/message.js";
import { readFault } from "../soap/read-fault.js";
import type {
  HttpContent,
  HttpOperationDescriptor,
} from "../../binding/service-descriptors.js";
import type { Packet } from "../../pipeline/packet.js";
import { blameCaller, blameReads, refusal } from "../caller-faults.js";
import { checkEndpointOptions, endpointRules } from "../../server/options.js";
import type { EndpointOptions } from "../../server/options.js";
import { mediaTypeOf } from "../soap/request-codec.js";
import type { ServerCodec } from "../soap/request-codec.js";

export interface HttpEndpointOptions extends WithoutSoap<EndpointOptions> {
  /** Where it is mounted, if neither `publish` nor Express's `use` tells it. */
  readonly basePath?: string | undefined;
}

export function checkHttpEndpointOptions(
  options: HttpEndpointOptions,
  more: Record<string, Rule> = {},
): void {
  const basePath: Rule = [
    'a path that starts with "/"',
    (it) => typeof it === "string" && it.startsWith("/"),
  ];
  checkEndpointOptions(options, {
    ...withoutSoap(endpointRules()),
    basePath,
    ...more,
  });
  checkLogical(options);
}

/** A web page can make a browser post other types, so XML must be labelled as such. */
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
    { soapVersion: NOMINAL_VERSION, limits },
  );
  if (wrongType && dataOf(message))
    throw refusal(
      415,
      `Expected an XML content type, not ${JSON.stringify(type)}.`,
    );
  return message;
}

/** A fault has no form in plain HTTP: its detail or else its reason is the body. */
function encodeFault(message: Message): Content | undefined {
  const { reason, detail } = readFault(message);
  if (detail) return encodePlain(untypedMessage("anyXml", detail[0]));
  const body = new TextEncoder().encode(`${reason}\n`);
  return {
    contentType: "text/plain; charset=utf-8",
    body,
    length: body.length,
  };
}

export function plainCodec(
  read: (content: Content, request: Packet) => Promise<Message>,
  allow?: string,
): ServerCodec {
  return {
    encode({ message, operation, status, transportHeaders }) {
      // A reason quotes the request, and a browser must not take it for a page.
      transportHeaders.set("X-Content-Type-Options", "nosniff");
      if (status === 405 && allow) transportHeaders.set("Allow", allow);
      if (!message) return undefined;
      const descriptor = operation?.descriptor as
        HttpOperationDescriptor | undefined;
      return message.isFault
        ? encodeFault(message)
        : encodePlain(message, descriptor?.returnsType);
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
