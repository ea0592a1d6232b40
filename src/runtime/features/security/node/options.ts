import type { KeyObject, X509Certificate } from "node:crypto";
import type { QName } from "../../../spi.js";
import type {
  DigestAlgorithm,
  EncryptionAlgorithm,
  HmacAlgorithm,
  KeyTransport,
  LegacyAlgorithm,
  SignatureAlgorithm,
} from "../algorithms.js";
import type { Unsigned } from "../coverage.js";
import type { NonceCache } from "../nonce-cache.js";
import type { SecureConversationOptions } from "./conversation-options.js";
import type { ConversationVersion } from "./derived-key.js";
import type { PolicyCredentials } from "./from-policy/options.js";
import type {
  GivenTokenOptions,
  TokenRequestOptions,
} from "./issued-token-options.js";
import type { KeyReference } from "./key-reference.js";

/** An X.509 certificate: PEM, DER or already parsed. */
export type CertificateInput = string | Uint8Array | X509Certificate;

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
  /**
   * Accepts an endorsing signature over HTTPS more than once. WCF makes the same
   * one for all the calls that it starts within one tick of its clock.
   */
  readonly allowRepeats?: boolean | undefined;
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
  /** Whether the body is encrypted. Default `true`. */
  readonly body?: boolean | undefined;
  /** The headers to encrypt where they are present. `sign` signs them too. */
  readonly headers?: readonly QName[] | undefined;
  /** Encrypts the signature, and any signature confirmations. */
  readonly signature?: boolean | undefined;
  /** Encrypts the UsernameToken. */
  readonly usernameToken?: boolean | undefined;
}

/**
 * The symmetric binding: each request carries a new key, encrypted for the
 * server's certificate, which signs and encrypts the request and its reply.
 * Where an endpoint names no algorithm, it answers with the request's.
 */
export interface SymmetricOptions {
  /** The server's certificate. A client must give it. */
  readonly certificate?: CertificateInput | undefined;
  /** For endpoints: the private key of the server's certificate, in PEM. */
  readonly key?: KeyOptions["key"] | undefined;
  /** The passphrase of an encrypted key. */
  readonly passphrase?: string | undefined;
  /** For clients: how a request names the server's certificate. Default `thumbprint`. */
  readonly keyReference?: KeyReference | undefined;
  /** For clients: the algorithm that encrypts the key. Default `rsa-oaep-mgf1p`. */
  readonly keyTransport?: KeyTransport | undefined;
  /**
   * Signs and encrypts with keys that are derived from the request's, in this
   * version of WS-SecureConversation. `true` means `"200512"`. Default `false`.
   */
  readonly derivedKeys?: boolean | ConversationVersion | undefined;
  /** The cipher, which also sets the sizes of the keys. Default `aes256-gcm`. */
  readonly algorithm?: EncryptionAlgorithm | undefined;
  /** The signature algorithm. Default `hmac-sha256`. */
  readonly signatureAlgorithm?: HmacAlgorithm | undefined;
  /** The hash of each signed part. Default: the hash of `signatureAlgorithm`. */
  readonly digest?: DigestAlgorithm | undefined;
  /** The headers to sign where they are present, besides the addressing headers. */
  readonly signHeaders?: readonly QName[] | "all" | undefined;
  /** The headers to sign and encrypt where they are present. */
  readonly encryptHeaders?: readonly QName[] | undefined;
  /** Whether the body that is sent is encrypted. Default `true`. */
  readonly encryptBody?: boolean | undefined;
  /** Encrypts the signatures, and any signature confirmations. An endpoint by default does as the request did. */
  readonly encryptSignature?: boolean | undefined;
  /** Encrypts first and then signs. By default a message is signed first. */
  readonly encryptBeforeSigning?: boolean | undefined;
  /** Makes each signature cover the token of its own key. */
  readonly protectTokens?: boolean | undefined;
  /** Whether a received body must be encrypted. Default: as `encryptBody`. */
  readonly requireEncryptedBody?: boolean | undefined;
  /** The received headers that must be present and signed. */
  readonly requireHeaders?: readonly QName[] | undefined;
}

/** The order of the Security header's children, by the names of WS-SecurityPolicy. */
export type HeaderLayout =
  "strict" | "lax" | "laxTimestampFirst" | "laxTimestampLast";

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
  /**
   * For clients: the credentials, from which the WSDL's security policy decides the rest
   * for each operation. A call that cannot meet the policy fails before it is sent.
   */
  readonly fromPolicy?: PolicyCredentials | undefined;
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
   * Signs and encrypts both ways under a key that the client makes, so that only the
   * server needs a certificate. A client's `sign` then endorses, and an endpoint's `verify` requires that.
   */
  readonly symmetric?: SymmetricOptions | undefined;
  /** Makes an endpoint repeat a request's signatures in its reply, and a client require that. */
  readonly signatureConfirmation?: boolean | undefined;
  /** The layout of the Security header that is sent. Any is read. Default `strict`. */
  readonly layout?: HeaderLayout | undefined;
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
