// Chooses the keys for a message that is sent, and the parts that they protect.
import type { X509Certificate } from "node:crypto";
import { sameName } from "../../../spi.js";
import type { QName, XmlElement } from "../../../spi.js";
import { wsse } from "../names.js";
import { keyLengthOf } from "./cipher.js";
import type { ContentKey } from "./encrypt.js";
import { hashOfKey, newWrappedKey, referenceByHash } from "./encrypted-key.js";
import { confirmationsOf } from "./exchange.js";
import type { Exchange, SharedSecret } from "./exchange.js";
import { keyInfo } from "./key-reference.js";
import type { EncryptOptions, SymmetricOptions } from "./options.js";
import { hmacKey, keyFrom } from "./secret-token.js";
import type { SecretToken } from "./secret-token.js";
import { versionOfKeys } from "./settings.js";
import type { Settings } from "./settings.js";
import { certificateKey } from "./sign.js";
import type { SigningKey } from "./sign.js";

/** What protects one message, besides what the options give every message. */
export interface Protection {
  /** The certificate to encrypt for. */
  readonly recipient?: X509Certificate | undefined;
  /** Tokens that go unchanged into the header. They are signed only if `sign.headers` names them. */
  readonly tokens?: readonly XmlElement[] | undefined;
  /** A secret that signs the Timestamp, in place of `sign`. */
  readonly endorser?: SecretToken | undefined;
  /** Makes the endorser sign `wsa:To` too, which WCF does only with a certificate. */
  readonly endorsesTo?: boolean | undefined;
  /** Leaves out the UsernameToken of the options. */
  readonly withoutUsernameToken?: boolean | undefined;
}

export interface Plan {
  /** What the message's signature covers besides `headers`. Absent if there is no signature. */
  readonly scope?: "message" | "timestampAndTo" | "timestamp" | undefined;
  readonly key?: SigningKey | undefined;
  /** The headers and tokens that the options name for the signature. */
  readonly headers: readonly QName[];
  readonly allHeaders: boolean;
  /** The key of a second signature, which covers the first. */
  readonly endorser?: SigningKey | undefined;
  /** The tokens that the first signature covers, of those that its keys bring. */
  readonly signedTokens: readonly XmlElement[];
  /** The tokens that the second signature covers. */
  readonly endorsedTokens?: readonly XmlElement[];
  readonly confirmations: readonly XmlElement[];
  readonly cipher?: ContentKey | undefined;
  readonly encrypts: Pick<
    EncryptOptions,
    "body" | "signature" | "usernameToken" | "headers" | "beforeSigning"
  >;
  /** The symmetric binding's secret. */
  readonly shared?: SharedSecret | undefined;
}

type Keys = Omit<Plan, "confirmations">;

/** The names in several options, of which any may be `"all"`. */
function headersOf(
  ...lists: (readonly QName[] | "all" | undefined)[]
): Pick<Plan, "headers" | "allHeaders"> {
  return {
    headers: lists.flatMap((it) => (it === "all" ? [] : (it ?? []))),
    allHeaders: lists.includes("all"),
  };
}

/** The certificate's BinarySecurityToken, if it is sent and `headers` asks to sign it. */
function listedTokens(
  key: SigningKey | undefined,
  headers: readonly QName[],
): readonly XmlElement[] {
  const isListed = headers.some((it) =>
    sameName(it, wsse("BinarySecurityToken")),
  );
  return isListed && key ? key.tokens : [];
}

function contentKeyFor(
  recipient: X509Certificate,
  options: EncryptOptions,
): ContentKey {
  const { algorithm = "aes256-gcm", keyReference = "issuerSerial" } = options;
  const { secret, tokens, element, reference } = newWrappedKey(
    keyLengthOf(algorithm),
    recipient,
    keyReference,
    options.keyTransport,
  );
  return {
    algorithm,
    key: secret,
    keyInfo: keyInfo(reference),
    tokens,
    encryptedKey: element,
  };
}

