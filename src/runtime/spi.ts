// What it takes to write a feature: a protocol tube, a codec, a container codec
// or a transport. The built-in features import nothing else of the runtime.
// This module runs on any platform, and `node-spi` adds what needs Node.

// Declaring a feature, and checking its options.
export type { AnyInterceptor } from "./client/interceptor.js";
export type { ClientOptions } from "./client/options.js";
export { checkOptions } from "./core/options.js";
export type { Rule, Rules } from "./core/options.js";
export type { Feature, FeatureContext, Phase } from "./pipeline/feature.js";
export { optionRule } from "./protocol/option-rules.js";

// Asking about the contract.
export { soleTypeFinder } from "./binding/type-candidates.js";

// Errors and limits.
export { brand } from "./core/brand.js";
export { systemCode } from "./core/connection-error.js";
export {
  invalidOption,
  messageOf,
  toWebServiceError,
  WebServiceError,
} from "./core/errors.js";
export type { Warning } from "./core/errors.js";
export { clientLimits, limitExceeded } from "./core/limits.js";
export type { Limits } from "./core/limits.js";
export { HttpError } from "./protocol/http-error.js";

// Writing a tube: packets, and the properties that it shares with the core.
export { backChannelKey } from "./pipeline/back-channel.js";
export type { BackChannel } from "./pipeline/back-channel.js";
export {
  createPacket,
  DEFAULT_TIMEOUT_MS,
  packetKey,
} from "./pipeline/packet.js";
export type { Packet, PacketKey } from "./pipeline/packet.js";
export {
  failureKey,
  principalKey,
  routeAgain,
  sentActionKey,
  substituteFaultKey,
} from "./pipeline/server-keys.js";
export type { Principal } from "./pipeline/server-keys.js";
export type { Next, Tube } from "./pipeline/tube.js";
export { plainXmlKey } from "./protocol/soap/binding-codec.js";
export { mayHideFaultKey } from "./protocol/soap/read-reply.js";
export { noRepairKey } from "./protocol/soap/repair/expectation.js";
export type { InstanceResolver } from "./server/instances.js";

// Messages, headers, faults and actions.
export { treeBody } from "./pipeline/message/body.js";
export type { Body } from "./pipeline/message/body.js";
export { SoapFault } from "./pipeline/message/fault.js";
export type { SoapFaultInit } from "./pipeline/message/fault.js";
export {
  createHeader,
  headerFlagsOf,
  isHeaderFlag,
} from "./pipeline/message/header.js";
export type { Header, HeaderFlags } from "./pipeline/message/header.js";
export { createMessage, readPayload } from "./pipeline/message/message.js";
export type { Message, ReadListener } from "./pipeline/message/message.js";
export { isAddressed } from "./pipeline/message/roles.js";
export { soapName, versionOf } from "./pipeline/message/soap-version.js";
export type { SoapVersion } from "./pipeline/message/soap-version.js";
export {
  clientFault,
  requestError,
  serverFault,
  statusOf,
} from "./protocol/caller-faults.js";
export {
  inputAction,
  responseAction,
  sameAction,
} from "./protocol/soap/actions.js";
export { readFault } from "./protocol/soap/read-fault.js";
export { faultMessage } from "./protocol/soap/write-fault.js";

// XML as trees.
export {
  attributeOf,
  childElements,
  findElements,
  serializeXml,
  textOf,
  xmlElement,
} from "./xml/api.js";
export type { XmlAttribute, XmlElement, XmlNode } from "./xml/element.js";
export { toElement } from "./xml/input.js";
export type { XmlInput } from "./xml/input.js";
export { formatName, sameName, XML_NS } from "./xml/names.js";
export type { QName, XmlName } from "./xml/names.js";
export { attributesAt, isXmlElement, readElement } from "./xml/tree.js";

