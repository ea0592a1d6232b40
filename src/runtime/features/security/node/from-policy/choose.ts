// Chooses the alternative of a policy that a call can meet, or says what it lacks.
import { invalidOption } from "../../../../spi.js";
import type { Packet } from "../../../../spi.js";
import {
  hasHttpCredentials,
  isEncrypting,
  wayOutOf,
} from "../../../policy/index.js";
import type { SecurityAlternative } from "../../../policy/index.js";
import type { Credentials } from "./credentials.js";

/** How many kinds of the given credentials an alternative puts to use. */
export function credentialsUsed(
  it: SecurityAlternative,
  { user, client, server, token }: Credentials,
): number {
  const asksSts = it.bearerToken && !token;
  return [
    user && (it.usernameToken ?? (asksSts || it.logins?.includes("httpBasic"))),
    client && (it.clientToken ?? asksSts),
    server[0] && it.serverToken,
    token && it.bearerToken,
  ].filter(Boolean).length;
}

/** Whether `fromPolicy`'s user can go in an Authorization header. */
export const basicUser = ({
  user,
}: Credentials): { username: string; password: string } | undefined =>
  typeof user?.password === "string" && !user.username.includes(":")
    ? { username: user.username, password: user.password }
    : undefined;

const isHttps = ({ address }: Packet): boolean => /^https:/i.test(address);

function missingCredentials(
  it: SecurityAlternative,
  credentials: Credentials,
): (string | false | undefined)[] {
  const { user, client, server, token, sts, signatureAlgorithm } = credentials;
  const { bearerToken, clientToken, serverToken } = it;
  const needsRsaKey = !signatureAlgorithm || isEncrypting(it.reply);
  return [
    it.usernameToken &&
      !user &&
      "UsernameToken needs fromPolicy.username and password.",
    clientToken && !client && "X509Token needs fromPolicy.key and certificate.",
    clientToken &&
      client &&
      needsRsaKey &&
      client.key.asymmetricKeyType !== "rsa" &&
      "AlgorithmSuite needs an RSA key in fromPolicy.key. Where the key only signs, signatureAlgorithm can name another kind.",
    serverToken &&
      !server[0] &&
      `${it.binding === "symmetric" ? "ProtectionToken" : "RecipientToken"} needs fromPolicy.serverCertificate, from the service's owner.`,
    bearerToken &&
      !token &&
      !((sts ?? bearerToken.sts) && (user ?? client)) &&
      `IssuedToken needs fromPolicy.token, or ${(sts ?? bearerToken.sts) ? "" : "sts with "}a username and password or a key and certificate for the token service.`,
  ];
}

/** What a call lacks to meet an alternative, each as a sentence that names the assertion. */
function lacksOf(
  it: SecurityAlternative,
  credentials: Credentials,
  request: Packet,
): string[] {
  const { unmet, logins = [] } = it;
  if (unmet)
    return [
      `It asks for ${unmet.join(" and ")}, which wsimport cannot provide. ${wayOutOf(unmet)}`,
    ];
  const anonymous = !hasHttpCredentials(request);
  return [
    it.https &&
      !isHttps(request) &&
      "It asks for HTTPS. Set the endpoint option to an https: address, or, where something else provides TLS, give wsSecurity its options by hand.",
    anonymous &&
      logins.includes("httpBasic") &&
      !basicUser(credentials) &&
      "BasicAuthentication needs the auth option, or fromPolicy.username without a colon and a password as text.",
    anonymous &&
      logins.includes("httpDigest") &&
      'DigestAuthentication needs the auth option and httpAuth("digest").',
    anonymous &&
      logins.includes("httpNtlm") &&
      'NtlmAuthentication needs the auth option and httpAuth("ntlm").',
    ...missingCredentials(it, credentials),
  ].flatMap((lack) => lack || []);
}

/**
 * Orders alternatives by how many of the credentials they use. One that uses none is
 * dropped if another uses some, so that a mistake never sends a call unprotected.
 */
export function rank(
  alternatives: readonly SecurityAlternative[],
  credentials: Credentials,
): SecurityAlternative[] {
  const used = (it: SecurityAlternative): number =>
    credentialsUsed(it, credentials);
  const using = alternatives.filter((it) => used(it) > 0);
  return using.length > 0
    ? using.sort((a, b) => used(b) - used(a))
    : [...alternatives];
}

/** Whether anyone on the way could read `fromPolicy`'s password in a call under this alternative. */
export function exposesPassword(
  { usernameToken: token, logins }: SecurityAlternative,
  request: Packet,
): boolean {
  if (isHttps(request)) return false;
  return (
    (!!token && !token.digest && !token.encrypted) ||
    (!!logins?.includes("httpBasic") && !hasHttpCredentials(request))
  );
}

function notMet(request: Packet, refusals: readonly string[]): Error {
  return invalidOption(
    `The security policy of ${request.operation?.name ?? "the port"} is not met, so nothing was sent. ${[...new Set(refusals)].join(" Or else: ")}`,
  );
}

/** The first of the ranked alternatives that the call meets, unless that would expose a password needlessly. */
export function choose(
  ranked: readonly SecurityAlternative[],
  credentials: Credentials,
  request: Packet,
): SecurityAlternative {
  const lacks = (it: SecurityAlternative): string =>
    lacksOf(it, credentials, request).join(" ");
  const first = ranked.find((it) => !lacks(it));
  if (!first) {
    // What can never be met is worth telling only if nothing else can.
    const possible = ranked.filter(({ unmet }) => !unmet);
    throw notMet(request, (possible[0] ? possible : ranked).map(lacks));
  }
  if (!exposesPassword(first, request)) return first;

  const used = credentialsUsed(first, credentials);
  const safer = ranked.filter(
    (it) =>
      !exposesPassword(it, request) && credentialsUsed(it, credentials) >= used,
  );
  const met = safer.find((it) => !lacks(it));
  if (met) return met;
  // Further credentials show that the user meant another alternative.
  const meant = safer.filter((it) => credentialsUsed(it, credentials) > used);
  if (meant.length === 0) return first;
  throw notMet(request, [
    ...meant.map(lacks),
    "Give fromPolicy only username and password, which are then sent in the clear.",
  ]);
}
