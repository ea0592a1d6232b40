// The `issuedToken` option of `wsSecurity`, and its rules.
import {
  checkOptions,
  invalidOption,
  isXmlElement,
  optionRule,
  parseUrl,
} from "../../../spi.js";
import type { Rule, XmlInput } from "../../../spi.js";
import type { TrustVersion } from "../ws-trust/versions.js";

/** A bearer token that the user has got elsewhere. */
export interface GivenTokenOptions {
  /** The token's XML, such as a SAML assertion. A function is asked for each request. */
  readonly token: XmlInput | (() => XmlInput | PromiseLike<XmlInput>);
}

/** What a client asks of a security token service (STS) by WS-Trust. */
export interface TokenRequestOptions {
  /** The HTTPS address of the STS. */
  readonly sts: string | URL;
  /** The version of WS-Trust. Default `"1.3"`. */
  readonly version?: TrustVersion | undefined;
  /** The SOAP version of the STS. Default `"1.2"`. */
  readonly soapVersion?: "1.1" | "1.2" | undefined;
  /** The kind of token, by name or as a URI. By default the STS chooses. */
  readonly tokenType?:
    "saml1.1" | "saml2.0" | `${string}:${string}` | undefined;
  /** The name by which the STS knows the service. Default: the call's address, without its query. */
  readonly appliesTo?: string | undefined;
  /** More children for the RequestSecurityToken, such as `Claims`. One replaces ours of the same name. */
  readonly parameters?: readonly XmlInput[] | undefined;
}

const isXml = (it: unknown): boolean =>
  typeof it === "string" || isXmlElement(it);

/** Checks the option's own values. The credentials for the STS are checked as they are loaded. */
export function checkIssuedTokenOptions(
  given: GivenTokenOptions | TokenRequestOptions | undefined,
): void {
  if (!given) return;
  const { token, sts } = given as Partial<
    GivenTokenOptions & TokenRequestOptions
  >;
  if ((token === undefined) === (sts === undefined))
    throw invalidOption("issuedToken needs either sts or token.");
  const loaded: Rule = ["", () => true];
  const rules: Record<string, Rule> =
    sts === undefined
      ? {
          token: [
            "XML text, an XmlElement or a function that gives one",
            (it) => isXml(it) || typeof it === "function",
          ],
        }
      : {
          sts: [
            "an https: URL with no user name, since credentials and the token travel unencrypted within TLS",
            (it) => {
              const url = parseUrl(String(it));
              return (
                url?.protocol === "https:" && !url.username && !url.password
              );
            },
          ],
          usernameToken: loaded,
          sign: loaded,
          version: optionRule.either("1.3", "2005/02"),
          soapVersion: optionRule.either("1.1", "1.2"),
          tokenType: [
            '"saml1.1", "saml2.0" or a URI',
            (it) => typeof it === "string" && /^saml(1\.1|2\.0)$|:/.test(it),
          ],
          appliesTo: optionRule.is("string"),
          parameters: [
            "an array of XML texts or XmlElements",
            (it) => Array.isArray(it) && it.every(isXml),
          ],
        };
  checkOptions(given, rules, "issuedToken.");
}