// Writing a codec: an envelope from a reader and to a writer.
export {
  formatContentType,
  parseContentType,
  quoteParameter,
} from "./core/content-type.js";
export type { Codec, Content, EncodeOptions } from "./pipeline/codec.js";
export { readMessage } from "./protocol/soap/read-message.js";
export { soapLabels } from "./protocol/soap/soap-labels.js";
export { textCodec, xmlMediaTypes } from "./protocol/soap/text-codec.js";
export { decodeXml } from "./xml/decode.js";
export {
  isXmlTextReader,
  writeXmlText,
  xmlTextReader,
  xmlTreeReader,
} from "./xml/open.js";
export {
  END_DOCUMENT,
  END_ELEMENT,
  START_ELEMENT,
  TEXT,
} from "./xml/reader.js";
export type { XmlEvent, XmlReader } from "./xml/reader.js";
export type { Spelling, XmlWriter } from "./xml/writer.js";

// Implementing a reader or a writer for another form of XML.
export { BinaryXmlReader } from "./xml/binary-reader.js";
export { BinaryXmlWriter } from "./xml/binary-writer.js";
export type { PrefixedName } from "./xml/binary-writer.js";
export { excerpt, isBlank } from "./xml/characters.js";
export type { NamespaceScope } from "./xml/scope.js";

// Writing a container codec, which carries attachments beside the envelope.
export type { Attachment, AttachmentSet } from "./core/attachment.js";
export { cidUrlOf, contentIdOf } from "./core/content-ids.js";
export { bytesInMemory, DataHandler } from "./core/data-handler.js";
export { partInliner } from "./pipeline/attachments/part-inliner.js";
export type { PartInliner } from "./pipeline/attachments/part-inliner.js";
export { partWriter } from "./pipeline/attachments/part-writer.js";
export type {
  ArrivingPart,
  PartSource,
} from "./pipeline/attachments/part-store.js";
export {
  receivedContainer,
  receiveMessage,
} from "./pipeline/attachments/receive.js";
export type { SpillFile } from "./pipeline/attachments/spool.js";
export {
  attachmentSet,
  hasAttachments,
} from "./pipeline/message/attachments.js";
export { acceptHeaderParts } from "./protocol/header-parts.js";
export {
  looseParts,
  receivedXopKey,
} from "./protocol/soap/mime/multipart-codec.js";
export { writeMultipart } from "./protocol/soap/mime/write-multipart.js";

// Writing a transport, or a filter in front of the HTTP transport.
export { isSecretName, parseUrl, publicUrl } from "./core/secrets.js";
export {
  basicAuthorization,
  credentialsKey,
  trustedUrlKey,
} from "./pipeline/credentials.js";
export {
  addSecrets,
  idempotentKey,
  loginAdviceKey,
  mayHaveArrivedKey,
  notRunKey,
  triesKey,
} from "./pipeline/delivery.js";
export { keepBinaryReply, signedKey } from "./pipeline/received.js";
export type { ConnectionQueue } from "./pipeline/delivery.js";
export type {
  HttpFilter,
  HttpRequest,
  HttpResponse,
} from "./pipeline/http-filter.js";
export type {
  ConnectionOptions,
  Transport,
  TransportContext,
  TransportFactory,
} from "./pipeline/transport.js";
export { TransportHeaders } from "./pipeline/transport-headers.js";
export { MAX_DELAY_MS } from "./pipeline/watchdog.js";
export {
  binaryXmlKey,
  showBinaryXml,
  wireTapKey,
} from "./pipeline/wire-tap.js";
export type { OpenBinaryXml, WireEvent, WireTap } from "./pipeline/wire-tap.js";
export { decodeStart } from "./protocol/reply-error.js";
export { watchCall } from "./transport/call-watch.js";
export type { CallWatch } from "./transport/call-watch.js";
export { discardBody, locationOf } from "./transport/http/redirect.js";

// Hosting an endpoint. A copy of the runtime has these only with a server.
export type {
  Respond,
  TransportReply,
  TransportRequest,
  WSEndpoint,
} from "./transport/endpoint.js";
export { requestBody } from "./transport/http/host/request-body.js";

// Bytes, text and time.
export { encodeHex } from "./binding/simple/binary.js";
export { pause } from "./core/abort.js";
export { decodeBase64, encodeBase64 } from "./core/base64.js";
export { collectBytes, concatBytes, isBytes } from "./core/bytes.js";
export type { ByteSource } from "./core/bytes.js";
export { decodeText } from "./core/charset.js";
export { Deadline } from "./core/deadline.js";
export { TextBuilder } from "./core/long-text.js";
export { randomToken } from "./core/random-token.js";
