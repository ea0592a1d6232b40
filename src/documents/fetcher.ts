/** The one way in which a contract's bytes arrive. */
export interface DocumentFetcher {
  /** Rejects with a `FetchError` where the user can do something about it. */
  fetch(
    url: URL,
    signal: AbortSignal,
    known?: Validators,
  ): Promise<FetchedDocument>;
  /** The sorted names of the files in a local folder that match `pattern`, whatever their case. */
  readonly list?: ((folder: string, pattern: string) => string[]) | undefined;
}

/** Given back to `fetch`, they make its request conditional. */
export interface Validators {
  readonly etag?: string | undefined;
  readonly lastModified?: string | undefined;
}

export interface FetchedDocument {
  /** Where it was found, after redirects: the base of its relative locations. */
  readonly url: URL;
  /** Decompressed. The reader bounds the size, and may stop early. */
  readonly body: Uint8Array | AsyncIterable<Uint8Array>;
  /** As the transport labels it. */
  readonly charset?: string | undefined;
  readonly validators?: Validators | undefined;
  /** It is still what `known` stood for, and `body` is empty. */
  readonly unchanged?: boolean | undefined;
}

/** Its message completes "Cannot load the document: …". */
export class FetchError extends Error {
  override name = "FetchError";
  readonly hint: string | undefined;

  constructor(message: string, hint?: string, options?: ErrorOptions) {
    super(message, options);
    this.hint = hint;
  }
}

const NETWORK = "Check the address, and that you can reach the server.";
const CAUSES: Readonly<Record<string, readonly [string, string]>> = {
  ENOENT: ["there is no such file", "Check the path."],
  ENOTDIR: ["there is no such file", "Check the path."],
  EISDIR: ["it is a directory", "Name the file inside it."],
  EACCES: ["permission is denied", "Check who may read it."],
  ECONNREFUSED: [
    "the connection was refused",
    "Check the host and port, and that the server is running.",
  ],
  ECONNRESET: ["the server closed the connection early", "Try again."],
  ENOTFOUND: ["the host name is not known", NETWORK],
  EAI_AGAIN: ["the host name could not be looked up", NETWORK],
  EPROTO: [
    "the TLS handshake failed",
    "Check whether the server speaks http: or https: on this port.",
  ],
};

/** Words a failure of the file system, the network or TLS. */
export function toFetchError(cause: unknown): FetchError {
  if (cause instanceof FetchError) return cause;
  const { code = "", message } = Object(cause) as NodeJS.ErrnoException;
  const known = CAUSES[code];
  if (known) return new FetchError(...known, { cause });
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") {
    return new FetchError(
      `the server's certificate is for another host (${message})`,
      "Use a name that it has, or accept it with --insecure-host.",
      { cause },
    );
  }
  if (code === "CERT_HAS_EXPIRED") {
    const hint = "--insecure accepts any certificate.";
    return new FetchError("the server's certificate has expired", hint);
  }
  if (/CERT|SIGNATURE/.test(code)) {
    return new FetchError(
      `the server's certificate is not trusted (${message})`,
      "For a private CA, name its PEM file with --ca, or in NODE_EXTRA_CA_CERTS.",
      { cause },
    );
  }
  const reason = message || code || String(cause);
  return new FetchError(reason, undefined, { cause });
}
