import type { Schema } from "../binding/schema.js";
import { decodeText } from "../core/charset.js";
import type { Content } from "../pipeline/codec.js";
import { Bodies, isUntyped, required } from "../protocol/http/operation.js";
import {
  contentBytes,
  NOMINAL_VERSION,
  PlainMessage,
  untypedValue,
} from "../protocol/http/plain-message.js";
import { decodePairs, FORM_TYPE } from "../protocol/http/url-text.js";
import type { Pairs } from "../protocol/http/url-text.js";
import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { treeBody } from "../pipeline/message/body.js";
import type { Message } from "../pipeline/message/message.js";
import type {
  HttpBindingDescriptor,
  HttpOperationDescriptor,
} from "../binding/service-descriptors.js";
import type { Feature } from "../pipeline/feature.js";
import type { Packet } from "../pipeline/packet.js";
import { xmlElement } from "../xml/api.js";
import { assembleEndpoint } from "./assemble.js";
import { CallContext, warnOfUnsent } from "./context.js";
import type { RequestLine, WSEndpoint } from "../transport/endpoint.js";
import { readingRequest, refusal } from "../protocol/caller-faults.js";
import { toResolver } from "./instances.js";
import type { Implementation } from "./instances.js";
import type { ServiceMetadata } from "./metadata/metadata.js";
import { mediaTypeOf } from "../protocol/soap/request-codec.js";
import { invokeMethod, requestLineKey } from "./service.js";
import type { ServiceFactory } from "./service.js";
import {
  checkHttpEndpointOptions,
  plainCodec,
  readContent,
} from "../protocol/http/server.js";
import type { HttpEndpointOptions } from "../protocol/http/server.js";
import { createRouter } from "../protocol/http/routes.js";
import type { Match } from "../protocol/http/routes.js";

/** What generated code knows about an http: port that it serves. */
export interface HttpEndpointDescriptor {
  readonly schema: Schema;
  readonly binding: HttpBindingDescriptor;
  readonly features?: readonly Feature[] | undefined;
  readonly metadata?: ServiceMetadata | undefined;
}

async function readForm(content: Content, limits: Limits): Promise<Pairs> {
  const bytes = await contentBytes(content, limits);
  const type = mediaTypeOf(content.contentType);
  if (bytes.length > 0 && type !== FORM_TYPE)
    throw refusal(
      415,
      `Expected the content type ${FORM_TYPE}, not ${JSON.stringify(type)}.`,
    );
  return decodePairs(decodeText(bytes, "utf-8", "INVALID_MESSAGE"), (count) => {
    if (count > limits.maxTreeNodes)
      throw limitExceeded("The number of parameters", limits, "maxTreeNodes");
  });
}

/** Operations that share a location are told apart by their root element or their parameters. */
function fits(
  { input, sends }: HttpOperationDescriptor,
  message: Message,
): boolean {
  if (isUntyped(sends)) return true;
  if ("element" in input)
    return input.element.split(":").pop() === message.payloadName?.localName;
  const given = message.payload().map((it) => it.localName);
  return (
    given.every((name) => input.parts.some((it) => it.element === name)) &&
    input.parts.every((it) => it.min === 0 || given.includes(it.element))
  );
}

async function readRequest(
  matches: readonly Match[],
  content: Content,
  request: Packet,
  limits: Limits,
): Promise<Message> {
  const { operation, parameters } = matches[0]!;
  const { sends } = operation.descriptor;
  let message: Message;
  if (sends === "xml" || isUntyped(sends)) {
    message = await readContent(content, sends, request, limits);
  } else {
    const form =
      sends === "form" ? await readForm(content, limits) : parameters;
    message = new PlainMessage(
      treeBody(
        form.map(([name, value]) => xmlElement(name, {}, value ? [value] : [])),
      ),
    );
  }
  const fitting =
    matches.length > 1
      ? matches.filter(
          (it) =>
            it.operation.descriptor.sends === sends &&
            fits(it.operation.descriptor, message),
        )
      : matches;
  if (fitting.length !== 1)
    throw refusal(
      undefined,
      `The request fits ${fitting.length === 0 ? "none" : "several"} of the operations at this location.`,
    );
  request.operation = fitting[0]!.operation;
  request.oneWay = !request.operation.descriptor.output;
  return message;
}

function httpService(
  { schema, binding, features, metadata }: HttpEndpointDescriptor,
  implementation: unknown,
  { invoker, basePath }: HttpEndpointOptions,
): ServiceFactory {
  const resolver = toResolver(implementation);
  const bodies = new Bodies(schema);
  const route = createRouter(binding);
  const { httpMethod: method } = binding;
  const serves = (line: RequestLine): boolean =>
    line.method === method && route(line).length > 0;

  return (options) => ({
    soapVersion: NOMINAL_VERSION,
    features,
    metadata,
    plainHttp: {
      method,
      basePath,
      serves,
      codec: plainCodec(async (content, request) => {
        const line = request.get(requestLineKey)!;
        const matches = route(line);
        if (matches.length === 0)
          throw refusal(404, "There is no operation at this location.");
        if (line.method !== method)
          throw refusal(405, `This port takes ${method} requests.`);
        return readRequest(matches, content, request, options.limits);
      }, method),
    },
    async invoke(request) {
      const { message, operation } = request;
      if (!message || !operation)
        throw refusal(undefined, "The request has no message.");
      const {
        sends,
        returns,
        input: taken,
        output,
      } = operation.descriptor as HttpOperationDescriptor;
      const input = readingRequest(() =>
        isUntyped(sends)
          ? required(sends, untypedValue(sends, message))
          : message.readValue(bodies.of(sends, taken)!, {
              ...options,
              side: "server",
              onWarning: (it) => request.warn(it),
            }),
      );
      const response = request.createResponse();
      const context = new CallContext(operation.name, request, response, {});
      const result = await invokeMethod(resolver, invoker, request, {
        operation: operation.name,
        input,
        context,
      });
      warnOfUnsent(context, request, "plain HTTP");
      if (output)
        response.message = bodies.message(returns, output, result, options);
      return response;
    },
    dispose: () => resolver.dispose?.(),
  });
}

export function createHttpEndpoint<T extends object>(
  port: HttpEndpointDescriptor,
  implementation: Implementation<T>,
  options: HttpEndpointOptions = {},
): WSEndpoint {
  checkHttpEndpointOptions(options);
  return assembleEndpoint(httpService(port, implementation, options), options);
}
