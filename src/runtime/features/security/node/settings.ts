// The options with their keys loaded, so that a bad one fails at the start.
import { createPrivateKey, X509Certificate } from "node:crypto";
import type { KeyObject } from "node:crypto";
import { invalidOption, isBytes, messageOf } from "../../../spi.js";
import { partsOf } from "../algorithms.js";
import type { Unsigned } from "../coverage.js";
import { memoryNonceCache } from "../nonce-cache.js";
import type { NonceCache } from "../nonce-cache.js";
import type { Freshness } from "../timestamp.js";
import type { ConversationVersion } from "./derived-key.js";
import { referTo } from "./key-reference.js";
import { checkSecurityOptions } from "./option-rules.js";
import type {
  CertificateInput,
  EncryptOptions,
  KeyOptions,
  SignOptions,
  SymmetricOptions,
  VerifyOptions,
  WsSecurityOptions,
} from "./options.js";
import type { Signer } from "./sign.js";
import type { Trust } from "./trust.js";
import { passwordText } from "./username-token.js";

export interface Settings extends Freshness {
  readonly options: WsSecurityOptions;
  readonly signer: Signer | undefined;
  readonly trust: Trust | undefined;
  readonly recipient: X509Certificate | undefined;
  readonly decryptionKey: KeyObject | undefined;
  /** Whether a received Body must be encrypted. */
  readonly needsEncryption: boolean;
  /** The server's keys, under the symmetric binding. */
  readonly symmetric:
    | {
        readonly key?: KeyObject | undefined;
        readonly certificate: X509Certificate | undefined;
      }
    | undefined;
  readonly nonceCache: NonceCache;
  readonly legacyAlgorithms: readonly string[];
  readonly allowUnsigned: readonly Unsigned[];
}

const PEM = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

/**
 * Loads a key or a certificate. The error never quotes the input, which may be
 * a key given by mistake.
 */
function load<T>(option: string, expected: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code } = error as { code?: string };
    throw invalidOption(
      `${option} must be ${expected}, not the path of one (${code ?? messageOf(error)}).`,
    );
  }
}

/** Loads certificates, of which one PEM text may hold several. */
export function loadCertificates(
  option: string,
  inputs: CertificateInput | readonly CertificateInput[] = [],
): X509Certificate[] {
  return load(option, "a certificate in PEM or DER", () =>
    [inputs].flat().flatMap((input) => {
      if (typeof input !== "string" && !isBytes(input))
        return new X509Certificate(input.raw);
      const bytes = Buffer.from(input);
      const blocks = bytes.toString("latin1").match(PEM) ?? [bytes];
      return blocks.map((it) => new X509Certificate(it));
    }),
  );
}

export function loadKey(
  group: string,
  { key, passphrase, certificate }: KeyOptions,
): [KeyObject, X509Certificate | undefined] {
  const expected = "a private key in PEM with its passphrase, if it has one";
  const loaded = load(`${group}.key`, expected, () => {
    if (typeof key === "string" || isBytes(key))
      return createPrivateKey({
        key: Buffer.from(key),
        passphrase: passphrase ?? "",
      });
    if (key.type !== "private") throw new Error("it is not private");
    return key;
  });
  const [own] = loadCertificates(`${group}.certificate`, certificate);
  if (own && !own.checkPrivateKey(loaded))
    throw invalidOption(`${group}.key is not the key of ${group}.certificate.`);
  return [loaded, own];
}

function loadSigner(options: SignOptions): Signer {
  const [key, certificate] = loadKey("sign", options);
  const type = key.asymmetricKeyType;
  const { algorithm = type === "ec" ? "ecdsa-sha256" : "rsa-sha256" } = options;
  const [keyType, hash] = partsOf(algorithm);
  if (!certificate) throw invalidOption("sign.certificate is missing.");
  if (type !== keyType)
    throw invalidOption(
      `sign.key is of the type ${type}, which cannot sign with ${algorithm}.`,
    );
  const { digest = hash, keyReference = "binarySecurityToken" } = options;
  referTo(certificate, keyReference);
  return { key, certificate, algorithm, digest, keyReference };
}

