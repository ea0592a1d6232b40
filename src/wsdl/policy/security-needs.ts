// What an alternative of a security policy asks of a client, as needs and in words.
import {
  hasSecurityHeader,
  isSigning,
  legacyAlgorithmsOf,
} from "../../runtime/features/policy/alternative.js";
import type { SecurityAlternative } from "../../runtime/features/policy/alternative.js";

/** The needs that `securityPolicy` knows, in the order of telling. Those of HTTP name their option. */
const WORDS = {
  https: "HTTPS",
  clientCertificate: "a client certificate (tls.cert and tls.key)",
  httpBasic: "HTTP Basic credentials (auth)",
  httpDigest: 'HTTP Digest credentials (auth and httpAuth("digest"))',
  httpNtlm: 'NTLM credentials (auth and httpAuth("ntlm"))',
  httpNegotiate:
    'a Windows login (httpAuth("negotiate") for Kerberos, or auth and httpAuth("ntlm"))',
  conversation: "a secure conversation",
  symmetric: "a symmetric key",
  usernameToken: "a UsernameToken",
  usernameDigest: "a UsernameToken with a password digest",
  usernameNonce: "a UsernameToken with a nonce",
  bearerToken: "an issued token",
  timestamp: "a timestamp",
  signature: "an X.509 signature",
  endorsement: "an endorsing X.509 signature",
  encryption: "an encrypted body",
};

type Need = keyof typeof WORDS;

export function listed(items: readonly string[]): string {
  return items.length > 1
    ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`
    : items.join("");
}

function metNeeds(it: SecurityAlternative): Need[] {
  const { usernameToken: user, binding } = it;
  const signsMessage =
    binding === "asymmetric" || (!binding && it.request?.signBody);
  const needs: (Need | false | undefined)[] = [
    it.https && "https",
    ...(it.logins ?? []),
    it.conversation && "conversation",
    binding === "symmetric" && "symmetric",
    user?.digest && "usernameDigest",
    user?.nonce && "usernameNonce",
    user && !user.digest && !user.nonce && "usernameToken",
    it.bearerToken && "bearerToken",
    it.timestamp && "timestamp",
    isSigning(it) && (signsMessage ? "signature" : "endorsement"),
    it.request?.encryptBody && "encryption",
  ];
  return (Object.keys(WORDS) as Need[]).filter((it) => needs.includes(it));
}

export function needsOf(it: SecurityAlternative): string[] {
  return [...metNeeds(it), ...(it.unmet ?? [])];
}

/** The members of `fromPolicy` that the alternative needs. */
export function credentialsOf(it: SecurityAlternative): string[] {
  const { bearerToken } = it;
  return [
    ...((it.usernameToken ?? bearerToken?.sts) ? ["username", "password"] : []),
    ...(bearerToken && !bearerToken.sts ? ["token"] : []),
    ...(it.clientToken ? ["key", "certificate"] : []),
    ...(it.serverToken ? ["serverCertificate"] : []),
  ];
}

/** Whether the user is told to pass `fromPolicy` for this alternative. */
export const isAdvised = (it: SecurityAlternative): boolean =>
  !it.unmet && hasSecurityHeader(it);

export function wordsFor(it: SecurityAlternative): string {
  const words = listed([
    ...metNeeds(it).map((need) => WORDS[need]),
    ...(it.unmet ?? []).map((name) => `${name} (which wsimport lacks)`),
  ]);
  if (!isAdvised(it)) return words;
  const names = credentialsOf(it).join(", ");
  return `${words}: pass wsSecurity({ fromPolicy: {${names && ` ${names} `}} })`;
}

/** Sentences on what `fromPolicy` does that its user should know beforehand. */
export function cautionsFor(all: readonly SecurityAlternative[]): string[] {
  const advised = all.filter(isAdvised);
  const distinct = (pick: (it: SecurityAlternative) => string | string[]) =>
    listed([...new Set(advised.flatMap(pick))]);
  const legacy = distinct(legacyAlgorithmsOf);
  const suites = distinct((it) =>
    legacyAlgorithmsOf(it).length > 0 ? it.suite!.name : [],
  );
  const issuers = distinct((it) => it.bearerToken?.sts ?? []);
  return [
    legacy &&
      `For this port, fromPolicy allows the legacy algorithms of ${suites}: ${legacy}.`,
    issuers && `The credentials go to the token service at ${issuers}.`,
  ].filter(Boolean);
}
