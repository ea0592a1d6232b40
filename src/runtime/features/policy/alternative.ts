// A WS-SecurityPolicy as the generator has read it. The generator's advice and
// `wsSecurity({ fromPolicy })` both stand on this data.

/**
 * How a message names a certificate that it does not enclose.
 *
 * @inline
 */
export type ExternalReference =
  "issuerSerial" | "subjectKeyIdentifier" | "thumbprint";

/**
 * An `X509Token`.
 *
 * @inline
 */
export interface CertificateToken {
  /** How a request names the certificate. Default: it encloses it. */
  readonly reference?: ExternalReference;
  /** The message's signature covers the token. */
  readonly signed?: true;
  /** The client's key only decrypts replies, and signs nothing. */
  readonly decryptsOnly?: true;
}

/**
 * What is protected in the messages of one direction. A header is written as
 * `{namespace}name`, and all those of a namespace as `{namespace}`.
 *
 * @inline
 */
export interface ProtectedParts {
  /** The Body is signed. */
  readonly signBody?: true;
  /** The headers that are signed where they are present. */
  readonly signHeaders?: readonly string[] | "all";
  /** The Body is encrypted. */
  readonly encryptBody?: true;
  /** The headers that are encrypted where they are present. */
  readonly encryptHeaders?: readonly string[];
  /** The signature is encrypted. */
  readonly encryptSignature?: true;
}

/**
 * An `AlgorithmSuite`.
 *
 * @inline
 */
export interface AlgorithmSuite {
  /** Its name in the policy. */
  readonly name: string;
  /** The cipher of content. */
  readonly cipher: `aes${128 | 192 | 256}-${"gcm" | "cbc"}` | "tripledes-cbc";
  /** The hash of each signed part. */
  readonly digest: "sha1" | "sha256";
  /** The hash within the RSA or HMAC signature. */
  readonly signature: "sha1" | "sha256" | "sha384" | "sha512";
  /** Keys are encrypted with PKCS #1 v1.5, and not with OAEP. */
  readonly rsa15?: true;
}

/**
 * An `IssuedToken` or a `SamlToken`, which is sent as a bearer token.
 *
 * @inline
 */
export interface BearerToken {
  /** The address of the service that issues it. */
  readonly sts?: string;
  /** The URI of its type. */
  readonly tokenType?: string;
  /** What else the policy puts in the request for it, as XML. */
  readonly parameters?: readonly string[];
}

/**
 * A way of authenticating that belongs to HTTP or TLS.
 *
 * @inline
 */
export type HttpLogin =
  | "clientCertificate"
  | "httpBasic"
  | "httpDigest"
  | "httpNtlm"
  | "httpNegotiate";

/** One way to meet the security policy of an operation, as generated code holds it. */
export interface SecurityAlternative {
  /** The assertions that wsimport cannot meet. */
  readonly unmet?: readonly string[];
  /** The address must be HTTPS. */
  readonly https?: true;
  /** What HTTP or TLS must prove. */
  readonly logins?: readonly HttpLogin[];
  /** The binding that protects the message itself, if one does. */
  readonly binding?: "asymmetric" | "symmetric";
  /** The algorithms, where something is signed or encrypted. */
  readonly suite?: AlgorithmSuite;
  /** The place of the timestamp, where it must be last. */
  readonly layout?: "laxTimestampLast";
  /** Messages carry a timestamp. */
  readonly timestamp?: true;
  /** Messages are encrypted first, and then signed. */
  readonly encryptBeforeSigning?: true;
  /** Each signature covers its own token. */
  readonly protectTokens?: true;
  /** A reply repeats the signatures of its request. */
  readonly signatureConfirmation?: true;
  /** Keys are derived from the symmetric key, or from a conversation's. */
  readonly derivedKeys?: true;
  /** The policy is of 2005, as are its WS-Trust and WS-SecureConversation. Default: OASIS's. */
  readonly trust2005?: true;
  /** The tokens open a secure conversation, whose key then signs each call. */
  readonly conversation?: true;
  /** A `UsernameToken`, with a password in plain text unless it has `digest`. */
  readonly usernameToken?: {
    readonly digest?: true;
    readonly nonce?: true;
    readonly encrypted?: true;
  };
  /** The client's certificate. It endorses, unless the binding is asymmetric. */
  readonly clientToken?: CertificateToken;
  /** The server's certificate, where a request is encrypted for it or a reply is verified by it. */
  readonly serverToken?: CertificateToken;
  /** A token from a third party. */
  readonly bearerToken?: BearerToken;
  /** What a request protects. */
  readonly request?: ProtectedParts;
  /** What a reply must protect. */
  readonly reply?: ProtectedParts;
}

