// The secret of a received message, under the symmetric binding.
import type { XmlElement } from "../../../spi.js";
import type { EncryptionAlgorithm } from "../algorithms.js";
import { optionalChild, refused } from "../elements.js";
import { xenc } from "../names.js";
import { keyLengthOf } from "./cipher.js";
import { hashIn, hashOfKey, unwrapKey } from "./encrypted-key.js";
import type { SharedSecret } from "./exchange.js";
import type { NamedToken } from "./secret-token.js";
import { versionOfKeys } from "./settings.js";
import type { Settings } from "./settings.js";
import type { Verified } from "./verify.js";

/**
 * The one secret that must sign and encrypt all of a message. With two, a
 * stranger could sign a token that someone else had encrypted.
 */
export interface MessageSecret {
  readonly hash: Buffer;
  readonly secret: Uint8Array;
  /** Gives the secret, unless a KeyInfo names another. */
  namedBy(named: NamedToken): Uint8Array;
}

/** The secret in a request's EncryptedKey. */
export function requestSecret(
  security: XmlElement,
  { symmetric }: Settings,
): MessageSecret {
  const encryptedKey = optionalChild(security, xenc("EncryptedKey"));
  if (!encryptedKey)
    throw refused(
      "The message has no EncryptedKey, which the symmetric binding needs.",
    );
  const secret = unwrapKey(encryptedKey, symmetric!.key!, "symmetric.key");
  const hash = hashOfKey(encryptedKey);
  return {
    hash,
    secret,
    namedBy(named) {
      if (named.token === encryptedKey || isNamed(hash, named)) return secret;
      throw refused(
        "The message uses a key other than that of its EncryptedKey.",
      );
    },
  };
}

/** The secret of the request that a reply must answer. */
export function replySecret({ hash, secret }: SharedSecret): MessageSecret {
  return {
    hash,
    secret,
    namedBy(named) {
      if (isNamed(hash, named)) return secret;
      throw refused(
        "The reply is not protected under the key of this request.",
      );
    },
  };
}

/** Whether a KeyInfo has this hash, or leaves the key to the receiver. */
function isNamed(hash: Buffer, { reference }: NamedToken): boolean {
  return !reference || hash.equals(hashIn(reference) ?? new Uint8Array());
}

/** How a received message was encrypted. */
export interface RequestEncryption {
  /** The cipher of what was decrypted, if anything was. */
  readonly cipher?: EncryptionAlgorithm | undefined;
  /** Whether the signature came encrypted. */
  readonly hidSignature?: boolean;
}

/**
 * How an endpoint protects its reply: as its options say, and otherwise as the
 * request was.
 */
export function answering(
  { secret, hash }: MessageSecret,
  { signatory, digest }: Verified,
  { cipher, hidSignature = false }: RequestEncryption,
  { options }: Settings,
): SharedSecret {
  const given = options.symmetric!;
  const derivedKeys = signatory.derivedKeys ?? versionOfKeys(given);
  const fitting = (["aes128-gcm", "aes192-gcm"] as const).find(
    (it) => keyLengthOf(it) === secret.length,
  );
  const algorithm = given.algorithm ?? cipher ?? fitting ?? "aes256-gcm";
  if (!derivedKeys && keyLengthOf(algorithm) !== secret.length)
    throw refused(
      `The request's key has ${secret.length} bytes, so the reply cannot be encrypted with ${algorithm}.`,
    );
  return {
    secret,
    hash,
    derivedKeys,
    algorithm,
    signatureAlgorithm: given.signatureAlgorithm ?? signatory.hmac!,
    digest: given.digest ?? digest,
    hidSignature,
  };
}
