export { addressing, withReference } from "./features/addressing/addressing.js";
export { receivedAddressingKey } from "./features/addressing/headers.js";
export type { AddressingHeaders } from "./features/addressing/headers.js";
export { callAddressingKey } from "./features/addressing/options.js";
export type {
  AddressingOptions,
  CallAddressing,
  RequestAddressing,
} from "./features/addressing/options.js";
export {
  endpointReference,
  referenceElement,
  referenceValue,
} from "./features/addressing/reference.js";
export type {
  EndpointReference,
  EndpointReferenceInput,
  EndpointReferenceValue,
} from "./features/addressing/reference.js";
export type { AddressingVersion } from "./features/addressing/versions.js";
export { dataFromProducer, dataFromUrl } from "./core/data-sources.js";
export type { UrlDataOptions } from "./core/data-sources.js";
export { closeClient } from "./client/client.js";
export type {
  AnyCall,
  AnyInterceptor,
  Call,
  InterceptedResult,
  Interceptor,
  ResultOf,
} from "./client/interceptor.js";
export type {
  CallResult,
  ItemStream,
  Operation,
  Streaming,
  StreamingOperation,
} from "./client/operation.js";
export type { ArrayPath, ItemAt } from "./binding/stream/path-types.js";
export type { CallOptions, CommonOptions } from "./client/call-options.js";
export type {
  FactoryOptions,
  Try,
  WithFunctions,
} from "./client/option-functions.js";
export { loginSession } from "./features/session/login-session.js";
export type {
  LoginSession,
  LoginSessionOptions,
} from "./features/session/login-session.js";
export type { ClientOptions } from "./client/options.js";
export type { RequestCheck } from "./binding/unchecked.js";
export type { XmlOptions } from "./protocol/xml-options.js";
export type { NoHeaders, SoapHeaders } from "./protocol/soap/soap-headers.js";
export type { Codec, Content, EncodeOptions } from "./pipeline/codec.js";
export { DataHandler } from "./core/data-handler.js";
export type { DataHandlerOptions, DataSource } from "./core/data-handler.js";
export type {
  Dispatch,
  DispatchCallOptions,
  DispatchFactory,
  DispatchMethod,
  DispatchOptions,
} from "./client/dispatch.js";
export type {
  HttpDispatch,
  HttpDispatchCallOptions,
  HttpDispatchFactory,
  HttpDispatchOptions,
} from "./client/http-dispatch.js";
export { createDispatch, createHttpDispatch } from "./client/web-dispatch.js";
export { WebServiceError } from "./core/errors.js";
export type {
  ErrorCode,
  Issue,
  Warning,
  WarningCode,
  WebServiceErrorOptions,
} from "./core/errors.js";
export type {
  Handler,
  LogicalHandler,
  LogicalMessageContext,
  SoapHandler,
  SoapMessageContext,
} from "./protocol/handlers/handler.js";
export type { HandlerOptions } from "./protocol/handlers/options.js";
export type {
  HttpCallOptions,
  HttpClientOptions,
} from "./client/http-options.js";
export type { LimitOptions, Limits } from "./core/limits.js";
export { logging } from "./features/logging/logging.js";
export type { LogEntry } from "./features/logging/entry.js";
export type { LoggingOptions } from "./features/logging/logging.js";
export { openTelemetry } from "./features/open-telemetry/feature.js";
export type { OpenTelemetryApi } from "./features/open-telemetry/api.js";
export type { OpenTelemetryOptions } from "./features/open-telemetry/feature.js";
export type { Attachment, AttachmentSet } from "./core/attachment.js";
export type { ByteSource } from "./core/bytes.js";
export { envelopeOf, parseMessage } from "./protocol/soap/envelope.js";
export type { RawXmlHook } from "./protocol/soap/text-codec.js";
export { SoapFault } from "./pipeline/message/fault.js";
export type { SoapFaultInit } from "./pipeline/message/fault.js";
export type { HeaderList } from "./pipeline/message/header-list.js";
export { createHeader } from "./pipeline/message/header.js";
export type { Header, HeaderFlags } from "./pipeline/message/header.js";
export { createMessage } from "./pipeline/message/message.js";
export type {
  Message,
  ReadListener,
  StartTag,
  StartTags,
} from "./pipeline/message/message.js";
export type { SoapVersion } from "./pipeline/message/soap-version.js";
export type { AttachmentsInit } from "./pipeline/message/attachments.js";
export { mtom } from "./features/mtom/mtom.js";
export type { MtomOptions } from "./features/mtom/mtom.js";
export { securityPolicy } from "./features/policy/security-policy.js";
export type { SecurityAlternative } from "./features/policy/alternative.js";
export type {
  SecurityPolicy,
  SecurityRule,
} from "./features/policy/security-policy.js";
export { cookieSession } from "./features/cookies/cookies.js";
export type { CookieSession } from "./features/cookies/cookies.js";
export { retry } from "./features/retry/retry.js";
export type { RetryOptions } from "./features/retry/retry.js";
export type { Auth } from "./pipeline/credentials.js";
export { HttpError } from "./protocol/http-error.js";
export type { HttpErrorInit } from "./protocol/http-error.js";
export type { RequestLine } from "./protocol/http/request-line.js";
export type {
  HttpExchange,
  HttpFilter,
  HttpRequest,
  HttpResponse,
  ResponseBody,
} from "./pipeline/http-filter.js";
export type {
  ConnectionOptions,
  TlsOptions,
  Transport,
  TransportContext,
  TransportFactory,
} from "./pipeline/transport.js";
export type { Feature, FeatureContext, Phase } from "./pipeline/feature.js";
export { packetKey } from "./pipeline/packet.js";
export type { OperationInfo, Packet, PacketKey } from "./pipeline/packet.js";
export type { TransportHeaders } from "./pipeline/transport-headers.js";
export type { Tube } from "./pipeline/tube.js";
export type { WireEvent, WireTap } from "./pipeline/wire-tap.js";
export type { SpillFile } from "./pipeline/attachments/spool.js";
export {
  attributeOf,
  childElements,
  findElements,
  parseXml,
  serializeXml,
  textOf,
  xmlElement,
} from "./xml/api.js";
export type { XmlAttribute, XmlElement, XmlNode } from "./xml/element.js";
export { fromObject } from "./xml/from-object.js";
export { toObject } from "./xml/to-object.js";
export type {
  ItemShape,
  Shape,
  Shaped,
  ShapedItem,
  XmlObject,
  XmlValue,
} from "./xml/to-object.js";
export type { XmlInput } from "./xml/input.js";
export type { ByteForm } from "./xml/byte-form.js";
export type { Spelling, XmlWriter } from "./xml/writer.js";
export type { QName, XmlName } from "./xml/names.js";
export { principalKey } from "./pipeline/server-keys.js";
export type { Context } from "./server/context.js";
export type { Principal } from "./pipeline/server-keys.js";
export type {
  HttpCall,
  Respond,
  TransportReply,
  TransportRequest,
  WSEndpoint,
} from "./transport/endpoint.js";
export { clientFault, requestError } from "./protocol/caller-faults.js";
export type {
  EndpointInterceptor,
  ExchangeResult,
} from "./pipeline/interceptors.js";
export type { HostRejection } from "./transport/endpoint.js";
export type { Rejection } from "./server/rejection.js";
export { inMemory } from "./transport/memory/in-memory.js";
export { perRequest, singleton } from "./server/instances.js";
export type { InstanceResolver } from "./server/instances.js";
export type { EndpointOptions, Invocation, Invoker } from "./server/options.js";
export type { HttpEndpointOptions } from "./server/http-options.js";
export { createHttpProviderEndpoint } from "./server/http-provider.js";
export type {
  HttpContext,
  HttpProvider,
  HttpProviderOptions,
} from "./server/http-provider.js";
export { createProviderEndpoint } from "./v1/endpoints.js";
export type { Provider, ProviderOptions } from "./server/provider.js";
export type {
  Authenticate,
  PresentedCredentials,
} from "./server/authenticate.js";
export type { InvalidValue, OnInvalidValue } from "./binding/context.js";