function loadTrust(options: VerifyOptions): Trust {
  const pinned = loadCertificates("verify.certificates", options.certificates);
  const authorities = loadCertificates("verify.ca", options.ca);
  if (pinned.length + authorities.length === 0)
    throw invalidOption(
      "verify needs certificates or ca, to know whom to trust.",
    );
  if (authorities.some((it) => !it.ca))
    throw invalidOption(
      "verify.ca has a certificate that is no CA's. Put that in verify.certificates.",
    );
  return { pinned, authorities };
}

function loadRecipient(options: EncryptOptions): X509Certificate | undefined {
  const [it] = loadCertificates("encrypt.certificate", options.certificate);
  if (it && it.publicKey.asymmetricKeyType !== "rsa")
    throw invalidOption("encrypt.certificate must have an RSA key.");
  if (it && options.keyReference) referTo(it, options.keyReference);
  return it;
}

function loadSymmetric(options: SymmetricOptions): Settings["symmetric"] {
  const [key, certificate] =
    options.key === undefined
      ? [
          undefined,
          ...loadCertificates("symmetric.certificate", options.certificate),
        ]
      : loadKey("symmetric", { ...options, key: options.key });
  const type = (key ?? certificate?.publicKey)?.asymmetricKeyType;
  if (!type)
    throw invalidOption(
      "symmetric needs the server's certificate on a client, and its key on an endpoint.",
    );
  if (type !== "rsa")
    throw invalidOption("symmetric needs a certificate with an RSA key.");
  if (certificate && options.keyReference)
    referTo(certificate, options.keyReference);
  return { key, certificate };
}

export function versionOfKeys({
  derivedKeys,
}: SymmetricOptions): ConversationVersion | undefined {
  return derivedKeys === true ? "200512" : derivedKeys || undefined;
}

/** The last time that has a year of four digits, with room for the longest `ttlMs`. */
const LAST_TIME = /* @__PURE__ */ Date.UTC(9998, 0);

/** A clock that gave NaN would let every expired message pass. */
function checkedClock(clock: () => number): () => number {
  return () => {
    const time: unknown = clock();
    if (typeof time === "number" && time >= 0 && time <= LAST_TIME) return time;
    throw invalidOption(
      `now must give milliseconds since 1970, as Date.now() does, but gave ${typeof time === "number" ? time : `a value of the type ${typeof time}`}.`,
    );
  };
}

export function loadSettings(given: WsSecurityOptions): Settings {
  checkSecurityOptions(given ?? {});
  const options = { ...given };
  const { sign, verify, encrypt, decrypt, symmetric } = options;
  const { usernameToken, passwordOf, timestamp } = options;
  // `verify: undefined` from an unset variable must not pass for protection.
  if (!(
    sign ??
    verify ??
    encrypt ??
    decrypt ??
    symmetric ??
    usernameToken ??
    passwordOf ??
    options.issuedToken ??
    timestamp
  ))
    throw invalidOption(
      "wsSecurity() needs one of fromPolicy, usernameToken, passwordOf, issuedToken, timestamp, sign, verify, encrypt, decrypt and symmetric.",
    );
  if (usernameToken && !usernameToken.digest)
    passwordText(usernameToken.password);
  const decryptionKey = decrypt && loadKey("decrypt", decrypt)[0];
  if (decryptionKey && decryptionKey.asymmetricKeyType !== "rsa")
    throw invalidOption("decrypt.key must be an RSA key.");
  return {
    options,
    signer: sign && loadSigner(sign),
    trust: verify && loadTrust(verify),
    recipient: encrypt && loadRecipient(encrypt),
    decryptionKey,
    needsEncryption: symmetric
      ? (symmetric.requireEncryptedBody ?? symmetric.encryptBody ?? true)
      : !!decrypt && !decrypt.optional,
    symmetric: symmetric && loadSymmetric(symmetric),
    now: options.now && checkedClock(options.now),
    ttlMs: options.ttlMs ?? 300_000,
    clockSkewMs: options.clockSkewMs ?? 60_000,
    nonceCache: options.nonceCache ?? memoryNonceCache(),
    legacyAlgorithms: options.legacyAlgorithms ?? [],
    allowUnsigned: options.allowUnsigned ?? [],
  };
}
