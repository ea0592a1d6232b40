// What generated code of format 1 imports. Nothing here may change meaning.
export { createClient } from "../client/web-client.js";
export type { Interceptor } from "../client/interceptor.js";
export type { Operation, Streaming } from "../client/operation.js";
export type { FactoryOptions } from "../client/option-functions.js";
export type { ClientOptions } from "../client/options.js";
export { createHttpClient } from "../client/web-http-client.js";
export type { HttpClientOptions } from "../client/http-options.js";
export type { HttpPortDescriptor } from "../client/http-port.js";
export type { PortDescriptor } from "../client/soap-port.js";
export { SoapFault } from "../pipeline/message/fault.js";
export type { SoapFaultInit } from "../pipeline/message/fault.js";
export type { FaultClasses } from "../protocol/soap/received-fault.js";
export type {
  BindingDescriptor,
  HttpBindingDescriptor,
} from "../binding/service-descriptors.js";
export type { SchemaDescriptor } from "../binding/descriptors.js";
export { Schema } from "../binding/schema.js";
export * from "../binding/optional.js";
export { facetSupport } from "../binding/simple/facets.js";
export { soapEncoding } from "../binding/encoded/index.js";
export { swaSupport } from "../binding/swa/index.js";
export type {
  AtMostOneOf,
  BuiltinValue,
  Nillable,
  OneOf,
  SimpleContent,
  Typed,
  Untyped,
} from "../binding/types.js";
export type { DataHandler } from "../core/data-handler.js";
export type { XmlAttribute, XmlElement } from "../xml/element.js";
export type { QName } from "../xml/names.js";
export type { Awaitable, Context } from "../server/context.js";
export type { WSEndpoint } from "../transport/endpoint.js";
export type { Implementation } from "../server/instances.js";
export type { ServiceMetadata } from "../server/metadata/metadata.js";
export type { EndpointOptions } from "../server/options.js";
export type { HttpEndpointOptions } from "../server/http-options.js";
export { createHttpEndpoint } from "../server/http-port.js";
export type { HttpEndpointDescriptor } from "../server/http-port.js";
export { createEndpoint } from "./endpoints.js";
export type { ClassDescriptor } from "../server/class/descriptors.js";
export type { ClassEndpointDescriptor } from "../server/class/resolver.js";
export type { EndpointDescriptor } from "../server/soap-port.js";
export { createClassEndpoint } from "./class-endpoint.js";
