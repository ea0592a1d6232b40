// Sends a bearer token with each request: the user's own, or one that an STS issues.
import {
  addSecrets,
  childElements,
  invalidOption,
  loginAdviceKey,
  plainXmlKey,
  publicUrl,
  textOf,
  toElement,
} from "../../../../spi.js";
import type {
  FeatureContext,
  Next,
  Packet,
  XmlElement,
  XmlInput,
} from "../../../../spi.js";
import { wsaName } from "../../../addressing/index.js";
import { attribute, element, optionalChild, refused } from "../../elements.js";
import { wsse } from "../../names.js";
import type { GivenTokenOptions } from "../../node/issued-token-options.js";
import type { StsOptions } from "../../node/options.js";
import type { Settings } from "../../node/settings.js";
import { lifetimeOf, specificCode, wrapped } from "../messages.js";
import { TokenCache } from "../token-cache.js";
import type { RequestLimits } from "../token-cache.js";
import { VOCABULARIES } from "../versions.js";
import {
  httpLoginOf,
  requireHttps,
  rethrowAs,
  tokenRequest,
  tokenResponse,
} from "./request.js";
import type { Issuer, SecuredSend } from "./request.js";

const TOKEN_TYPES = new Map([
  ["saml1.1", "urn:oasis:names:tc:SAML:1.0:assertion"],
  ["saml2.0", "urn:oasis:names:tc:SAML:2.0:assertion"],
]);

const APPLIES_TO = {
  namespace: "http://schemas.xmlsoap.org/ws/2004/09/policy",
  localName: "AppliesTo",
  prefix: "wsp",
};

const NO_HTTP_LOGIN =
  "An STS at another origin than the service gets no HTTP login. Use its address that takes a UsernameToken or a certificate, or get the token yourself and pass it as the token option.";

interface Issued {
  readonly token: XmlElement;
  readonly renewAt: number;
}

/** Parses the user's XML. The parser's own error is kept out, since it may quote a token. */
function parsed(option: string, xml: XmlInput): XmlElement {
  if (ArrayBuffer.isView(xml))
    throw invalidOption(
      `issuedToken.${option} is bytes. Give it as text, as readFile(path, "utf8") does.`,
    );
  try {
    return toElement(xml);
  } catch {
    throw invalidOption(
      `issuedToken.${option} must be one well-formed XML element. If it is in base64, decode it first.`,
    );
  }
}

/** The values without which a token is of no use, for errors to mask where a server quotes the request. */
function secretsOf(parent: XmlElement): string[] {
  return /^(SignatureValue|CipherValue|BinarySecurityToken)$/.test(
    parent.localName,
  )
    ? textOf(parent)
        .split(/\s+/)
        .filter((it) => it.length >= 8)
    : childElements(parent).flatMap(secretsOf);
}

function sendWith(
  token: XmlElement,
  send: SecuredSend,
  ...[request, next, protection]: Parameters<SecuredSend>
): Promise<Packet> {
  addSecrets(request, secretsOf(token));
  return send(request, next, { ...protection, tokens: [token] });
}

/** Refuses to send a token that `xml.prefixes` would respell, which would break its issuer's signature. */
export function keepingPrefixes(
  send: SecuredSend,
  { spelling }: FeatureContext,
): SecuredSend {
  const prefixes = spelling?.prefixes;
  if (!prefixes) return send;
  const check = (parent: XmlElement): void => {
    for (const { namespace, prefix = "" } of [parent, ...parent.attributes])
      if (Object.hasOwn(prefixes, namespace) && prefixes[namespace] !== prefix)
        throw invalidOption(
          `xml.prefixes would change the prefix of ${namespace} in the issued token, and so break its signature. Give it the token's prefix, "${prefix}", or remove it.`,
        );
    childElements(parent).forEach(check);
  };
  return (request, next, protection) => {
    protection?.tokens?.forEach(check);
    return send(request, next, protection);
  };
}

/** Adds the user's token to what `send` sends. */
export function withGivenToken(
  { token }: GivenTokenOptions,
  send: SecuredSend,
): SecuredSend {
  const fixed =
    typeof token === "function" ? undefined : parsed("token", token);
  return async (request, next, protection) => {
    requireHttps(request, "issuedToken");
    const given =
      typeof token === "function" ? parsed("token", await token()) : fixed!;
    return sendWith(given, send, request, next, protection);
  };
}

