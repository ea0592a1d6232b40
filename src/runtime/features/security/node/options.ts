import type { KeyObject, X509Certificate } from "node:crypto";
import {
  checkOptions,
  invalidOption,
  is,
  isBytes,
  isList,
  isNameList,
} from "../../../spi.js";
import type { QName, Rule, Rules } from "../../../spi.js";
import {
  CIPHERS,
  DIGESTS,
  KEY_TRANSPORTS,
  LEGACY,
  SIGNATURES,
} from "../algorithms.js";
import type {
  DigestAlgorithm,
  EncryptionAlgorithm,
  KeyTransport,
  LegacyAlgorithm,
  SignatureAlgorithm,
} from "../algorithms.js";
import type { Unsigned } from "../coverage.js";
import type { NonceCache } from "../nonce-cache.js";

/** PEM or DER. */
export type CertificateInput = string | Uint8Array | X509Certificate;

/** How a message names a certificate. */
export type KeyReference =
  | "binarySecurityToken"
  | "issuerSerial"
  | "subjectKeyIdentifier"
  | "thumbprint";

export interface UsernameTokenOptions {
  readonly username: string;
  readonly password: string;
  /** Sends a hash of the password, with a nonce and a time. */
  readonly digest?: boolean | undefined;
  /** Adds a nonce and a time to a password in plain text too. */
  readonly nonce?: boolean | undefined;
}

export interface KeyOptions {
  /** The private key, in PEM. */
  readonly key: string | Uint8Array | KeyObject;
  readonly passphrase?: string | undefined;
  readonly certificate?: CertificateInput | undefined;
}

export interface SignOptions extends KeyOptions {
  readonly certificate: CertificateInput;
  /** Signed where present, besides the addressing headers. */
  readonly headers?: readonly QName[] | "all" | undefined;
  /** For clients over HTTPS: signs only the timestamp, `wsa:To` and `headers`. */
  readonly endorsing?: boolean | undefined;
  /** Default `binarySecurityToken`. */
  readonly keyReference?: KeyReference | undefined;
  /** Default `rsa-sha256` or `ecdsa-sha256`, as the key is. */
  readonly algorithm?: SignatureAlgorithm | undefined;
  /** Default: the hash of `algorithm`. */
  readonly digest?: DigestAlgorithm | undefined;
}

export interface VerifyOptions {
  /** Trusted as they are. */
  readonly certificates?:
    CertificateInput | readonly CertificateInput[] | undefined;
  /** What these have issued is trusted, while both are valid. */
  readonly ca?: CertificateInput | readonly CertificateInput[] | undefined;
  /** A further check of a trusted signer, such as of its subject. */
  readonly accept?:
    | ((certificate: X509Certificate) => boolean | PromiseLike<boolean>)
    | undefined;
  /** Must be present and signed. */
  readonly headers?: readonly QName[] | undefined;
}

export interface EncryptOptions {
  /** The receiver's. On a server, the default is the one that signed the request. */
  readonly certificate?: CertificateInput | undefined;
  /** Default `issuerSerial`. */
  readonly keyReference?: KeyReference | undefined;
  /** Default `aes256-gcm`. */
  readonly algorithm?: EncryptionAlgorithm | undefined;
  /** Default `rsa-oaep-mgf1p`. */
  readonly keyTransport?: KeyTransport | undefined;
  readonly beforeSigning?: boolean | undefined;
}

type Password = string | undefined | null;

export interface WsSecurityOptions {
  /** For clients. */
  readonly usernameToken?: UsernameTokenOptions | undefined;
  /** For servers: requires a UsernameToken. An unknown user has no password. */
  readonly passwordOf?:
    ((username: string) => Password | PromiseLike<Password>) | undefined;
  /** `sign` sends one and `verify` requires one, unless this is `false`. */
  readonly timestamp?: boolean | undefined;
  readonly sign?: SignOptions | undefined;
  readonly verify?: VerifyOptions | undefined;
  readonly encrypt?: EncryptOptions | undefined;
  readonly decrypt?: KeyOptions | undefined;
  /** The life of what is sent, and the greatest age of what is received. Default 300,000. */
  readonly ttlMs?: number | undefined;
  /** Default 60,000. */
  readonly clockSkewMs?: number | undefined;
  /** Default: one in memory. */
  readonly nonceCache?: NonceCache | undefined;
  /** Those that a received message may use. */
  readonly legacyAlgorithms?: readonly LegacyAlgorithm[] | undefined;
  readonly allowUnsigned?: readonly Unsigned[] | undefined;
  /** On the Security header that is sent. Default `true`. */
  readonly mustUnderstand?: boolean | undefined;
  /** The Security header's role, or SOAP 1.1's actor. */
  readonly role?: string | undefined;
}

