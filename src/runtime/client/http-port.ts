import type { Schema } from "../binding/schema.js";
import type {
  HttpBindingDescriptor,
  HttpOperationDescriptor,
} from "../binding/service-descriptors.js";
import type { Feature } from "../pipeline/feature.js";
import type { TransportFactory } from "../pipeline/transport.js";
import { httpClient, plainCallKey } from "../protocol/http/client.js";
import type { PlainCall } from "../protocol/http/client.js";
import { fillLocation, parseLocation } from "../protocol/http/location.js";
import { Bodies } from "../protocol/http/operation.js";
import { PlainMessage } from "../protocol/http/plain-message.js";
import { Channel } from "./channel.js";
import { requireAddress } from "./check-options.js";
import { clientOf, contractForms } from "./client.js";
import type { PayloadForm } from "./form.js";
import { checkHttpClientOptions, httpCallRules } from "./http-options.js";
import type { HttpClientOptions } from "./http-options.js";
import type { AnyHttpClientOptions } from "./option-functions.js";

/** What generated code knows about a port of WSDL's `http:` binding. */
export interface HttpPortDescriptor {
  /** The types of the contract. */
  readonly schema: Schema;
  /** The port's operations, and how they map to HTTP. */
  readonly binding: HttpBindingDescriptor;
  /** The port's address in the WSDL. */
  readonly address?: string | undefined;
  /** The features that the contract asks for, which the user's may replace. */
  readonly features?: readonly Feature[] | undefined;
}

/** The form of an operation whose contract says what it sends and returns. */
function contractForm(
  method: string,
  bodies: Bodies,
  name: string,
  descriptor: HttpOperationDescriptor,
): PayloadForm {
  const { sends, returns, input, output } = descriptor;
  const plain: PlainCall = {
    ...descriptor,
    method,
    locate: (parameters) => fillLocation(parseLocation(descriptor), parameters),
  };
  return {
    rules: httpCallRules(),
    output: bodies.of(returns, output),
    prepare: (value, _options, writing) => ({
      message: bodies.message(sends, input, value, writing),
      operation: { name, descriptor },
      oneWay: !output,
      properties: [[plainCallKey, plain]],
      read: (message = new PlainMessage(), options) =>
        bodies.read(returns, output, message, options),
    }),
  };
}

/** The typed client of a port that speaks HTTP with no envelope. */
export function createHttpClientWith<Client>(
  http: TransportFactory,
  port: HttpPortDescriptor,
  given: AnyHttpClientOptions = {},
): Client {
  const options = given as HttpClientOptions;
  const { schema, binding, address, features } = port;
  checkHttpClientOptions(options);
  requireAddress(address, options);
  const bodies = new Bodies(schema);
  return clientOf(
    new Channel(http, { protocol: httpClient, address, features }, options),
    Object.keys(binding.operations),
    contractForms(binding.operations, (name, descriptor) =>
      contractForm(binding.httpMethod, bodies, name, descriptor),
    ),
    port,
  );
}
