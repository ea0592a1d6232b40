import type { KeyObject, X509Certificate } from "node:crypto";
import {
  checkOptions,
  invalidOption,
  isBytes,
  optionRule,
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
import {
  checkConversationOptions,
  conversationRule,
} from "./conversation-options.js";
import type { SecureConversationOptions } from "./conversation-options.js";
import { checkIssuedTokenOptions } from "./issued-token-options.js";
import type {
  GivenTokenOptions,
  TokenRequestOptions,
} from "./issued-token-options.js";

const [, isNameList] = optionRule.names;

/** An X.509 certificate: PEM, DER or already parsed. */
export type CertificateInput = string | Uint8Array | X509Certificate;

/** How a message names a certificate. */
export type KeyReference =
  | "binarySecurityToken"
  | "issuerSerial"
  | "subjectKeyIdentifier"
  | "thumbprint";

/** The UsernameToken that a client sends. */
export interface UsernameTokenOptions {
  /** The user's name. */
  readonly username: string;
  /**
   * The user's password, which is sent as plain text unless `digest` is set.
   * A digest takes any bytes, such as a hash that the server keeps; as text they must be UTF-8.
   */
  readonly password: string | Uint8Array;
  /** Sends a hash of the password, with a nonce and a time. */
  readonly digest?: boolean | undefined;
  /** Adds a nonce and a time to a password in plain text too. */
  readonly nonce?: boolean | undefined;
}

/** A private key, with its certificate. */
export interface KeyOptions {
  /** The private key, in PEM. */
  readonly key: string | Uint8Array | KeyObject;
  /** The passphrase of an encrypted key. */
  readonly passphrase?: string | undefined;
  /** The certificate that belongs to the key. */
  readonly certificate?: CertificateInput | undefined;
}

/** The key with which `wsSecurity` decrypts the messages that it receives. */
export interface DecryptOptions extends KeyOptions {
  /** Also accepts a message whose Body is not encrypted. Default `false`. */
  readonly optional?: boolean | undefined;
}

/** How `wsSecurity` signs the messages that it sends. */
export interface SignOptions extends KeyOptions {
  /** The certificate of the signing key. */
  readonly certificate: CertificateInput;
  /**
   * The headers to sign where they are present, besides the addressing headers.
   * A name may also be that of a token in the Security header, such as `BinarySecurityToken`.
   */
  readonly headers?: readonly QName[] | "all" | undefined;
  /** Signs the certificate too where the message encloses it, as naming it in `headers` does. */
  readonly protectToken?: boolean | undefined;
  /** For clients over HTTPS: signs only the timestamp, `wsa:To` and `headers`. */
  readonly endorsing?: boolean | undefined;
  /**
   * How the message names the signer's certificate. Default
   * `binarySecurityToken`.
   */
  readonly keyReference?: KeyReference | undefined;
  /**
   * The signature algorithm. Default `rsa-sha256` or `ecdsa-sha256`, to match
   * the key.
   */
  readonly algorithm?: SignatureAlgorithm | undefined;
  /** The hash of each signed part. Default: the hash of `algorithm`. */
  readonly digest?: DigestAlgorithm | undefined;
}

/** Whose signatures `wsSecurity` accepts, and what they must cover. */
export interface VerifyOptions {
  /** The certificates of signers that are trusted directly. */
  readonly certificates?:
    CertificateInput | readonly CertificateInput[] | undefined;
  /**
   * Certificate authorities. A certificate that one has issued is trusted while
   * both are valid.
   */
  readonly ca?: CertificateInput | readonly CertificateInput[] | undefined;
  /** A further check of a trusted signer, such as of its subject. */
  readonly accept?:
    | ((certificate: X509Certificate) => boolean | PromiseLike<boolean>)
    | undefined;
  /** The headers that must be present and signed. */
  readonly headers?: readonly QName[] | undefined;
  /**
   * For endpoints: accepts a signature over only the timestamp and `wsa:To`,
   * and refuses every request that did not come over HTTPS.
   */
  readonly endorsing?: boolean | undefined;
}

/** How `wsSecurity` encrypts the messages that it sends. */
export interface EncryptOptions {
  /**
   * The receiver's certificate. On a server, the default is the one that signed
   * the request.
   */
  readonly certificate?: CertificateInput | undefined;
  /**
   * How the message names the receiver's certificate. Default `issuerSerial`.
   */
  readonly keyReference?: KeyReference | undefined;
  /** The cipher of the content. Default `aes256-gcm`. */
  readonly algorithm?: EncryptionAlgorithm | undefined;
  /**
   * The algorithm that encrypts the content's key. Default `rsa-oaep-mgf1p`.
   */
  readonly keyTransport?: KeyTransport | undefined;
  /** Encrypts first and then signs. By default a message is signed first. */
  readonly beforeSigning?: boolean | undefined;
}

/** The security token service (STS) that a client gets its token from, and how it logs in there. */
export interface StsOptions extends TokenRequestOptions {
  /** The user name and password for the STS. */
  readonly usernameToken?: UsernameTokenOptions | undefined;
  /** The certificate for the STS, which endorses the request. */
  readonly sign?: Omit<SignOptions, "endorsing"> | undefined;
}

/**
 * A user's password, or nothing for an unknown user.
 *
 * @inline
 */
type Password = string | Uint8Array | undefined | null;

/** The options of `wsSecurity`. */
export interface WsSecurityOptions {
  /** The user name and password that a client sends. */
  readonly usernameToken?: UsernameTokenOptions | undefined;
  /**
   * Makes a server require a UsernameToken, and gives a user's password. It
   * gives none for an unknown user.
   */
  readonly passwordOf?:
    ((username: string) => Password | PromiseLike<Password>) | undefined;
  /**
   * Whether messages carry a Timestamp. `sign` sends one and `verify` requires
   * one, unless this is `false`. By default an endpoint answers a request that
   * has one with a reply that has one.
   */
  readonly timestamp?: boolean | undefined;
  /** Signs the messages that are sent. */
  readonly sign?: SignOptions | undefined;
  /** Requires received messages to be signed, and says whom to trust. */
  readonly verify?: VerifyOptions | undefined;
  /** Encrypts the messages that are sent. */
  readonly encrypt?: EncryptOptions | undefined;
  /** The private key that decrypts received messages. */
  readonly decrypt?: DecryptOptions | undefined;
  /**
   * Over HTTPS, logs in once with the other options' credentials, and signs the
   * calls with the key that this yields (WS-SecureConversation).
   */
  readonly secureConversation?: boolean | SecureConversationOptions | undefined;
  /** For clients over HTTPS: a SAML bearer token to send, or the STS that issues it. */
  readonly issuedToken?: GivenTokenOptions | StsOptions | undefined;
  /** The life of what is sent, and the greatest age of what is received. Default 300,000. */
  readonly ttlMs?: number | undefined;
  /** How far the peer's clock may differ from ours. Default 60,000. */
  readonly clockSkewMs?: number | undefined;
  /**
   * The time by which messages are dated and judged, in milliseconds since 1970,
   * for a peer whose clock is wrong. Certificates keep the true time. Default `Date.now`.
   *
   * @example
   * now: () => Date.now() + cameraOffsetMs
   */
  readonly now?: (() => number) | undefined;
  /**
   * Remembers received messages, so that a replay is refused. Default: a cache
   * in memory.
   */
  readonly nonceCache?: NonceCache | undefined;
  /** The weak algorithms that a received message may use. */
  readonly legacyAlgorithms?: readonly LegacyAlgorithm[] | undefined;
  /** The parts of a received message that may lack a signature. */
  readonly allowUnsigned?: readonly Unsigned[] | undefined;
  /**
   * Whether the Security header that is sent is marked `mustUnderstand`.
   * Default `true`.
   */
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

/**
 * Checks the types of the options. Keys and certificates are checked as they
 * are loaded.
 */
export function checkSecurityOptions(options: WsSecurityOptions): void {
  const object: Rule = ["an object", isObject];
  const boolean = optionRule.is("boolean");
  const loaded: Rule = ["", () => true];
  const key: Rule = [
    "a private key: PEM text, its bytes or a KeyObject",
    (it) => typeof it === "string" || isBytes(it) || isObject(it),
  ];
  const keyRules = {
    key,
    passphrase: optionRule.is("string"),
    certificate: loaded,
  };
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
    passwordOf: optionRule.is("function"),
    timestamp: boolean,
    sign: object,
    verify: object,
    encrypt: object,
    decrypt: object,
    secureConversation: conversationRule,
    issuedToken: object,
    ttlMs: duration(1),
    clockSkewMs: duration(0),
    now: optionRule.is("function"),
    nonceCache: [
      "an object with an add method",
      (it) => typeof (it as NonceCache | null)?.add === "function",
    ],
    legacyAlgorithms: [
      `an array of ${quoted(LEGACY)}`,
      (list) => Array.isArray(list) && list.every(oneOf(LEGACY)[1]),
    ],
    allowUnsigned: [
      `an array of ${quoted(kinds)} or { namespace, localName }`,
      (list) =>
        Array.isArray(list) &&
        list.every((it) => oneOf(kinds)[1](it) || isNameList([it])),
    ],
    mustUnderstand: boolean,
    role: optionRule.is("string"),
  };
  checkOptions(options, rules);
  checkConversationOptions(options.secureConversation);
  checkIssuedTokenOptions(options.issuedToken);
  checkGroup(
    "usernameToken",
    options.usernameToken,
    {
      username: optionRule.is("string"),
      password: [
        "a string or bytes",
        (it) => typeof it === "string" || isBytes(it),
      ],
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
      protectToken: boolean,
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
    accept: optionRule.is("function"),
    headers: [names, isNameList],
    endorsing: boolean,
  });
  if (options.verify?.endorsing && options.timestamp === false)
    throw invalidOption(
      "verify.endorsing needs the timestamp, which is what a caller signs.",
    );
  checkGroup("encrypt", options.encrypt, {
    certificate: loaded,
    keyReference,
    algorithm: oneOf(Object.keys(CIPHERS)),
    keyTransport: oneOf(Object.keys(KEY_TRANSPORTS)),
    beforeSigning: boolean,
  });
  checkGroup("decrypt", options.decrypt, { ...keyRules, optional: boolean }, [
    "key",
  ]);
}