export const isEncrypting = (parts: ProtectedParts | undefined): boolean =>
  !!(parts?.encryptBody ?? parts?.encryptHeaders ?? parts?.encryptSignature);

/** Whether the client's key signs. */
export const isSigning = ({ clientToken }: SecurityAlternative): boolean =>
  !!clientToken && !clientToken.decryptsOnly;

/** Whether the alternative puts anything in a Security header. */
export const hasSecurityHeader = (it: SecurityAlternative): boolean =>
  !!(
    it.binding ??
    it.timestamp ??
    it.usernameToken ??
    it.clientToken ??
    it.bearerToken
  );

/** The weak algorithms of the suite that the alternative puts to use. */
export function legacyAlgorithmsOf(it: SecurityAlternative): string[] {
  const { suite, binding } = it;
  if (!suite) return [];
  const encrypts =
    isEncrypting(it.request) ||
    isEncrypting(it.reply) ||
    !!it.usernameToken?.encrypted;
  const usesRsaSignature =
    isSigning(it) || (binding === "asymmetric" && it.reply?.signBody);
  const used = [
    usesRsaSignature && suite.signature === "sha1" && "rsa-sha1",
    (usesRsaSignature || binding === "symmetric" || it.conversation) &&
      suite.digest === "sha1" &&
      "sha1",
    encrypts && suite.cipher.endsWith("-cbc") && suite.cipher,
    (encrypts || binding === "symmetric") && suite.rsa15 && "rsa-1_5",
  ];
  return used.flatMap((name) => name || []);
}

/** Stands in `unmet` for a policy that is missing from the WSDL, or that the generator ignores. */
export const UNREAD_POLICY = "the content of a policy that was not read";

/** What the owner of a service can change, by the start of what is not met. */
const SERVICE_CHANGES: readonly (readonly [string, string])[] = [
  [
    "SecureConversationToken",
    'For WCF, that is establishSecurityContext="false", or the mode TransportWithMessageCredential.',
  ],
  ["SslContextToken", 'For WCF, that is negotiateServiceCredential="false".'],
  [
    "SpnegoContextToken",
    'For WCF, that is a clientCredentialType other than "Windows", or the mode Transport.',
  ],
  [
    "IssuedToken with a proof key",
    'For WCF, that is ws2007FederationHttpBinding with issuedKeyType="BearerKey".',
  ],
  [
    UNREAD_POLICY,
    "The generator's warnings name that policy. Once the WSDL holds it, generate again.",
  ],
];

/** What a user can do about assertions that are not met. */
export function wayOutOf(unmet: readonly string[]): string {
  return [
    "Use another port of the service, or ask its owner for one without that.",
    ...SERVICE_CHANGES.filter(([start]) =>
      unmet.some((it) => it.startsWith(start)),
    ).map(([, change]) => change),
    "If the service does not enforce it, give wsSecurity its options by hand.",
  ].join(" ");
}

/** The headers for which a policy's table may write only the WS-Addressing namespace. */
export const ADDRESSING_HEADERS: readonly string[] = [
  "To",
  "From",
  "FaultTo",
  "ReplyTo",
  "MessageID",
  "RelatesTo",
  "Action",
];
