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
  /** Whether the handler runs in a client or in an endpoint. */
  readonly side: "client" | "server";
  /**
   * Whether the message is being sent: a client's request, or a server's
   * response.
   */
  readonly outbound: boolean;
  /** The method's name, where there is a contract and the request fits it. */
  readonly operation: string | undefined;
  /** Whether the request expects no message in reply. */
  readonly oneWay: boolean;
  /** The URL of the request. A client's handler may change it. */
  address: string;
  /** The SOAP action of the request. A client's handler may change it. */
  action: string | undefined;
  /** The HTTP headers of the current message. */
  readonly transportHeaders: TransportHeaders;
  /** A response's HTTP status. A server's handler may set it. */
  status: number | undefined;
  /** Fires when the call is given up. */
  readonly signal: AbortSignal | undefined;
  /** The call's properties, of both scopes. */
  readonly properties: Pick<Packet, "get" | "set">;
  /** The Body's first child. Asking does not read the body. */
  readonly payloadName: QName | undefined;
  /** The Body's children, which the message keeps: changes count. */
  payload(): XmlElement[];
  /** Replaces the Body's children. */
  setPayload(payload: XmlInput | readonly XmlInput[]): void;
  /** What the message says if it is a fault, with its detail as XML. */
  fault(): SoapFault<XmlElement[] | undefined> | undefined;
  /** Replaces the payload with a fault. */
  setFault(fault: SoapFault): void;
}

/** One call, as a SOAP handler sees it. */
export interface SoapMessageContext extends LogicalMessageContext {
  /** The current message: the request, and later the response. */
  message: Message;
  /** The SOAP headers of the current message. */
  readonly headers: HeaderList;
  /** The headers that the operation declares, typed, and all others under `$any`. */
  soapHeaders(): Readonly<Record<string, unknown>>;
  /** Replaces the declared headers that are given, and adds those of `$any`. */
  setSoapHeaders(values: Readonly<Record<string, unknown>>): void;
  /**
   * Gives a copy of the Envelope. Changes take effect only through
   * `setEnvelope`.
   */
  envelope(): XmlElement;
  /** Replaces the whole Envelope. */
  setEnvelope(envelope: XmlInput): void;
}

/**
 * What a handler returns. Only `false` stops the chain.
 *
 * @inline
 */
type Verdict = boolean | void | PromiseLike<boolean | void>;

/**
 * The methods that logical handlers and SOAP handlers share.
 *
 * @inline
 */
interface HandlerOf<Context> {
  /**
   * Sees each message that is not a fault. Returning `false` for a request
   * stops it, and the context's message becomes the response.
   */
  handleMessage?(context: Context): Verdict;
  /** Sees each fault. Returning `false` skips the remaining handlers. */
  handleFault?(context: Context): Verdict;
  /** Runs at the end of each call that reached this handler. */
  close?(context: Context): unknown;
  /**
   * Promises that the handler neither reads nor changes the body or the attachments
   * of a reply that is no fault. Without this, `stream` waits for the whole reply.
   */
  readonly headersOnly?: boolean | undefined;
}

/** Sees only the payload, and stands nearer the application than SOAP handlers. */
export interface LogicalHandler extends HandlerOf<LogicalMessageContext> {
  /** Marks the handler as logical. */
  readonly kind: "logical";
}

/** A handler that sees the whole SOAP message, headers included. */
export interface SoapHandler extends HandlerOf<SoapMessageContext> {
  /** Marks the handler as a SOAP handler, which is the default. */
  readonly kind?: "soap" | undefined;
  /** The headers that it processes. The mustUnderstand check runs before it does. */
  readonly understoodHeaders?: readonly QName[] | undefined;
}

/**
 * Inspects or changes the messages of a client or an endpoint. A handler serves
 * many calls at once, so a call's state belongs in `properties`.
 *
 * @example
 * const trace: SoapHandler = {
 *   handleMessage: (context) => console.log(serializeXml(context.envelope())),
 * };
 * const shop = createShopPortClient({ handlers: [trace] });
 */
export type Handler = LogicalHandler | SoapHandler;
