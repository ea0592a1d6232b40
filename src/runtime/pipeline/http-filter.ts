import type { ByteSource } from "../core/bytes.js";
import type { Codec } from "./codec.js";
import type { Packet } from "./packet.js";
import type { TransportHeaders } from "./transport-headers.js";

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: TransportHeaders;
  readonly body: ByteSource;
  readonly length: number | undefined;
  readonly packet: Packet;
  /** It goes to an origin that no credential was given for, so none may go with it. */
  readonly foreign?: boolean | undefined;
  /** Tells the time-out that bytes moved. */
  readonly progress: () => void;
  /** `cancel` runs if the call fails or is given up before the reply's end. */
  readonly onCancel: (cancel: () => void) => void;
}

export interface HttpResponse {
  readonly status: number;
  readonly headers: TransportHeaders;
  /** Decompressed. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** Moves one request and its response. It follows no redirect and never resends. */
export interface HttpSender {
  send(request: HttpRequest): Promise<HttpResponse>;
  dispose?(): void;
}

/** A reply's body, of which the start is kept for errors. */
export interface ResponseBody extends AsyncIterable<Uint8Array> {
  isEmpty(): Promise<boolean>;
  start(): Uint8Array;
}

/** How a protocol other than SOAP uses HTTP. */
export interface HttpExchange {
  target(request: Packet): { readonly method: string; readonly url: URL };
  readReply(
    request: HttpRequest,
    response: HttpResponse,
    body: ResponseBody,
    codec: Codec,
  ): Promise<Packet>;
}

/** For what HTTP itself negotiates, such as challenges and cookies. */
export type HttpFilter = (
  request: HttpRequest,
  next: (request: HttpRequest) => Promise<HttpResponse>,
) => Promise<HttpResponse>;
