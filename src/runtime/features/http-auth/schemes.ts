/**
 * How a client logs in over HTTP. `negotiate` uses a Kerberos ticket, and the
 * others send a password: `any` in the way that the server asks for.
 */
export type AuthScheme = "any" | "basic" | "digest" | "ntlm" | "negotiate";

export const AUTH_SCHEMES: readonly AuthScheme[] = [
  "any",
  "basic",
  "digest",
  "ntlm",
  "negotiate",
];

/** Whether a value is a service principal name, as `HTTP@host` or `HTTP/host`. */
export const isSpn = (value: unknown): boolean =>
  typeof value === "string" && /^[^\s/@\0]+[/@][^\s/@\0]+$/.test(value);

export const SPN_FORM = "a name such as HTTP@host, with no realm";
