// Turns an alternative of a policy, with the credentials that meet it, into wsSecurity's ordinary options.
import type { QName } from "../../../../spi.js";
import {
  isEncrypting,
  isSigning,
  legacyAlgorithmsOf,
} from "../../../policy/index.js";
import type { SecurityAlternative } from "../../../policy/index.js";
import { LEGACY } from "../../algorithms.js";
import type { KeyTransport } from "../../algorithms.js";
import { wsse } from "../../names.js";
import type { KeyReference } from "../key-reference.js";
import type { SignOptions, WsSecurityOptions } from "../options.js";
import type { Credentials } from "./credentials.js";
import { isOpenEnded, matches, namesOf } from "./headers.js";

const keyTransportOf = ({ suite }: SecurityAlternative): KeyTransport =>
  suite?.rsa15 ? "rsa-1_5" : "rsa-oaep-mgf1p";

const referenceOf = (token: SecurityAlternative["clientToken"]): KeyReference =>
  token?.reference ?? "binarySecurityToken";

/**
 * The headers that a request signs. `allowUnsigned` serves both directions, so a
 * header that replies must sign is signed in requests too.
 */
function signedHeaders(
  { request, reply }: SecurityAlternative,
  known: readonly QName[],
): QName[] | "all" {
  if (isOpenEnded(request?.signHeaders)) return "all";
  return [
    ...namesOf(request?.signHeaders as string[] | undefined, known),
    ...known.filter((it) => matches(reply?.signHeaders, it)),
  ];
}

function signing(
  it: SecurityAlternative,
  { client, signatureAlgorithm }: Credentials,
  headers: readonly QName[] | "all",
  protectToken: boolean | undefined,
): SignOptions {
  const { suite, clientToken } = it;
  return {
    ...client!,
    keyReference: referenceOf(clientToken),
    algorithm: signatureAlgorithm ?? (suite && `rsa-${suite.signature}`),
    digest: suite?.digest,
    headers,
    protectToken,
  };
}

function issuedToken(
  { bearerToken, trust2005 }: SecurityAlternative,
  { token, sts, user, client, signatureAlgorithm }: Credentials,
): WsSecurityOptions["issuedToken"] {
  if (!bearerToken) return undefined;
  if (token) return { token };
  return {
    sts: sts ?? bearerToken.sts!,
    version: trust2005 ? "2005/02" : "1.3",
    tokenType: bearerToken.tokenType as `${string}:${string}` | undefined,
    parameters: bearerToken.parameters,
    ...(user
      ? { usernameToken: user }
      : { sign: { ...client!, algorithm: signatureAlgorithm } }),
  };
}

function conversation({
  suite,
  trust2005,
  derivedKeys,
}: SecurityAlternative): WsSecurityOptions["secureConversation"] {
  const bits = suite && (/^aes(\d+)/.exec(suite.cipher)?.[1] ?? "192");
  return {
    version: trust2005 ? "2005/02" : "1.3",
    keySize: bits ? (Number(bits) as 128 | 192 | 256) : undefined,
    algorithm:
      suite && suite.signature !== "sha1" ? "hmac-sha256" : "hmac-sha1",
    derivedKeys,
  };
}

/** Where TLS protects the message, or nothing does, tokens only say who calls. */
function overTransport(
  it: SecurityAlternative,
  credentials: Credentials,
  known: readonly QName[],
): WsSecurityOptions {
  return {
    sign: it.clientToken && {
      ...signing(it, credentials, signedHeaders(it, known), it.protectTokens),
      endorsing: !it.request?.signBody,
    },
    issuedToken: issuedToken(it, credentials),
    secureConversation: it.conversation && conversation(it),
  };
}

function asymmetric(
  it: SecurityAlternative,
  credentials: Credentials,
  known: readonly QName[],
): WsSecurityOptions {
  const { request, reply, usernameToken, suite } = it;
  const { client, server } = credentials;
  const encrypts = isEncrypting(request) || usernameToken?.encrypted;
  return {
    sign: isSigning(it)
      ? signing(it, credentials, signedHeaders(it, known), it.protectTokens)
      : undefined,
    verify: reply?.signBody && { certificates: server },
    encrypt: encrypts && {
      certificate: server[0],
      keyReference: referenceOf(it.serverToken),
      algorithm: suite?.cipher,
      keyTransport: keyTransportOf(it),
      beforeSigning: it.encryptBeforeSigning,
      body: !!request?.encryptBody,
      headers: namesOf(request?.encryptHeaders, known),
      signature: request?.encryptSignature,
      usernameToken: usernameToken?.encrypted,
    },
    // A service may encrypt what it need not, such as a fault.
    decrypt:
      it.clientToken && client?.key.asymmetricKeyType === "rsa"
        ? { key: client.key, optional: !reply?.encryptBody }
        : undefined,
    signatureConfirmation: it.signatureConfirmation,
  };
}

function symmetric(
  it: SecurityAlternative,
  credentials: Credentials,
  known: readonly QName[],
): WsSecurityOptions {
  const { request, reply, clientToken, suite } = it;
  // A signed endorsing token is covered by the message's signature, and not by its own.
  const signedTokens = clientToken?.signed ? [wsse("BinarySecurityToken")] : [];
  return {
    symmetric: {
      certificate: credentials.server[0],
      keyReference: referenceOf(it.serverToken),
      derivedKeys: it.derivedKeys && (it.trust2005 ? "2005/02" : "200512"),
      algorithm: suite?.cipher,
      keyTransport: keyTransportOf(it),
      signatureAlgorithm: suite && `hmac-${suite.signature}`,
      digest: suite?.digest,
      signHeaders: signedHeaders(it, known),
      encryptHeaders: namesOf(request?.encryptHeaders, known),
      encryptBody: !!request?.encryptBody,
      encryptSignature: request?.encryptSignature,
      encryptBeforeSigning: it.encryptBeforeSigning,
      protectTokens: it.protectTokens,
      requireEncryptedBody: !!reply?.encryptBody,
    },
    sign: clientToken && signing(it, credentials, signedTokens, undefined),
    signatureConfirmation: it.signatureConfirmation,
  };
}

/** `given` are the user's options beside `fromPolicy`, and `known` the headers of the port. */
export function optionsFor(
  it: SecurityAlternative,
  credentials: Credentials,
  given: WsSecurityOptions,
  known: readonly QName[],
): WsSecurityOptions {
  const { usernameToken, binding } = it;
  const translate = binding
    ? { asymmetric, symmetric }[binding]
    : overTransport;
  const legacy = [...legacyAlgorithmsOf(it), credentials.signatureAlgorithm];
  const unsigned = known.filter(
    (name) => !matches(it.reply?.signHeaders, name),
  );
  return {
    ...given,
    ...translate(it, credentials, known),
    usernameToken: usernameToken && {
      ...credentials.user!,
      digest: usernameToken.digest,
      nonce: usernameToken.nonce,
    },
    // An issued token brings a timestamp of its own accord.
    timestamp: it.timestamp ?? (it.bearerToken ? undefined : false),
    layout: it.layout,
    legacyAlgorithms: [
      ...(given.legacyAlgorithms ?? []),
      ...LEGACY.filter((name) => legacy.includes(name)),
    ],
    allowUnsigned: [...(given.allowUnsigned ?? []), ...unsigned],
  };
}