/** The end of a SAML assertion's life. An encrypted one does not show it. */
function notOnOrAfter(token: XmlElement): number {
  const { namespace } = token;
  const conditions = optionalChild(token, {
    namespace,
    localName: "Conditions",
  });
  const time = conditions && attribute(conditions, "NotOnOrAfter")?.trim();
  // SAML's times are in UTC, even where the issuer leaves out the zone.
  const utc = time && (/Z$|[+-]\d\d:\d\d$/.test(time) ? time : `${time}Z`);
  return Date.parse(utc ?? "") || Infinity;
}

/** Adds a token from the STS to what `send` sends. `login` sends a request with the credentials for the STS. */
export function withStsToken(
  options: StsOptions,
  { now = Date.now, ttlMs, clockSkewMs }: Settings,
  login: SecuredSend,
  send: SecuredSend,
): SecuredSend {
  const { version = "1.3", soapVersion = "1.2", tokenType } = options;
  const vocabulary = VOCABULARIES[version];
  const { wst, uri } = vocabulary;
  const url = new URL(options.sts);
  const sts = `The STS at ${publicUrl(url)}`;
  const parameters = (options.parameters ?? []).map((it) =>
    parsed("parameters", it),
  );
  const tokens = new TokenCache<Issued>();

  // The transport's advice is about the client's own address.
  const notIssued = (appliesTo: string): ((error: unknown) => never) =>
    rethrowAs(
      (cause) =>
        `${sts} issued no token for ${appliesTo}: ${cause.replace("the endpoint option", "the sts option")}`,
    );

  function childrenFor(appliesTo: string): XmlElement[] {
    const address = element(wsaName("w3c", "Address"), {}, appliesTo);
    const own = [
      element(APPLIES_TO, {}, [
        element(wsaName("w3c", "EndpointReference"), {}, [address]),
      ]),
      element(wst("KeyType"), {}, vocabulary.bearer),
      element(wst("RequestType"), {}, uri("Issue")),
      ...(tokenType
        ? [
            element(
              wst("TokenType"),
              {},
              TOKEN_TYPES.get(tokenType) ?? tokenType,
            ),
          ]
        : []),
    ];
    const isReplaced = ({ localName }: XmlElement): boolean =>
      parameters.some((it) => it.localName === localName);
    return [...own.filter((it) => !isReplaced(it)), ...parameters];
  }

  async function obtain(
    appliesTo: string,
    call: Packet,
    next: Next,
    limits: RequestLimits,
  ): Promise<Issued> {
    const issuer: Issuer = {
      address: url.href,
      soapVersion,
      vocabulary,
      addressing: { version: "w3c", to: url.href },
      httpHeaders: [],
      httpLogin: httpLoginOf(call),
    };
    const request = tokenRequest(
      issuer,
      "RST/Issue",
      childrenFor(appliesTo),
      limits,
    );
    request.set(plainXmlKey, true);
    if (url.origin !== new URL(call.address).origin)
      request.set(loginAdviceKey, NO_HTTP_LOGIN);
    const response = tokenResponse(await login(request, next), issuer);
    const token = wrapped(response, wst("RequestedSecurityToken"));
    if (!token)
      throw refused(
        "The reply has no RequestedSecurityToken with an XML token in it.",
      );
    if (wrapped(response, wst("RequestedProofToken")))
      throw refused(
        "The token in the reply has a proof key. Only bearer tokens are supported, so ask the STS's owner to issue those.",
      );
    const { created = -Infinity, expires = Infinity } = lifetimeOf(
      response,
      vocabulary,
    );
    const life =
      Math.min(expires, notOnOrAfter(token)) - Math.max(created, now());
    // The margin is for the way to the service, and for a service whose clock is ahead.
    const keptMs =
      life === Infinity ? ttlMs : life - Math.min(life / 10, clockSkewMs);
    return { token, renewAt: Date.now() + keptMs };
  }

  return async (request, next, protection) => {
    requireHttps(request, "issuedToken");
    const { appliesTo = publicUrl(new URL(request.address)) } = options;
    const issued = await tokens.get(appliesTo, request, url.href, (limits) =>
      obtain(appliesTo, request, next, limits).catch(notIssued(appliesTo)),
    );
    const response = await sendWith(
      issued.token,
      send,
      request,
      next,
      protection,
    );
    // A refusal does not prove that the call has not run, so only the next call gets a new token.
    const { message } = response;
    if (
      message?.isFault &&
      specificCode(message)?.namespace === wsse("").namespace
    )
      tokens.forget(appliesTo, issued);
    return response;
  };
}