function asymmetricKeys(
  { options, signer }: Settings,
  protection: Protection,
): Keys {
  const { recipient, endorser, endorsesTo } = protection;
  const { sign, encrypt = {} } = options;
  const encryption = {
    cipher: recipient && contentKeyFor(recipient, encrypt),
    encrypts: encrypt,
  };
  if (endorser)
    return {
      ...encryption,
      ...headersOf(),
      scope: endorsesTo ? "timestampAndTo" : "timestamp",
      key: hmacKey(endorser),
      signedTokens: [],
    };
  const key = signer && certificateKey(signer);
  const chosen = headersOf(sign?.headers, key && encrypt.headers);
  return {
    ...encryption,
    ...chosen,
    scope: key && (sign?.endorsing ? "timestampAndTo" : "message"),
    key,
    signedTokens:
      key && sign?.protectToken
        ? key.tokens
        : listedTokens(key, chosen.headers),
  };
}

/** A request's new secret, with the tokens that carry it and a reference to them. */
function newSecret(
  recipient: X509Certificate,
  options: SymmetricOptions,
): [SharedSecret, reference: XmlElement, ...tokens: XmlElement[]] {
  const {
    algorithm = "aes256-gcm",
    signatureAlgorithm = "hmac-sha256",
    keyReference = "thumbprint",
    digest,
  } = options;
  const { secret, tokens, element, reference } = newWrappedKey(
    keyLengthOf(algorithm),
    recipient,
    keyReference,
    options.keyTransport,
  );
  const derivedKeys = versionOfKeys(options);
  const hash = hashOfKey(element);
  return [
    { secret, hash, derivedKeys, algorithm, signatureAlgorithm, digest },
    reference,
    ...tokens,
    element,
  ];
}

function symmetricKeys(
  { options, signer, symmetric }: Settings,
  request: Exchange | undefined,
): Keys {
  const given = options.symmetric!;
  const [shared, reference, ...carriers] = request?.shared
    ? ([request.shared, referenceByHash(request.shared.hash)] as const)
    : newSecret(symmetric!.certificate!, given);
  const { secret, derivedKeys, algorithm, signatureAlgorithm, digest } = shared;
  const length = keyLengthOf(algorithm);
  const token = { secret, reference, derivedKeys };
  // The suites sign with 128 bits where they encrypt with 128, and otherwise with 192.
  const hmac = hmacKey({
    ...token,
    algorithm: signatureAlgorithm,
    digest,
    derivedKeyLength: Math.min(length, 24),
  });
  const key = { ...hmac, tokens: [...carriers, ...hmac.tokens] };
  const endorser = signer && certificateKey(signer);
  const chosen = headersOf(
    given.signHeaders,
    given.encryptHeaders,
    options.sign?.headers,
  );
  return {
    ...chosen,
    scope: "message",
    key,
    endorser,
    signedTokens: [
      ...(given.protectTokens ? key.tokens.slice(-1) : []),
      ...listedTokens(endorser, chosen.headers),
    ],
    endorsedTokens:
      endorser && (given.protectTokens || options.sign?.protectToken)
        ? endorser.tokens
        : [],
    cipher: { algorithm, ...keyFrom(token, length) },
    encrypts: {
      body: given.encryptBody,
      // A WCF client that encrypts its signature refuses a reply that does not.
      signature:
        given.encryptSignature ??
        (shared.hidSignature &&
          given.encryptBody !== false &&
          !given.encryptBeforeSigning),
      usernameToken: true,
      headers: given.encryptHeaders,
      beforeSigning: given.encryptBeforeSigning,
    },
    shared,
  };
}

/** `request` is what an endpoint accepted, when the message is the reply to that. */
export function planFor(
  settings: Settings,
  protection: Protection,
  request: Exchange | undefined,
): Plan {
  const confirms = request && settings.options.signatureConfirmation;
  return {
    ...(settings.symmetric
      ? symmetricKeys(settings, request)
      : asymmetricKeys(settings, protection)),
    confirmations: confirms ? confirmationsOf(request) : [],
  };
}