const YEAR_MS = 365 * 86_400_000;

const quoted = (names: readonly string[]): string =>
  names.map((it) => `"${it}"`).join(", ");
const oneOf = (names: readonly string[]): Rule => [
  `one of ${quoted(names)}`,
  (it) => names.includes(it as string),
];
const isObject = (it: unknown): boolean =>
  typeof it === "object" && it !== null && !Array.isArray(it);
const duration = (least: number): Rule => [
  `a number of milliseconds from ${least} to a year`,
  (it) => typeof it === "number" && it >= least && it <= YEAR_MS,
];

function checkGroup<T extends object>(
  name: string,
  group: T | undefined,
  rules: Rules<T>,
  required: readonly (keyof T & string)[] = [],
): void {
  checkOptions(group, rules, `${name}.`);
  for (const key of required)
    if (group && group[key] === undefined)
      throw invalidOption(`${name}.${key} is missing.`);
}

/** Checks the shapes. Keys and certificates are checked as they are loaded. */
export function checkSecurityOptions(options: WsSecurityOptions): void {
  const object: Rule = ["an object", isObject];
  const boolean = is("boolean");
  const loaded: Rule = ["", () => true];
  const key: Rule = [
    "a private key: PEM text, its bytes or a KeyObject",
    (it) => typeof it === "string" || isBytes(it) || isObject(it),
  ];
  const keyRules = { key, passphrase: is("string"), certificate: loaded };
  const names = "an array of { namespace, localName }";
  const kinds = ["headers", "usernameToken", "attachments", "prefixes"];
  const keyReference = oneOf([
    "binarySecurityToken",
    "issuerSerial",
    "subjectKeyIdentifier",
    "thumbprint",
  ]);
  const rules: Rules<WsSecurityOptions> = {
    usernameToken: object,
    passwordOf: is("function"),
    timestamp: boolean,
    sign: object,
    verify: object,
    encrypt: object,
    decrypt: object,
    ttlMs: duration(1),
    clockSkewMs: duration(0),
    nonceCache: [
      "an object with an add method",
      (it) => typeof (it as NonceCache | null)?.add === "function",
    ],
    legacyAlgorithms: [
      `an array of ${quoted(LEGACY)}`,
      (list) => isList(list, oneOf(LEGACY)[1]),
    ],
    allowUnsigned: [
      `an array of ${quoted(kinds)} or { namespace, localName }`,
      (list) => isList(list, (it) => oneOf(kinds)[1](it) || isNameList([it])),
    ],
    mustUnderstand: boolean,
    role: is("string"),
  };
  checkOptions(options, rules);
  checkGroup(
    "usernameToken",
    options.usernameToken,
    {
      username: is("string"),
      password: is("string"),
      digest: boolean,
      nonce: boolean,
    },
    ["username", "password"],
  );
  checkGroup(
    "sign",
    options.sign,
    {
      ...keyRules,
      headers: [`"all" or ${names}`, (it) => it === "all" || isNameList(it)],
      endorsing: boolean,
      keyReference,
      algorithm: oneOf(Object.keys(SIGNATURES)),
      digest: oneOf(Object.keys(DIGESTS)),
    },
    ["key", "certificate"],
  );
  if (options.sign?.endorsing && options.timestamp === false)
    throw invalidOption("sign.endorsing needs the timestamp, which it signs.");
  checkGroup("verify", options.verify, {
    certificates: loaded,
    ca: loaded,
    accept: is("function"),
    headers: [names, isNameList],
  });
  checkGroup("encrypt", options.encrypt, {
    certificate: loaded,
    keyReference,
    algorithm: oneOf(Object.keys(CIPHERS)),
    keyTransport: oneOf(Object.keys(KEY_TRANSPORTS)),
    beforeSigning: boolean,
  });
  checkGroup("decrypt", options.decrypt, keyRules, ["key"]);
}
