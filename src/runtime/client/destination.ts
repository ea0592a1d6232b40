import { invalidOption } from "../core/errors.js";
import { isSecretName, parseUrl } from "../core/secrets.js";
import type { Auth, Credentials } from "../pipeline/credentials.js";
import type { Header } from "../pipeline/message/header.js";
import { separatorOf } from "../pipeline/repeated-headers.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import type { CallOptions } from "./call-options.js";

/** Where a request goes, and what goes with it outside the envelope. */
export interface Destination {
  /**
   * The URL without user information. It is absent if the WSDL's address is not
   * a URL.
   */
  readonly url: URL | undefined;
  readonly credentials: Credentials | undefined;
  readonly headers: TransportHeaders;
  /** The URL, unless it leaves the origin of what it was laid over. */
  readonly trusted?: URL | undefined;
}

/** Where one try of a call goes, and the headers that the options give it. */
export interface Route extends Destination {
  readonly url: URL;
  readonly soapHeaders: readonly Header[];
}

/**
 * Parses the `endpoint` option. In a browser, it may be relative to the page.
 */
export function parseEndpoint(endpoint: string | URL): URL | undefined {
  const page = (globalThis as { location?: { href: string } }).location;
  const url = parseUrl(String(endpoint), page?.href);
  return url?.host ? url : undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function takeUserInfo(url: URL): Auth | undefined {
  if (url.username === "" && url.password === "") return undefined;
  const auth = {
    username: decode(url.username),
    password: decode(url.password),
  };
  url.username = url.password = "";
  return auth;
}

/**
 * Reads the `httpHeaders` option. A list may repeat a name. In an object, a
 * later key replaces one that differs only in case.
 */
function givenHeaders(
  given: NonNullable<CallOptions["httpHeaders"]>,
): TransportHeaders {
  const headers = new TransportHeaders();
  const isList = Symbol.iterator in given;
  for (const [name, value] of isList ? given : Object.entries(given)) {
    if (/^(content-length|transfer-encoding)$/i.test(name))
      throw invalidOption(
        `httpHeaders cannot set ${name}: the transport does.`,
      );
    if (value === undefined) continue;
    const separator = separatorOf(name);
    if (!isList || !separator) headers.delete(name);
    headers.append(name, value);
    // Repeated headers are later joined with commas, but cookies must be joined
    // with semicolons.
    if (separator === "; ")
      headers.set(name, headers.getAll(name).join(separator));
  }
  return headers;
}

/** Lays a client's options over the WSDL's address, or a call's over the client's. */
export function resolveDestination(
  base: Destination,
  { endpoint, auth, httpHeaders = [] }: CallOptions,
  otherOrigin = false,
): Destination {
  const url = endpoint === undefined ? base.url : parseEndpoint(endpoint);
  if (!url && endpoint !== undefined) {
    // The endpoint is not quoted, since it may hold a password.
    throw invalidOption(
      "endpoint must be an absolute URL, such as https://example.com/shop.",
    );
  }
  const userInfo = url && takeUserInfo(url);
  const given = auth ?? userInfo;
  // The credentials and headers of a client with no address apply to whichever
  // endpoint a call names.
  const sameOrigin =
    !otherOrigin &&
    (!base.url ||
      (url?.protocol === base.url.protocol && url.host === base.url.host));
  const chosen = given ?? (sameOrigin ? base.credentials?.auth : undefined);
  const credentials = chosen && { auth: chosen, origin: url?.origin };

  const headers = new TransportHeaders(
    base.headers.entries.filter(([name]) => sameOrigin || !isSecretName(name)),
  );
  if (given) headers.delete("authorization");
  const own = givenHeaders(httpHeaders);
  for (const [name] of own) headers.delete(name);
  headers.entries.push(...own);
  return { url, credentials, headers, trusted: sameOrigin ? url : undefined };
}
