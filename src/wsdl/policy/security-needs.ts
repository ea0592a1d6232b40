// What the assertions of WS-SecurityPolicy, and of HTTP authentication, ask of a client.
import { childElements, isTrue } from "../../documents/dom.js";
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import { hasFlag } from "./syntax.js";

const SECURITY_NS =
  /^http:\/\/(docs\.oasis-open\.org\/ws-sx\/ws-securitypolicy\/\d{6}|schemas\.xmlsoap\.org\/ws\/\d{4}\/\d\d\/securitypolicy|schemas\.microsoft\.com\/ws\/06\/2004\/policy\/http)$/;

/** What a client can provide, in the order of telling, with the option that does. */
export const WORDS: ReadonlyMap<string, string> = new Map([
  ["https", "HTTPS"],
  ["clientCertificate", "a client certificate (tls.cert and tls.key)"],
  ["httpBasic", "HTTP Basic credentials (auth)"],
  ["httpDigest", 'HTTP Digest credentials (auth and httpAuth("digest"))'],
  ["httpNtlm", 'NTLM credentials (auth and httpAuth("ntlm"))'],
  [
    "httpNegotiate",
    'a Windows login (httpAuth("negotiate") for Kerberos, or auth and httpAuth("ntlm"))',
  ],
  ["usernameToken", "a UsernameToken (wsSecurity's usernameToken)"],
  [
    "usernameDigest",
    "a UsernameToken with a password digest (wsSecurity's usernameToken.digest)",
  ],
  [
    "usernameNonce",
    "a nonce and a time in the UsernameToken (wsSecurity's usernameToken.nonce)",
  ],
  ["timestamp", "a timestamp (wsSecurity's timestamp)"],
  ["signature", "an X.509 signature (wsSecurity's sign and verify)"],
  [
    "endorsement",
    "an X.509 signature of the timestamp (wsSecurity's sign, with endorsing: true)",
  ],
  ["encryption", "an encrypted body (wsSecurity's encrypt)"],
  [
    "encryptFirst",
    "encrypting before signing (wsSecurity's encrypt.beforeSigning)",
  ],
  ["decryption", "a key for encrypted replies (wsSecurity's decrypt)"],
]);

const NEEDS = new Map([
  ["HttpsToken", "https"],
  ["RequireClientCertificate", "clientCertificate"],
  ["HttpBasicAuthentication", "httpBasic"],
  ["BasicAuthentication", "httpBasic"],
  ["HttpDigestAuthentication", "httpDigest"],
  ["DigestAuthentication", "httpDigest"],
  ["NtlmAuthentication", "httpNtlm"],
  ["NegotiateAuthentication", "httpNegotiate"],
  ["UsernameToken", "usernameToken"],
  ["HashPassword", "usernameDigest"],
  ["Nonce", "usernameNonce"],
  ["Created", "usernameNonce"],
  ["IncludeTimestamp", "timestamp"],
  ["EncryptBeforeSigning", "encryptFirst"],
  ["X509Token", "x509"],
  ["AsymmetricBinding", "signature"],
  ["TransportBinding", "transport"],
]);

/** Those that ask for what we do not do. A need with such a name is the assertion's own. */
const UNSUPPORTED =
  /^(SymmetricBinding|(Issued|Saml|Rel|Kerberos|KeyValue|SecureConversation|SecurityContext|SpnegoContext)Token|Require\w*DerivedKeys|RequireSignatureConfirmation|EncryptSignature|ProtectTokens|NoPassword|WssX509(PkiPathV1|Pkcs7)Token1\d|RequireEmbeddedTokenReference)$/;

/** Likewise, unless a transport binding protects the whole message. */
const UNSUPPORTED_IN_MESSAGE =
  /^(\w*(Encrypted|Endorsing)SupportingTokens|(Signed|\w*Encrypted)Elements|EncryptedHeader|(Signed|Encrypted)Attachments)$/;

const SIGNING = ["signature", "endorsement"];

/** Those that we cannot meet, but that ask nothing unless one of these needs stands beside them. */
const UNSUPPORTED_BESIDE = new Map([
  ["InclusiveC14N", SIGNING],
  ["SOAPNormalization10", SIGNING],
  // Our timestamp comes first, so it is last only where it is alone.
  ["LaxTsLast", [...SIGNING, "usernameToken", "usernameDigest", "encryption"]],
  ["Rsa15 in replies", ["decryption"]],
]);

/**
 * Those that only group others, that our messages meet as they are, or that
 * `tokenAdvice` and `suiteAdvice` turn into options. Any other name is reported.
 */
