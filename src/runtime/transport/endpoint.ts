import type { ByteSource } from "../core/bytes.js";
import type { Limits } from "../core/limits.js";
import type { SpillFile } from "../pipeline/attachments/spool.js";
import type { Codec, Content } from "../pipeline/codec.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { TransportHeaders } from "../pipeline/transport-headers.js";
import type { RequestLine } from "../protocol/http/request-line.js";

/**
 * What every received request has, whatever its transport.
 *
 * @inline
 */
interface Incoming {
  /** The HTTP headers, or their like on another transport. */
  readonly headers: TransportHeaders;
  /** Whether the request came over TLS. */
  readonly secure: boolean;
  /** The IP address of the connection's other end. */
  readonly remoteAddress?: string | undefined;
  /** Gives the one signal that fires if the caller goes. Few calls ask for it. */
  readonly signal?: (() => AbortSignal) | undefined;
  /** Opens a file for attachments that wait. Without it they wait in memory. */
  readonly spill?: (() => SpillFile) | undefined;
}

/** A request as any transport delivers it. */
export interface TransportRequest extends Incoming {
  /** The endpoint's URL, as the caller knows it. */
  readonly address: string;
  /** The encoded message. */
  readonly content: Content;
  /** The codec that the connection negotiated. Messages that it declines are sent as XML text. */
  readonly codec?: Codec | undefined;
  /** The method and target, which an endpoint of plain HTTP needs. */
  readonly line?: RequestLine | undefined;
}

/** An encoded reply, which an endpoint gives to a transport to send. */
export interface TransportReply {
  /** As HTTP would have it: 202 for no content, 400 or more for a fault. */
  readonly status: number;
  /** The HTTP headers, or their like on another transport. */
  readonly headers: TransportHeaders;
  /** The encoded message, if the reply has one. */
  readonly content: Content | undefined;
}

/** A request as an HTTP server delivers it. */
export interface HttpCall extends Incoming {
  /** The HTTP method. */
  readonly method: string;
  /** The path and the query. */
  readonly target: string;
  /** Where the endpoint is mounted, if the server knows. */
  readonly basePath?: string | undefined;
  /** `host:port`, for a request whose Host header is missing or unusable. */
  readonly localHost: string;
  /**
   * The request's body. It is absent if something else, such as a body parser,
   * has consumed it.
   */
  readonly body: ByteSource | undefined;
  /** Undoes a Content-Encoding. Absent where the body has been inflated already. */
  readonly inflate?:
    | ((
        body: AsyncIterable<Uint8Array>,
        encoding: "gzip" | "deflate",
      ) => AsyncIterable<Uint8Array>)
    | undefined;
}

/** Sends a reply, and must give up on a caller that takes nothing for `timeoutMs`. */
export type Respond = (
  reply: TransportReply,
  timeoutMs: number,
) => void | Promise<void>;

/** A request that a host has answered with an error, and not handed to an endpoint. */
export interface HostRejection {
  /** The HTTP status of the answer. */
  readonly status: number;
  /** Why the request was turned away. */
  readonly reason: string;
  /** The request's URL or path, as far as it is known. */
  readonly address: string;
  /** The request's headers, if they could be read. */
  readonly headers?: TransportHeaders | undefined;
  /** The IP address of the connection's other end. */
  readonly remoteAddress?: string | undefined;
}

/** A service, whatever carries its messages. Its functions work unbound. */
export interface WSEndpoint {
  /** Set for plain HTTP, which serves the paths below its own too: its method, or `*`. */
  readonly httpMethod?: string | undefined;
  /** What a transport must know before a request. */
  readonly settings: {
    readonly soapVersion: SoapVersion;
    readonly limits: Limits;
    readonly timeoutMs: number;
    readonly minBytesPerSecond: number;
    /** Whether content of this type holds attachments too, so that `maxXmlBytes` does not bound it. */
    readonly isContainer?: ((contentType: string) => boolean) | undefined;
  };
  /** Serves a web `Request`, for hosts such as Deno, Bun and Workers. */
  readonly fetch: (request: Request) => Promise<Response>;
  /** Refuses new calls, waits for those in flight, then disposes its tubes. */
  readonly dispose: () => Promise<void>;
  /** For a transport: calls `respond` once, and resolves when all work has ended. */
  readonly handle: (
    request: TransportRequest,
    respond: Respond,
  ) => Promise<void>;
  /** Does what `handle` does, for a request as an HTTP server delivers it. */
  readonly handleHttp: (call: HttpCall, respond: Respond) => Promise<void>;
  /** For a host: tells `onRejected` of a request. It is absent where that option is not set. */
  readonly reportRejection?: ((rejection: HostRejection) => void) | undefined;
}
