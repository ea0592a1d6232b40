/** How a user name and a password are sent. `any` is what the server asks for. */
export type AuthScheme = "any" | "basic" | "digest" | "ntlm";

export const AUTH_SCHEMES: readonly AuthScheme[] = [
  "any",
  "basic",
  "digest",
  "ntlm",
];