const MET = [
  /^(TransportToken|(Initiator|Recipient)(Signature|Encryption)?Token|(Signed)?SupportingTokens|(Signed|Encrypted)Parts)$/,
  /^(Layout|Strict|Lax|LaxTsFirst|SignBeforeEncrypting|OnlySignEntireHeadersAndBody)$/,
  /^(AlgorithmSuite|(Basic(128|192|256)|TripleDes)(Sha256)?(Rsa15)?)$/,
  /^(Wss(Username|X509V[13])Token1[01]|Require(Thumbprint|IssuerSerial|KeyIdentifier)Reference|Wss1[01]|MustSupportRef\w+)$/,
  // These say how to do what only another assertion, which is reported, can ask for.
  /^(STRTransform10|XPath10|XPathFilter20|AbsXPath)$/,
  /^(Trust1[03]|MustSupport(IssuedTokens|\w+Challenge)|Require(ClientEntropy|ServerEntropy|RequestSecurityTokenCollection|AppliesTo)|ScopePolicy15)$/,
];

const isKnown = (localName: string): boolean =>
  NEEDS.has(localName) ||
  UNSUPPORTED_BESIDE.has(localName) ||
  [UNSUPPORTED, UNSUPPORTED_IN_MESSAGE, ...MET].some((it) =>
    it.test(localName),
  );

export function isSecurity({ name }: PolicyAssertion): boolean {
  return SECURITY_NS.test(name.namespace);
}

export const isSupported = (need: string): boolean => WORDS.has(need);

const signsBody = ({ name, element }: PolicyAssertion): boolean =>
  name.localName === "SignedParts" &&
  childElements(element).some((it) => it.localName === "Body");

function ownNeeds(assertion: PolicyAssertion, encrypted: string): string[] {
  const { name, element, nested } = assertion;
  const { localName } = name;
  if (localName.includes("Endorsing") && nested?.some(signsBody))
    return [localName, "signature"];
  if (UNSUPPORTED.test(localName) || UNSUPPORTED_IN_MESSAGE.test(localName))
    return [localName];
  if (UNSUPPORTED_BESIDE.has(localName)) return [localName];
  if (localName.endsWith("Rsa15")) return ["Rsa15 in replies"];
  const parts = childElements(element).map((it) => it.localName);
  if (localName === "SignedParts")
    return parts.includes("Attachments") ? ["SignedAttachments"] : [];
  if (localName === "EncryptedParts") {
    return [
      ...(parts.length === 0 || parts.includes("Body") ? [encrypted] : []),
      ...(parts.includes("Header") ? ["EncryptedHeader"] : []),
      ...(parts.includes("Attachments") ? ["EncryptedAttachments"] : []),
    ];
  }
  const needs = [NEEDS.get(localName) ?? []].flat();
  if (localName !== "HttpsToken") return needs;
  if (isTrue(element.getAttribute("RequireClientCertificate")))
    needs.push("clientCertificate");
  // Vendors put their own ways of logging in here.
  const foreign = nested?.filter((it) => !isSecurity(it)) ?? [];
  return [...needs, ...foreign.map((it) => it.element.tagName)];
}

/** Before `settle`. For a reply, only the protection of its parts asks anything of the client. */
export function needsOf(
  alternative: PolicyAlternative,
  direction: "request" | "reply",
): string[] {
  const encrypted = direction === "request" ? "encryption" : "decryption";
  const needs = new Set<string>();
  // A set's iteration takes in what is added on the way, and each only once.
  const assertions = new Set(alternative.filter(isSecurity));
  for (const assertion of assertions) {
    if (!isKnown(assertion.name.localName)) {
      // The general warning names what is not understood, but only at the top.
      if (
        !alternative.includes(assertion) &&
        !hasFlag(assertion.element, "Ignorable")
      )
        needs.add(assertion.name.localName);
      continue;
    }
    assertion.understood = true;
    for (const need of ownNeeds(assertion, encrypted)) needs.add(need);
    // What lies within the unsupported would only blur the report.
    if (UNSUPPORTED.test(assertion.name.localName)) continue;
    for (const inner of assertion.nested ?? [])
      if (isSecurity(inner)) assertions.add(inner);
  }
  return [...needs].filter(
    (it) =>
      direction === "request" ||
      it === encrypted ||
      /^(Signed|Encrypted)(Attachments|Header)$/.test(it),
  );
}

/** Drops what another need covers, and puts the rest in the order of telling. */
export function settle(raw: readonly string[]): string[] {
  // Where TLS protects the message, a certificate only proves who sent it.
  const x509 =
    raw.includes("transport") && !raw.includes("signature")
      ? "endorsement"
      : "signature";
  const needs = raw.map((it) => (it === "x509" ? x509 : it));
  const isCovered = (need: string): boolean => {
    if (need === "usernameToken" || need === "usernameNonce")
      return needs.includes("usernameDigest");
    if (need === "LaxTsLast" && !needs.includes("timestamp")) return true;
    if (need === "encryptFirst") return !needs.includes("encryption");
    return (
      needs.includes("transport") &&
      (/^(transport|..cryption)$/.test(need) ||
        UNSUPPORTED_IN_MESSAGE.test(need))
    );
  };
  const open = needs.filter((need) => !isCovered(need));
  const kept = open.filter(
    (need) =>
      UNSUPPORTED_BESIDE.get(need)?.some((it) => open.includes(it)) ?? true,
  );
  return [
    ...[...WORDS.keys()].filter((it) => kept.includes(it)),
    ...kept.filter((it) => !isSupported(it)).sort(),
  ];
}
