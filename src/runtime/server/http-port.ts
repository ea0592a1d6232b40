import type { WriteOptions } from "../binding/context.js";
import type { Schema } from "../binding/schema.js";
import type {
  HttpBindingDescriptor,
  HttpOperationDescriptor,
} from "../binding/service-descriptors.js";
import type { Feature } from "../pipeline/feature.js";
import type { OperationInfo } from "../pipeline/packet.js";
import { requestError } from "../protocol/caller-faults.js";
import { Bodies } from "../protocol/http/operation.js";
import { readRequest } from "../protocol/http/read-request.js";
import { requestLineKey } from "../protocol/http/request-line.js";
import type { RequestLine } from "../protocol/http/request-line.js";
import { createRouter } from "../protocol/http/routes.js";
import { httpServer } from "../protocol/http/server.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { assembleEndpoint } from "./assemble.js";
import { checkHttpEndpointOptions } from "./http-options.js";
import type { HttpEndpointOptions } from "./http-options.js";
import type { Implementation } from "./instances.js";
import type { ServiceMetadata } from "./metadata/metadata.js";
import type { MethodForm, ServiceFactory } from "./service.js";

/** What generated code knows about an http: port that it serves. */
export interface HttpEndpointDescriptor {
  /** The types of the contract. */
  readonly schema: Schema;
  /** The port's operations, and how they map to HTTP. */
  readonly binding: HttpBindingDescriptor;
  /** The features that the contract asks for, which the user's may replace. */
  readonly features?: readonly Feature[] | undefined;
  /** The WSDL and schemas that the endpoint publishes. */
  readonly metadata?: ServiceMetadata | undefined;
}

/** The form of an operation whose contract says what it takes and returns. */
function contractForm(
  { name, descriptor }: OperationInfo,
  bodies: Bodies,
  options: WriteOptions,
): MethodForm {
  const { sends, returns, input, output } =
    descriptor as HttpOperationDescriptor;
  return {
    name,
    faultKeepsHeaders: false,
    read: (message, reading) => bodies.read(sends, input, message, reading),
    write: (result) =>
      output && bodies.message(returns, output, result, options),
  };
}

function httpPort(
  { schema, binding, features, metadata }: HttpEndpointDescriptor,
  basePath: string | undefined,
): ServiceFactory {
  const bodies = new Bodies(schema);
  const route = createRouter(binding);
  const { httpMethod: method } = binding;
  const serves = (line: RequestLine): boolean =>
    line.method === method && route(line).length > 0;

  return (options) => ({
    features,
    metadata,
    protocol: httpServer(
      { method, basePath, serves },
      async (content, request) => {
        const line = request.get(requestLineKey)!;
        const matches = route(line);
        if (matches.length === 0)
          throw requestError("There is no operation at this location.", 404);
        if (line.method !== method)
          throw requestError(`This port takes ${method} requests.`, 405);
        return readRequest(matches, content, request, options.limits);
      },
    ),
    formOf({ operation }) {
      if (!operation) throw requestError("The request has no operation.");
      return contractForm(operation, bodies, options);
    },
  });
}

/** The typed endpoint of a port that speaks HTTP with no envelope. */
export function createHttpEndpoint<T extends object>(
  port: HttpEndpointDescriptor,
  implementation: Implementation<T>,
  options: HttpEndpointOptions = {},
): WSEndpoint {
  checkHttpEndpointOptions(options);
  return assembleEndpoint(
    httpPort(port, options.basePath),
    implementation,
    options,
  );
}
