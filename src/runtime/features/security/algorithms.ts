// The algorithms, under the names that options use.
import { excerpt } from "../../spi.js";
import { refused } from "./elements.js";
import { DS_NS, XENC11_NS, XENC_NS } from "./names.js";

const MORE = "http://www.w3.org/2001/04/xmldsig-more#";

/** A hash of the signed parts of a message. */
export type DigestAlgorithm = "sha256" | "sha384" | "sha512" | "sha1";
/** An algorithm that signs a message. */
export type SignatureAlgorithm =
  `rsa-${DigestAlgorithm}` | `ecdsa-${Exclude<DigestAlgorithm, "sha1">}`;
/** An algorithm that signs a message with a secret that both sides hold. */
export type HmacAlgorithm = `hmac-${DigestAlgorithm}`;
/** A cipher that encrypts a message's content. */
export type EncryptionAlgorithm =
  `aes${128 | 192 | 256}-${"gcm" | "cbc"}` | "tripledes-cbc";
/** An algorithm that encrypts the content's key for the receiver. */
export type KeyTransport = "rsa-oaep-mgf1p" | "rsa-oaep" | "rsa-1_5";
/**
 * A weak algorithm, which a received message may use only if `legacyAlgorithms`
 * lists it.
 */
export type LegacyAlgorithm =
  "rsa-sha1" | "sha1" | Extract<EncryptionAlgorithm, `${string}-cbc`>;

/** Maps an algorithm's name to the namespace that makes a URI of it. */
type Table<Name extends string> = Readonly<Record<Name, string>>;

export const DIGESTS: Table<DigestAlgorithm> = {
  sha256: XENC_NS,
  sha384: MORE,
  sha512: XENC_NS,
  sha1: DS_NS,
};

export const SIGNATURES: Table<SignatureAlgorithm> = {
  "rsa-sha256": MORE,
  "rsa-sha384": MORE,
  "rsa-sha512": MORE,
  "ecdsa-sha256": MORE,
  "ecdsa-sha384": MORE,
  "ecdsa-sha512": MORE,
  "rsa-sha1": DS_NS,
};

/** HMAC needs no hash that resists collisions, so `hmac-sha1` is not a legacy algorithm. */
export const HMACS: Table<HmacAlgorithm> = {
  "hmac-sha256": MORE,
  "hmac-sha384": MORE,
  "hmac-sha512": MORE,
  "hmac-sha1": DS_NS,
};

export const CIPHERS: Table<EncryptionAlgorithm> = {
  "aes128-gcm": XENC11_NS,
  "aes192-gcm": XENC11_NS,
  "aes256-gcm": XENC11_NS,
  "aes128-cbc": XENC_NS,
  "aes192-cbc": XENC_NS,
  "aes256-cbc": XENC_NS,
  "tripledes-cbc": XENC_NS,
};

export const KEY_TRANSPORTS: Table<KeyTransport> = {
  "rsa-oaep-mgf1p": XENC_NS,
  "rsa-oaep": XENC11_NS,
  "rsa-1_5": XENC_NS,
};

export const LEGACY: readonly LegacyAlgorithm[] = [
  "rsa-sha1",
  "sha1",
  "aes128-cbc",
  "aes192-cbc",
  "aes256-cbc",
  "tripledes-cbc",
];

export function uriOf<Name extends string>(
  table: Table<Name>,
  name: Name,
): string {
  return table[name] + name;
}

/** The name of a received algorithm, if it is one that may be used. */
export function acceptAlgorithm<Name extends string>(
  table: Table<Name>,
  uri: string,
  allowedLegacy: readonly string[],
): Name {
  const name = (Object.keys(table) as Name[]).find(
    (it) => uriOf(table, it) === uri,
  );
  if (!name) throw refused(`The algorithm ${excerpt(uri)} is not supported.`);
  if (LEGACY.some((it) => it === name) && !allowedLegacy.includes(name))
    throw refused(
      `The message uses ${name}, a legacy algorithm. To accept it, add "${name}" to legacyAlgorithms.`,
    );
  return name;
}

export function partsOf(
  name: SignatureAlgorithm,
): [keyType: "rsa" | "ec", hash: DigestAlgorithm] {
  const [scheme, hash] = name.split("-");
  return [scheme === "rsa" ? "rsa" : "ec", hash as DigestAlgorithm];
}

export function hashOf(name: HmacAlgorithm): DigestAlgorithm {
  return name.slice("hmac-".length) as DigestAlgorithm;
}

/** The HMAC algorithm that a URI names, if it names one. */
export function hmacNamed(uri: string): HmacAlgorithm | undefined {
  return (Object.keys(HMACS) as HmacAlgorithm[]).find(
    (it) => uriOf(HMACS, it) === uri,
  );
}
