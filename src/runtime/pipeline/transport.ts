import type { Codec } from "./codec.js";
import type { Limits } from "../core/limits.js";
import type { Packet } from "./packet.js";
import type { HttpExchange, HttpFilter } from "./http-filter.js";

/**
 * PEM text, as a string or as bytes.
 *
 * @inline
 */
type Pem = string | Uint8Array;

/** A client's TLS settings, which mean what they do in Node's `tls.connect`. */
export interface TlsOptions {
  /** The certificate authorities to trust in place of the system's. */
  readonly ca?: Pem | readonly Pem[] | undefined;
  /** The client's certificate chain. */
  readonly cert?: Pem | undefined;
  /** The private key of `cert`. */
  readonly key?: Pem | undefined;
  /**
   * The client's key and certificate chain as PKCS #12, in place of `key` and
   * `cert`.
   */
  readonly pfx?: Uint8Array | undefined;
  /** The passphrase of `key` or `pfx`. */
  readonly passphrase?: string | undefined;
  /** Certificate revocation lists. */
  readonly crl?: Pem | readonly Pem[] | undefined;
  /** The host name to send by SNI. */
  readonly servername?: string | undefined;
  /**
   * Whether a server whose certificate fails verification is refused. Default
   * `true`.
   */
  readonly rejectUnauthorized?: boolean | undefined;
  /**
   * Replaces the check that the certificate names the host. It returns an error
   * to refuse.
   */
  readonly checkServerIdentity?:
    ((hostname: string, certificate: never) => Error | undefined) | undefined;
  /** The oldest TLS version to allow. */
  readonly minVersion?: `TLSv1${"" | ".1" | ".2" | ".3"}` | undefined;
  /** The newest TLS version to allow. */
  readonly maxVersion?: `TLSv1${"" | ".1" | ".2" | ".3"}` | undefined;
  /** The cipher suites to allow, in OpenSSL's list format. */
  readonly ciphers?: string | undefined;
  /** The fewest bits that the server's Diffie-Hellman group may have. Default 1024. */
  readonly minDHSize?: number | undefined;
  /** OpenSSL's `SSL_OP_*` flags, from `crypto.constants`. */
  readonly secureOptions?: number | undefined;
}

/** How a client connects to its server. */
export interface ConnectionOptions {
  /** The TLS settings, such as a client certificate. Node only. */
  readonly tls?: TlsOptions | undefined;
  /**
   * Node only: `http://[user:password@]host:port`, or `false` for none.
   * Default: what `HTTPS_PROXY` or `HTTP_PROXY` says.
   */
  readonly proxy?: string | false | undefined;
  /** Node only: the hosts to reach with no proxy. Default: what `NO_PROXY` says. */
  readonly noProxy?: string | undefined;
  /** Node only: an `http.Agent`, used in place of any proxy. It stays yours to destroy. */
  readonly agent?: object | undefined;
  /**
   * `"all"` repeats a POST after a 301 or 302 too. By default only 307 and 308
   * repeat it. Credentials do not follow to another origin either way.
   */
  readonly followRedirects?: "all" | undefined;
  /**
   * Node only: reads replies whose HTTP headers are malformed, as Node's option
   * of this name does, and also those with malformed header names.
   */
  readonly insecureHTTPParser?: boolean | undefined;
  /** Sends through this function, on any platform. */
  readonly fetch?:
    ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

/** What a client gives to the factory of a transport. */
export interface TransportContext extends ConnectionOptions {
  /** Encodes requests and decodes replies. */
  readonly codec: Codec;
  /** The bounds on what is read from the server. */
  readonly limits: Limits;
  /** The HTTP filters of the client's features. */
  readonly httpFilters: readonly HttpFilter[];
  /** Set for plain HTTP, where not every request is a POST. */
  readonly httpExchange?: HttpExchange | undefined;
}

/** The end of a client's tubes. It honours a packet's `signal` and `timeoutMs`. */
export interface Transport {
  /** Sends a request, and resolves to its reply. */
  send(request: Packet): Promise<Packet>;
  /** Closes the transport's connections when its client is closed. */
  dispose?(): void | Promise<void>;
}

/** Makes the transport of one client. */
export type TransportFactory = (context: TransportContext) => Transport;
