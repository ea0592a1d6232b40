import { encodeBase64 } from "../core/base64.js";
import { invalidOption, toWebServiceError } from "../core/errors.js";
import type { PacketKey } from "./packet.js";

/**
 * A client's HTTP credentials: a user name with a password, or a bearer token.
 */
export type Auth =
  | { readonly username: string; readonly password: string }
  /** A function is asked before each request, so it can refresh the token. */
  | { readonly bearer: string | (() => string | Promise<string>) };

/**
 * A client's `auth` option, with where it applies.
 *
 * @inline
 */
export interface Credentials {
  /** The option, as it stands for this call. */
  readonly auth: Auth;
  /** The only origin that the credentials are sent to. */
  readonly origin: string | undefined;
}

/**
 * The property that holds a call's HTTP credentials, and the origin that they
 * are for.
 */
export const credentialsKey: PacketKey<Credentials> = {
  name: "wsimport.credentials",
  scope: "handler",
};

/**
 * The property that holds the URL to whose origin a feature may send the client's
 * login. A call that names an endpoint at another origin has none.
 */
export const trustedUrlKey: PacketKey<URL> = {
  name: "wsimport.trustedUrl",
  scope: "handler",
};

export function checkAuth(auth: Auth | undefined): void {
  if (auth === undefined) return;
  const shape = Object.entries(auth ?? {})
    .map(([key, value]) => `${key}:${typeof value}`)
    .sort()
    .join();
  if (
    !/^(password:string,username:string|bearer:(string|function))$/.test(shape)
  )
    throw invalidOption("auth must be { username, password } or { bearer }.");
  if ("username" in auth && auth.username.includes(":"))
    throw invalidOption("auth.username cannot hold a colon in HTTP Basic.");
}

/** The value of an Authorization header for HTTP Basic. */
export function basicAuthorization(username: string, password: string): string {
  const pair = new TextEncoder().encode(`${username}:${password}`);
  return `Basic ${encodeBase64(pair)}`;
}

/** The value of the Authorization header. */
export async function authorization(auth: Auth): Promise<string> {
  if ("username" in auth)
    return basicAuthorization(auth.username, auth.password);
  let token: unknown = auth.bearer;
  try {
    if (typeof auth.bearer === "function") token = await auth.bearer();
  } catch (error) {
    throw toWebServiceError(error);
  }
  if (typeof token !== "string" || token === "")
    throw invalidOption("auth.bearer gave no token.");
  return `Bearer ${token}`;
}
