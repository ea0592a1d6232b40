// What clients and endpoints ask of SOAP or of plain HTTP, so that neither knows which it speaks.
import type { Codec, Content } from "../pipeline/codec.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import type { HttpExchange } from "../pipeline/http-filter.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import type { HandlerOptions } from "./handlers/options.js";
import type { RequestLine } from "./http/request-line.js";
import type { OutgoingOptions } from "./outgoing-xml.js";
import type { DeclaredHeaders } from "./soap/must-understand.js";
import type { TextCodecOptions } from "./soap/text-codec.js";

/** What both sides need of a protocol. */
export interface Protocol {
  /** What features and transports are told of the protocol. */
  readonly traits: Pick<FeatureContext, "soapVersion" | "plainHttp">;
  /** The message for a fault that no contract declares. */
  faultMessage(fault: SoapFault): Message;
  /** The features that the protocol brings. A user's feature of the same name replaces one. */
  defaultFeatures(
    options: HandlerOptions & { readonly validate?: boolean | undefined },
    declared: DeclaredHeaders,
  ): Feature[];
}

/** How a client's codec writes XML and reads it. */
export type ClientCodecOptions = Omit<TextCodecOptions, "soapVersion"> &
  OutgoingOptions;

/** A protocol as a client speaks it. It is apart from the server's half, which a client's bundle can then omit. */
export interface ClientProtocol extends Protocol {
  codec(
    options: ClientCodecOptions,
    features: readonly Feature[],
    context: FeatureContext,
  ): Codec;
  /** How requests map to HTTP, if not as SOAP's POST, which is every transport's default. */
  readonly httpExchange?: HttpExchange;
}

/** An endpoint's codec, whose failures to read are blamed on the caller. */
export interface ServerCodec extends Pick<Codec, "encode"> {
  /** Encodes without the features' codecs, for when one of those is broken. */
  encodeBuiltIn?: Codec["encode"];
  /** Whether content of this type holds more than an envelope, which may still be arriving after it. */
  isContainer(contentType: string): boolean;
  /** Puts the message on the request, or gives the fault that answers it at once. */
  read(content: Content, request: Packet): Promise<Message | undefined>;
}

/** Which HTTP requests belong to an endpoint whose operations have URLs of their own. */
export interface UrlSpace {
  /** The HTTP method, or `*` for any. */
  readonly method: string;
  readonly basePath: string | undefined;
  serves(line: RequestLine): boolean;
}

/** A protocol as an endpoint speaks it. */
export interface ServerProtocol extends Protocol {
  codec(features: readonly Feature[], context: FeatureContext): ServerCodec;
  /** The HTTP status of a response that has set none. */
  statusOf(message: Message | undefined, context: FeatureContext): number;
  /** Absent where every request is a POST to the endpoint's own URL. */
  readonly urlSpace?: UrlSpace;
}
