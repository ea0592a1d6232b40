// The EncryptedKey, which carries a secret to the holder of a certificate.
import {
  constants,
  createHash,
  privateDecrypt,
  publicEncrypt,
  randomBytes,
} from "node:crypto";
import type { KeyObject, X509Certificate } from "node:crypto";
import type { XmlElement } from "../../../spi.js";
import {
  acceptAlgorithm,
  DIGESTS,
  KEY_TRANSPORTS,
  uriOf,
} from "../algorithms.js";
import type { KeyTransport } from "../algorithms.js";
import {
  algorithmOf,
  attribute,
  bytesOf,
  element,
  newId,
  optionalChild,
  refused,
  requiredChild,
  withAttribute,
} from "../elements.js";
import {
  BASE64,
  ds,
  WSS_11,
  wsse,
  wsse11,
  xenc,
  xenc11,
  XENC11_NS,
} from "../names.js";
import { referTo, tokenReference } from "./key-reference.js";
import type { KeyReference } from "./key-reference.js";

const TOKEN_TYPE = `${WSS_11}#EncryptedKey`;
const BY_HASH = `${WSS_11}#EncryptedKeySHA1`;

export function cipherData(bytes: Uint8Array): XmlElement {
  return element(xenc("CipherData"), {}, [
    element(xenc("CipherValue"), {}, bytes),
  ]);
}

export interface WrappedKey {
  readonly secret: Buffer;
  /** The tokens that must stand before the EncryptedKey. */
  readonly tokens: readonly XmlElement[];
  readonly element: XmlElement;
  /** A SecurityTokenReference to the EncryptedKey, for the message that holds it. */
  readonly reference: XmlElement;
}

/** A new secret of `length` bytes, encrypted for `recipient`. */
export function newWrappedKey(
  length: number,
  recipient: X509Certificate,
  keyReference: KeyReference,
  keyTransport: KeyTransport = "rsa-oaep-mgf1p",
): WrappedKey {
  const [secret, id] = [randomBytes(length), newId()];
  const sha256 = keyTransport === "rsa-oaep";
  const wrapped = publicEncrypt(
    keyTransport === "rsa-1_5"
      ? { key: recipient.publicKey, padding: constants.RSA_PKCS1_PADDING }
      : { key: recipient.publicKey, oaepHash: sha256 ? "sha256" : "sha1" },
    secret,
  );
  const parameters = [
    element(ds("DigestMethod"), { Algorithm: uriOf(DIGESTS, "sha256") }),
    element(xenc11("MGF"), { Algorithm: `${XENC11_NS}mgf1sha256` }),
  ];
  const [info, ...tokens] = referTo(recipient, keyReference);
  return {
    secret,
    tokens,
    element: element(xenc("EncryptedKey"), { Id: id }, [
      element(
        xenc("EncryptionMethod"),
        { Algorithm: uriOf(KEY_TRANSPORTS, keyTransport) },
        sha256 ? parameters : [],
      ),
      info,
      cipherData(wrapped),
    ]),
    reference: withAttribute(
      tokenReference(`#${id}`, TOKEN_TYPE),
      wsse11("TokenType"),
      TOKEN_TYPE,
    ),
  };
}

/** The name by which a later message knows an EncryptedKey: the SHA-1 of its cipher value. */
export function hashOfKey(encryptedKey: XmlElement): Buffer {
  return createHash("sha1").update(cipherValue(encryptedKey)).digest();
}

export function referenceByHash(hash: Uint8Array): XmlElement {
  const identifier = element(
    wsse("KeyIdentifier"),
    { EncodingType: BASE64, ValueType: BY_HASH },
    hash,
  );
  return withAttribute(
    element(wsse("SecurityTokenReference"), {}, [identifier]),
    wsse11("TokenType"),
    TOKEN_TYPE,
  );
}

/** The hash in a SecurityTokenReference, if it names an EncryptedKey so. */
export function hashIn(
  reference: XmlElement | undefined,
): Uint8Array | undefined {
  const identifier = optionalChild(reference, wsse("KeyIdentifier"));
  return identifier && attribute(identifier, "ValueType") === BY_HASH
    ? bytesOf(identifier)
    : undefined;
}

export function cipherValue(holder: XmlElement): Uint8Array {
  const data = requiredChild(holder, xenc("CipherData"));
  return bytesOf(requiredChild(data, xenc("CipherValue")));
}

/** `option` is the name of the option that gave `key`. */
export function unwrapKey(
  encryptedKey: XmlElement,
  key: KeyObject,
  option: string,
): Buffer {
  const method = requiredChild(encryptedKey, xenc("EncryptionMethod"));
  const transport = acceptAlgorithm(KEY_TRANSPORTS, algorithmOf(method), []);
  if (transport === "rsa-1_5")
    throw refused(
      "The key is encrypted with rsa-1_5, which cannot be decrypted safely. The sender must use RSA-OAEP.",
    );
  const digest = optionalChild(method, ds("DigestMethod"));
  // OAEP does not need a hash that resists collisions.
  const oaepHash = digest
    ? acceptAlgorithm(DIGESTS, algorithmOf(digest), ["sha1"])
    : "sha1";
  const mgf = optionalChild(method, xenc11("MGF"));
  const mask = mgf ? algorithmOf(mgf) : `${XENC11_NS}mgf1sha1`;
  if (mask !== `${XENC11_NS}mgf1${oaepHash}`)
    throw refused(
      "RSA-OAEP is supported only with one hash for both its digest and its mask.",
    );
  const label = optionalChild(method, xenc("OAEPparams"));
  const value = cipherValue(encryptedKey);
  try {
    return privateDecrypt(
      { key, oaepHash, ...(label && { oaepLabel: bytesOf(label) }) },
      value,
    );
  } catch (cause) {
    throw refused(`The message is not encrypted for ${option}.`, cause);
  }
}
