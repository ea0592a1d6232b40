import type { ByteSource } from "../core/bytes.js";
import type { Codec } from "./codec.js";
import type { Packet } from "./packet.js";
import type { TransportHeaders } from "./transport-headers.js";

/** An HTTP request that a client is about to send. */
export interface HttpRequest {
  /** The HTTP method. */
  readonly method: string;
  /** The URL that the request goes to. */
  readonly url: URL;
  /** The request's HTTP headers. */
  readonly headers: TransportHeaders;
  /** The encoded message, if the request has a body. */
  readonly body: ByteSource;
  /** The body's length in bytes, if it is known in advance. */
  readonly length: number | undefined;
  /** The packet that the request carries. */
  readonly packet: Packet;
  /**
   * Marks a request to an origin that no credential was given for, so none may
   * be sent with it.
   */
  readonly foreign?: boolean | undefined;
  /** Tells the time-out that bytes moved. */
  readonly progress: () => void;
  /** `cancel` runs if the call fails or is given up before the reply's end. */
  readonly onCancel: (cancel: () => void) => void;
}

/** An HTTP response whose body has not been read. */
export interface HttpResponse {
  /** The HTTP status code. */
  readonly status: number;
  /** The text after the status code, if the response has one. */
  readonly statusText?: string | undefined;
  /** The response's HTTP headers. */
  readonly headers: TransportHeaders;
  /** The body, already decompressed. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** Moves one request and its response. It follows no redirect and never resends. */
export interface HttpSender {
  send(request: HttpRequest): Promise<HttpResponse>;
  dispose?(): void;
}

/** A reply's body, of which the start is kept for errors. */
export interface ResponseBody extends AsyncIterable<Uint8Array> {
  /** Tells whether the body has no bytes, without consuming any. */
  isEmpty(): Promise<boolean>;
  /** Gives the first bytes that were read, for an error to quote. */
  start(): Uint8Array;
}

/** How a protocol other than SOAP uses HTTP. */
export interface HttpExchange {
  /** Gives the method and URL of a request. */
  target(request: Packet): { readonly method: string; readonly url: URL };
  /** Turns the HTTP response into the reply's packet. */
  readReply(
    request: HttpRequest,
    response: HttpResponse,
    body: ResponseBody,
    codec: Codec,
  ): Promise<Packet>;
}

/**
 * Wraps each HTTP request of a client, to handle what HTTP itself negotiates,
 * such as challenges and cookies.
 */
export type HttpFilter = (
  request: HttpRequest,
  next: (request: HttpRequest) => Promise<HttpResponse>,
) => Promise<HttpResponse>;
