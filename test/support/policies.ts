// Security policies in the shapes that WCF, Metro and CXF give them, on the vault's WSDL.
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { loadContract } from "../../src/contract/load.js";

const vault = readFileSync(
  new URL("../../fixtures/vault/vault.wsdl", import.meta.url),
  "utf8",
);
const WSA = "http://www.w3.org/2005/08/addressing";

/** `sp("A", sp("B"))` nests B's policy in A. */
export const sp = (name, ...nested) =>
  nested.length > 0
    ? `<sp:${name}><p:Policy>${nested.join("")}</p:Policy></sp:${name.split(" ")[0]}>`
    : `<sp:${name}/>`;
export const oneOf = (...all) =>
  `<p:ExactlyOne>${all.map((it) => `<p:All>${it}</p:All>`).join("")}</p:ExactlyOne>`;
export const token = (name, inclusion, ...nested) =>
  sp(
    `${name}Token sp:IncludeToken="urn:sp/IncludeToken/${inclusion}"`,
    ...nested,
  );
export const suite = (name) => sp("AlgorithmSuite", sp(name));
export const TIMESTAMP = sp("IncludeTimestamp");
export const BODY = "<sp:Body/>";
export const header = (namespace, name = "") =>
  `<sp:Header Namespace="${namespace}"${name && ` Name="${name}"`}/>`;
export const signed = (...parts) =>
  `<sp:SignedParts>${parts.join("")}</sp:SignedParts>`;
export const encrypted = (...parts) =>
  `<sp:EncryptedParts>${parts.join("")}</sp:EncryptedParts>`;
export const ADDRESSING = "To From FaultTo ReplyTo MessageID RelatesTo Action"
  .split(" ")
  .map((it) => header(WSA, it))
  .join("");
/** What WCF asks of each message by default. */
export const PROTECTED = signed(BODY, ADDRESSING) + encrypted(BODY);
export const USING_ADDRESSING =
  '<UsingAddressing xmlns="http://www.w3.org/2006/05/addressing/wsdl"/>';

const STRICT = sp("Layout", sp("Strict"));
export const transport = (...more) =>
  sp(
    "TransportBinding",
    sp("TransportToken", sp('HttpsToken RequireClientCertificate="false"')),
    ...more,
    suite("Basic256"),
    STRICT,
  );
export const asymmetric = (...more) =>
  sp(
    "AsymmetricBinding",
    ...more,
    sp(
      "InitiatorToken",
      token("X509", "AlwaysToRecipient", sp("WssX509V3Token10")),
    ),
    sp("RecipientToken", token("X509", "Never", sp("WssX509V3Token10"))),
    suite("Basic256"),
    STRICT,
    TIMESTAMP,
    sp("OnlySignEntireHeadersAndBody"),
  );
export const symmetric = (...more) =>
  sp(
    "SymmetricBinding",
    ...more,
    sp(
      "ProtectionToken",
      token(
        "X509",
        "Never",
        sp("RequireDerivedKeys"),
        sp("RequireThumbprintReference"),
        sp("WssX509V3Token10"),
      ),
    ),
    suite("Basic256"),
    STRICT,
    TIMESTAMP,
    sp("OnlySignEntireHeadersAndBody"),
  );
export const username = (kind = "Signed", ...nested) =>
  sp(
    `${kind}SupportingTokens`,
    token("Username", "AlwaysToRecipient", sp("WssUsernameToken10"), ...nested),
  );
export const endorsing = (kind = "Endorsing", ...more) =>
  sp(
    `${kind}SupportingTokens`,
    token(
      "X509",
      "AlwaysToRecipient",
      sp("RequireThumbprintReference"),
      sp("WssX509V3Token10"),
    ),
    ...more,
  );
export const SIGNED_TO = signed(header(WSA, "To"));
export const conversationToken = (bootstrap, ...more) =>
  token(
    "SecureConversation",
    "AlwaysToRecipient",
    ...more,
    sp("BootstrapPolicy", PROTECTED, bootstrap),
  );
export const conversation = (login, ...more) =>
  transport(TIMESTAMP) +
  sp(
    "EndorsingSupportingTokens",
    conversationToken(transport(TIMESTAMP) + login, ...more),
    SIGNED_TO,
  );
export const issued = (sts, keyType = "Bearer", kind = "Signed") =>
  sp(
    `${kind}SupportingTokens`,
    `<sp:IssuedToken><sp:Issuer><Address xmlns="${WSA}">${sts}</Address></sp:Issuer>
      <sp:RequestSecurityTokenTemplate xmlns:t="http://docs.oasis-open.org/ws-sx/ws-trust/200512">
        <t:TokenType>urn:oasis:names:tc:SAML:2.0:assertion</t:TokenType>
        <t:KeyType>http://docs.oasis-open.org/ws-sx/ws-trust/200512/${keyType}</t:KeyType>
        <t:Claims Dialect="urn:claims"><v:role/></t:Claims>
      </sp:RequestSecurityTokenTemplate><p:Policy>${sp("RequireInternalReference")}</p:Policy></sp:IssuedToken>`,
  );
export const wss11 = (...more) =>
  sp(
    "Wss11",
    ...["KeyIdentifier", "IssuerSerial", "Thumbprint", "EncryptedKey"].map(
      (it) => sp(`MustSupportRef${it}`),
    ),
    ...more,
  );

/**
 * The vault's WSDL, with policies on both bindings and on the messages of `echo` and `drop`.
 * `wcf` makes it one that WCF wrote in 2005's version, and `identity` puts a certificate in its ports.
 */
export function securedWsdl({
  binding = "",
  echo = "",
  input = "",
  output = input,
  drop = "",
  wcf = false,
  identity = "",
  address = "https://127.0.0.1:1/vault",
}) {
  const policy = (content) => content && `<p:Policy>${content}</p:Policy>`;
  const namespaces = wcf
    ? 'xmlns:sp="http://schemas.xmlsoap.org/ws/2005/07/securitypolicy" xmlns:msc="http://schemas.microsoft.com/ws/2005/12/wsdl/contract"'
    : 'xmlns:sp="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702"';
  const reference =
    identity &&
    `<EndpointReference xmlns="${WSA}"><Address>${address}</Address>
      <Identity xmlns="http://schemas.xmlsoap.org/ws/2006/02/addressingidentity"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
        <X509Data><X509Certificate>${new X509Certificate(identity).raw.toString("base64")}</X509Certificate></X509Data>
      </KeyInfo></Identity></EndpointReference>`;
  return vault
    .replace(
      "<definitions",
      `$& xmlns:p="http://schemas.xmlsoap.org/ws/2004/09/policy" ${namespaces}`,
    )
    .replace(/<binding .*?>/g, `$&${policy(binding)}`)
    .replace(
      /:echo"\/>(\s*<input>)/g,
      `:echo"/>${policy(echo)}$1${policy(input)}`,
    )
    .replace(/<output>/g, `$&${policy(output)}`)
    .replace(/:drop"\/>(\s*<input>)/g, `:drop"/>$1${policy(drop)}`)
    .replaceAll("http://127.0.0.1:1/vault", address)
    .replaceAll("</port>", `${reference}</port>`);
}

/** The contract, with what the generator says of its first port. */
export async function loadSecured(at) {
  const { contract, warnings } = await loadContract(
    { text: securedWsdl(at) },
    { offline: true },
  );
  const feature = contract.ports[0].features.find(
    ({ name }) => name === "securityPolicy",
  );
  return { contract, warnings, note: feature?.note, policy: feature?.options };
}
