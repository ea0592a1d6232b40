import type { Codec } from "./codec.js";
import type { Limits } from "../core/limits.js";
import type { Packet } from "./packet.js";
import type { HttpExchange, HttpFilter } from "./http-filter.js";

type Pem = string | Uint8Array;

/** As Node's `tls.connect` takes them. */
export interface TlsOptions {
  /** Trusted in place of the system's authorities. */
  readonly ca?: Pem | readonly Pem[] | undefined;
  readonly cert?: Pem | undefined;
  readonly key?: Pem | undefined;
  readonly pfx?: Uint8Array | undefined;
  readonly passphrase?: string | undefined;
  readonly crl?: Pem | readonly Pem[] | undefined;
  readonly servername?: string | undefined;
  readonly rejectUnauthorized?: boolean | undefined;
  readonly checkServerIdentity?:
    ((hostname: string, certificate: never) => Error | undefined) | undefined;
  readonly minVersion?: `TLSv1${"" | ".1" | ".2" | ".3"}` | undefined;
  readonly maxVersion?: `TLSv1${"" | ".1" | ".2" | ".3"}` | undefined;
  readonly ciphers?: string | undefined;
  readonly secureOptions?: number | undefined;
}

export interface ConnectionOptions {
  /** Node only. */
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
  /** Sends through this function, on any platform. */
  readonly fetch?:
    ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

export interface TransportContext extends ConnectionOptions {
  readonly codec: Codec;
  readonly limits: Limits;
  readonly httpFilters: readonly HttpFilter[];
  /** Set for plain HTTP, where not every request is a POST. */
  readonly httpExchange?: HttpExchange | undefined;
}

/** The end of a client's tubes. It honours a packet's `signal` and `timeoutMs`. */
export interface Transport {
  send(request: Packet): Promise<Packet>;
  dispose?(): void | Promise<void>;
}

export type TransportFactory = (context: TransportContext) => Transport;
