// The options by which wsSecurity names certificates and signs headers as a policy asks.
import { childElements } from "../../documents/dom.js";
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import { isSecurity } from "./security-needs.js";

const KEY_REFERENCES = new Map([
  ["RequireIssuerSerialReference", "issuerSerial"],
  ["RequireThumbprintReference", "thumbprint"],
  ["RequireKeyIdentifierReference", "subjectKeyIdentifier"],
]);

/** wsSecurity signs the headers of both versions of WS-Addressing unasked. */
const ADDRESSING = /\/(2005|2004)\/08\/addressing$/;

/** The security assertions at any depth, each once. */
function within(alternatives: readonly PolicyAlternative[]): PolicyAssertion[] {
  const found = new Set(alternatives.flat().filter(isSecurity));
  for (const { nested = [] } of found)
    for (const it of nested) if (isSecurity(it)) found.add(it);
  return [...found];
}

/** The `keyReference` for a token that one side sends. */
function keyReferenceOf({ element, nested = [] }: PolicyAssertion): string {
  const inclusion = Array.from(element.attributes).find(
    (it) => it.localName === "IncludeToken",
  );
  // A token is in the request unless the policy keeps it out.
  if (!/\/(Never|AlwaysToInitiator)$/.test(inclusion?.value.trim() ?? ""))
    return "binarySecurityToken";
  const asked = nested.map((it) => KEY_REFERENCES.get(it.name.localName));
  return asked.find(Boolean) ?? "issuerSerial";
}

/** The `keyReference` of the X.509 tokens in these holders, if they all agree. */
function agreedReference(
  assertions: readonly PolicyAssertion[],
  holders: RegExp,
): string | undefined {
  const [first, other] = new Set(
    assertions
      .filter(({ name }) => holders.test(name.localName))
      .flatMap(({ nested = [] }) => nested)
      .filter(({ name }) => name.localName === "X509Token")
      .map(keyReferenceOf),
  );
  return other ? undefined : first;
}

function signedHeaders(assertions: readonly PolicyAssertion[]): string[] {
  const names = assertions
    .filter(({ name }) => name.localName === "SignedParts")
    .flatMap(({ element }) => {
      const parts = childElements(element);
      // A list with no parts means the Body and every header.
      if (parts.length === 0) return "all";
      return parts.flatMap((part) => {
        const namespace = part.getAttribute("Namespace") ?? "";
        if (part.localName !== "Header" || ADDRESSING.test(namespace))
          return [];
        const name = part.getAttribute("Name");
        return name ? `{${namespace}}${name}` : "all";
      });
    });
  return names.includes("all") ? ["all"] : [...new Set(names)];
}

/** A sentence with the options that differ from wsSecurity's defaults, for the policies of a port and its requests. */
export function tokenAdvice(
  alternatives: readonly PolicyAlternative[],
  needs: readonly string[],
): string | undefined {
  const assertions = within(alternatives);
  const options: string[] = [];
  if (needs.includes("signature") || needs.includes("endorsement")) {
    const signers = /^Initiator(Signature)?Token$|EndorsingSupportingTokens$/;
    const reference = agreedReference(assertions, signers);
    if (reference && reference !== "binarySecurityToken")
      options.push(`sign.keyReference "${reference}"`);
    const headers = signedHeaders(assertions);
    if (headers[0] === "all") options.push('sign.headers "all"');
    else if (headers[0])
      options.push(`sign.headers for ${headers.join(" and ")}`);
  }
  if (needs.includes("encryption")) {
    const recipients = /^Recipient(Encryption)?Token$/;
    const reference = agreedReference(assertions, recipients);
    if (reference && reference !== "issuerSerial")
      options.push(`encrypt.keyReference "${reference}"`);
  }
  return options[0] && `Its tokens and parts need ${options.join(", ")}.`;
}
