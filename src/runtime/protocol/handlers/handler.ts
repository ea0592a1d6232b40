import type { SoapFault } from "../../pipeline/message/fault.js";
import type { HeaderList } from "../../pipeline/message/header-list.js";
import type { Message } from "../../pipeline/message/message.js";
import type { Packet } from "../../pipeline/packet.js";
import type { TransportHeaders } from "../../pipeline/transport-headers.js";
import type { XmlElement } from "../../xml/element.js";
import type { XmlInput } from "../../xml/input.js";
import type { QName } from "../../xml/names.js";

/** One call, as its handlers see it. It shows the request, and later the response. */
export interface LogicalMessageContext {
  readonly side: "client" | "server";
  /** A client's request, or a server's response. */
  readonly outbound: boolean;
  /** The method's name, where there is a contract and the request fits it. */
  readonly operation: string | undefined;
  readonly oneWay: boolean;
  /** The request's. A client's handler may change them. */
  address: string;
  action: string | undefined;
  readonly transportHeaders: TransportHeaders;
  /** A response's HTTP status. A server's handler may set it. */
  status: number | undefined;
  readonly signal: AbortSignal | undefined;
  /** Of both scopes. They last for the call. */
  readonly properties: Pick<Packet, "get" | "set">;
  /** The Body's first child. Asking does not read the body. */
  readonly payloadName: QName | undefined;
  /** The Body's children, which the message keeps: changes count. */
  payload(): XmlElement[];
  setPayload(payload: XmlInput | readonly XmlInput[]): void;
  /** What the message says if it is a fault, with its detail as XML. */
  fault(): SoapFault<XmlElement[] | undefined> | undefined;
  /** Replaces the payload with a fault. */
  setFault(fault: SoapFault): void;
}

export interface SoapMessageContext extends LogicalMessageContext {
  message: Message;
  readonly headers: HeaderList;
  /** The headers that the operation declares, typed, and all others under `$any`. */
  soapHeaders(): Readonly<Record<string, unknown>>;
  /** Replaces the declared headers that are given, and adds those of `$any`. */
  setSoapHeaders(values: Readonly<Record<string, unknown>>): void;
  /** A copy: changes count only through `setEnvelope`. */
  envelope(): XmlElement;
  setEnvelope(envelope: XmlInput): void;
}

/** Only `false` stops the chain. */
type Verdict = boolean | void | PromiseLike<boolean | void>;

interface HandlerOf<Context> {
  /** `false` on a request turns it round: the message is then the response. */
  handleMessage?(context: Context): Verdict;
  handleFault?(context: Context): Verdict;
  /** Runs at the end of each call that reached this handler. */
  close?(context: Context): unknown;
}

/** Sees only the payload, and stands nearer the application than SOAP handlers. */
export interface LogicalHandler extends HandlerOf<LogicalMessageContext> {
  readonly kind: "logical";
}

export interface SoapHandler extends HandlerOf<SoapMessageContext> {
  readonly kind?: "soap" | undefined;
  /** The headers that it processes. The mustUnderstand check runs before it does. */
  readonly understoodHeaders?: readonly QName[] | undefined;
}

/** It serves many calls at once, so a call's state belongs in `properties`. */
export type Handler = LogicalHandler | SoapHandler;
