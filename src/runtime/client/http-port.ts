import type { Schema } from "../binding/schema.js";
import { Channel } from "./channel.js";
import { checkCallOptions } from "./check-options.js";
import { clientOf } from "./client.js";
import { requireAddress } from "./soap-port.js";
import type { Caller } from "./soap-port.js";
import type {
  HttpBindingDescriptor,
  HttpOperationDescriptor,
} from "../binding/service-descriptors.js";
import type { TransportFactory } from "../pipeline/transport.js";
import type { Feature } from "../pipeline/feature.js";
import { fillLocation, parseLocation } from "../protocol/http/location.js";
import { Bodies, required } from "../protocol/http/operation.js";
import { checkHttpClientOptions, httpCallRules } from "./http-options.js";
import type { HttpClientOptions } from "./http-options.js";
import { NOMINAL_VERSION } from "../protocol/http/plain-message.js";
import { callPlain, plainProtocol } from "../protocol/http/client.js";
import type { PlainCall } from "../protocol/http/client.js";

/** What generated code knows about an http: port. */
export interface HttpPortDescriptor {
  readonly schema: Schema;
  readonly binding: HttpBindingDescriptor;
  readonly address?: string | undefined;
  readonly features?: readonly Feature[] | undefined;
}

export function createHttpClientWith<Client>(
  http: TransportFactory,
  { schema, binding, address, features }: HttpPortDescriptor,
  options: HttpClientOptions = {},
): Client {
  checkHttpClientOptions(options);
  requireAddress(address, options);
  const channel = new Channel(
    http,
    {
      soapVersion: NOMINAL_VERSION,
      address,
      features,
      protocol: plainProtocol,
    },
    options,
  );
  const bodies = new Bodies(schema);
  const rules = httpCallRules();

  const call: Caller["call"] = async (operation, input, given = {}) => {
    checkCallOptions(given, rules);
    const descriptor = operation.descriptor as HttpOperationDescriptor;
    const { sends, returns, output } = descriptor;
    const message = bodies.message(
      sends,
      descriptor.input,
      input,
      channel.valueOptions,
    );
    const plain: PlainCall = {
      ...descriptor,
      method: binding.httpMethod,
      locate: (parameters) =>
        fillLocation(parseLocation(descriptor), parameters),
    };
    const request = channel.request(
      { operation, oneWay: !output },
      message,
      given,
    );
    const reply = await callPlain(
      channel,
      request,
      plain,
      bodies.of(returns, output),
    );
    return { ...reply, value: required(returns, reply.value) };
  };
  return clientOf({ pipeline: channel.pipeline, call }, binding.operations);
}
