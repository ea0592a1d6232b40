// Tokens that stand for a secret which both sides hold, and their HMAC signatures.
import { createHmac } from "node:crypto";
import { childElements, excerpt, textOf } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import { hashOf, hmacNamed, HMACS, uriOf } from "../algorithms.js";
import type { DigestAlgorithm, HmacAlgorithm } from "../algorithms.js";
import {
  algorithmOf,
  attribute,
  optionalChild,
  refused,
  requiredChild,
} from "../elements.js";
import type { Place } from "../envelope.js";
import { ds, wsse } from "../names.js";
import {
  deriveKey,
  MIN_KEY_BYTES,
  newDerivedKey,
  readDerivedKeyToken,
  readImpliedKey,
} from "./derived-key.js";
import type { ConversationVersion, Derivation } from "./derived-key.js";
import { keyInfo } from "./key-reference.js";
import { sameSecret } from "./secrets.js";
import type { SigningKey } from "./sign.js";
import type { SecurityPrincipal, ValueCheck } from "./signatory.js";

/** A secret to sign with, and how a message names it. */
export interface SecretToken {
  readonly secret: Uint8Array;
  /** The token, which goes unchanged into the header. Without it, the receiver must know the token. */
  readonly element?: XmlElement | undefined;
  /** A whole SecurityTokenReference to the token. */
  readonly reference: XmlElement;
  /** Without it, the secret itself is the key. */
  readonly derivedKeys?: ConversationVersion | undefined;
  /** The bytes of a derived key that signs. Default 24, as in the suites Basic192 and Basic256. */
  readonly derivedKeyLength?: number | undefined;
  /** Default `hmac-sha256`. */
  readonly algorithm?: HmacAlgorithm | undefined;
  /** Default: the hash of `algorithm`. */
  readonly digest?: DigestAlgorithm | undefined;
}

/** The key for one use of a token, with its KeyInfo and the DerivedKeyToken that it needs, if any. */
export function keyFrom(
  { secret, reference, derivedKeys }: SecretToken,
  length: number,
): { key: Uint8Array; keyInfo: XmlElement; tokens: XmlElement[] } {
  if (!derivedKeys)
    return { key: secret, keyInfo: keyInfo(reference), tokens: [] };
  const derived = newDerivedKey(secret, reference, derivedKeys, length);
  return {
    key: derived.key,
    keyInfo: keyInfo(derived.reference),
    tokens: [derived.token],
  };
}

export function hmacKey(token: SecretToken): SigningKey {
  const { algorithm = "hmac-sha256", derivedKeyLength = 24 } = token;
  const { key, keyInfo, tokens } = keyFrom(token, derivedKeyLength);
  return {
    method: uriOf(HMACS, algorithm),
    digest: token.digest ?? hashOf(algorithm),
    keyInfo,
    tokens: token.element ? [token.element, ...tokens] : tokens,
    sign: (bytes) => createHmac(hashOf(algorithm), key).update(bytes).digest(),
  };
}

/** The token that a received KeyInfo names, behind any DerivedKeyToken. Nothing in it has been verified. */
export interface NamedToken {
  /** The SecurityTokenReference. */
  readonly reference: XmlElement | undefined;
  /** The URI of its Reference: `#id`, or a token's identifier. */
  readonly uri: string | undefined;
  /** The child of the Security header that `#id` means. */
  readonly token: XmlElement | undefined;
}

export interface ResolvedSecret {
  readonly secret: Uint8Array;
  /** The caller who is known to hold the secret. */
  readonly principal?: SecurityPrincipal | undefined;
}

/** Finds a token's secret. It is asked before the signature is checked, so it must change nothing. */
export type SecretResolver = (
  named: NamedToken,
) => ResolvedSecret | undefined | PromiseLike<ResolvedSecret | undefined>;

/** A key, as a received KeyInfo describes it. */
export interface NamedKey extends NamedToken {
  readonly derivation: Derivation | undefined;
}

export function readKeyInfo(
  info: XmlElement | undefined,
  security: XmlElement,
  find: (uri: string) => Place,
): NamedKey {
  const follow = (holder: XmlElement | undefined): NamedKey => {
    const reference = optionalChild(holder, wsse("SecurityTokenReference"));
    const direct = optionalChild(reference, wsse("Reference"));
    const uri = direct && attribute(direct, "URI");
    const place = uri?.startsWith("#") ? find(uri) : undefined;
    if (place && place.parent?.element !== security)
      throw refused(
        `The token ${excerpt(uri!)} is not in the Security header.`,
      );
    const derivation = reference && readImpliedKey(reference);
    return { reference, uri, token: place?.element, derivation };
  };
  const named = follow(info);
  const derivation = named.token && readDerivedKeyToken(named.token);
  if (!derivation) return named;
  const source = follow(named.token);
  if (
    named.derivation ??
    source.derivation ??
    (source.token && readDerivedKeyToken(source.token))
  )
    throw refused("A key that is derived from a derived key is not supported.");
  return { ...source, derivation };
}

export function keyOf(
  secret: Uint8Array,
  { derivation }: NamedKey,
): Uint8Array {
  if (secret.length < MIN_KEY_BYTES)
    throw refused(`The token's secret has fewer than ${MIN_KEY_BYTES} bytes.`);
  return derivation ? deriveKey(secret, derivation) : secret;
}

/** Accepts only an HMAC, under a key that comes from `resolve` and never from the message's own bytes. */
export function secretCheck(resolve: SecretResolver): ValueCheck {
  return async ({ method, keyInfo, security, find, signedInfo, value }) => {
    const algorithm = hmacNamed(algorithmOf(method));
    if (!algorithm)
      throw refused(
        `The signature must be an HMAC, but is made with ${excerpt(algorithmOf(method).replace(/[^]*#/, ""))}.`,
      );
    const named = readKeyInfo(keyInfo, security, find);
    const resolved = await resolve(named);
    if (!resolved)
      throw refused("The signature names a token that is not known.");
    const expected = createHmac(
      hashOf(algorithm),
      keyOf(resolved.secret, named),
    )
      .update(signedInfo())
      .digest();
    // A truncated HMAC can be guessed (CVE-2009-0217).
    const bits = optionalChild(method, ds("HMACOutputLength"));
    if (bits && textOf(bits).trim() !== String(expected.length * 8))
      throw refused("The signature is truncated by HMACOutputLength.");
    if (!sameSecret(expected, value))
      throw refused("The signature value is wrong.");
    return {
      identity: expected,
      hmac: algorithm,
      principal: resolved.principal,
      derivedKeys: named.derivation?.version,
    };
  };
}

/** Whether a Signature says that it is an HMAC. That only tells several apart, and proves nothing. */
function isHmac(signature: XmlElement): boolean {
  const info = requiredChild(signature, ds("SignedInfo"));
  return !!hmacNamed(algorithmOf(requiredChild(info, ds("SignatureMethod"))));
}

/** The signatures of a Security header that may have one by a secret and one by a certificate. */
export function signaturesIn(security: XmlElement): {
  bySecret: XmlElement | undefined;
  byCertificate: XmlElement | undefined;
} {
  const all = childElements(security, ds("Signature"));
  const [bySecret, ...more] = all.filter(isHmac);
  const [byCertificate, ...others] = all.filter((it) => !isHmac(it));
  if (more.length + others.length > 0)
    throw refused("The message has more than one signature of a kind.");
  return { bySecret, byCertificate };
}
