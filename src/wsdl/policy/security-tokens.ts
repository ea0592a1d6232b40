// Reads the token assertions of WS-SecurityPolicy. Each reader adds to `unmet` what it cannot meet.
import type { Element } from "@xmldom/xmldom";
import { childElements, isTrue } from "../../documents/dom.js";
import type {
  BearerToken,
  CertificateToken,
  ExternalReference,
  HttpLogin,
  SecurityAlternative,
} from "../../runtime/features/policy/alternative.js";
import { detached } from "../detached.js";
import type { PolicyAssertion } from "../extensions/policy-keys.js";
import { Assertions, nameOf } from "./security-assertions.js";

export const DERIVED_KEYS = /^Require(Explicit)?DerivedKeys$/;

const LOGINS: readonly (readonly [RegExp, HttpLogin])[] = [
  [/^RequireClientCertificate$/, "clientCertificate"],
  [/^(Http)?BasicAuthentication$/, "httpBasic"],
  [/^(Http)?DigestAuthentication$/, "httpDigest"],
  [/^NtlmAuthentication$/, "httpNtlm"],
  [/^NegotiateAuthentication$/, "httpNegotiate"],
];

/** Each way to name a certificate, after its name in assertions, with the most widely understood first. */
const REFERENCES: readonly (readonly [string, ExternalReference])[] = [
  ["IssuerSerial", "issuerSerial"],
  ["Thumbprint", "thumbprint"],
  ["KeyIdentifier", "subjectKeyIdentifier"],
];

export function takeLogins(assertions: Assertions): HttpLogin[] {
  return LOGINS.filter(([name]) => assertions.has(name)).map(([, it]) => it);
}

export function readHttpsToken(
  { element, nested }: PolicyAssertion,
  unmet: string[],
): HttpLogin[] {
  const inner = new Assertions(nested);
  const logins = takeLogins(inner);
  if (isTrue(element.getAttribute("RequireClientCertificate")))
    logins.push("clientCertificate");
  // Vendors put their own ways of logging in here.
  unmet.push(...inner.rest().map((it) => it.element.tagName));
  return logins;
}

/** The way to name a certificate that `Wss10` or `Wss11` says the service knows. */
export function takeKnownReference(wss: Assertions): ExternalReference {
  const known = wss.take(/^MustSupportRef/).map(nameOf);
  const found = REFERENCES.find(([it]) =>
    known.includes(`MustSupportRef${it}`),
  );
  return found?.[1] ?? "issuerSerial";
}

/** A token is in the request unless the policy keeps it out. */
function isInRequest({ element }: PolicyAssertion): boolean {
  const inclusion = Array.from(element.attributes).find(
    (it) => it.localName === "IncludeToken",
  );
  return !/\/(Never|AlwaysToInitiator)$/.test(inclusion?.value.trim() ?? "");
}

/** `inner` is what is nested in the token, less what the caller has taken. */
export function readX509Token(
  token: PolicyAssertion,
  knownReference: ExternalReference,
  unmet: string[],
  inner = new Assertions(token.nested),
): CertificateToken {
  const [required] = REFERENCES.filter(([it]) =>
    inner.has(`Require${it}Reference`),
  );
  inner.take(/^WssX509V[13]Token1[01]$/);
  unmet.push(...inner.unmet());
  if (isInRequest(token)) return {};
  return { reference: required?.[1] ?? knownReference };
}

export function readUsernameToken(
  token: PolicyAssertion,
  unmet: string[],
): NonNullable<SecurityAlternative["usernameToken"]> {
  const inner = new Assertions(token.nested);
  const digest = inner.has("HashPassword");
  const nonce = inner.has(/^(Nonce|Created)$/);
  inner.take(/^WssUsernameToken1[01]$/);
  unmet.push(...inner.unmet());
  return digest ? { digest } : nonce ? { nonce } : {};
}

const childrenNamed = (parent: Element, localName: string): Element[] =>
  childElements(parent).filter((it) => it.localName === localName);

/** Reads an `IssuedToken` or a `SamlToken`. */
export function readBearerToken(
  token: PolicyAssertion,
  unmet: string[],
): BearerToken {
  const { element } = token;
  const inner = new Assertions(token.nested);
  // A bearer token has no key, so nothing refers to it or is derived from it.
  inner.take(/^(Require\w+Reference|WssSamlV\d\dToken1[01])$/);
  inner.take(DERIVED_KEYS);
  unmet.push(...inner.unmet());

  const template = childrenNamed(element, "RequestSecurityTokenTemplate")
    .flatMap(childElements)
    .flatMap((it) =>
      it.localName === "SecondaryParameters" ? childElements(it) : it,
    );
  const textOf = (localName: string): string | undefined =>
    template.find((it) => it.localName === localName)?.textContent?.trim();
  if (!/\/(Bearer|NoProofKey)$/.test(textOf("KeyType") ?? "/Bearer"))
    unmet.push("IssuedToken with a proof key");
  const sts = childrenNamed(element, "Issuer")
    .flatMap((it) => childrenNamed(it, "Address"))[0]
    ?.textContent?.trim();
  const tokenType = textOf("TokenType");
  const parameters = [...template, ...childrenNamed(element, "Claims")]
    .filter((it) => !/^(KeyType|TokenType|RequestType)$/.test(it.localName!))
    .map(detached);
  // WCF writes the anonymous address where it leaves the issuer to the client.
  const isAddress = sts && /^https:/i.test(sts);
  return {
    ...(isAddress && { sts }),
    ...(tokenType && { tokenType }),
    ...(parameters.length > 0 && { parameters }),
  };
}
