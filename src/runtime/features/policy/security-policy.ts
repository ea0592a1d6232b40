import {
  attributeOf,
  childElements,
  credentialsKey,
  HttpError,
} from "../../spi.js";
import type {
  Feature,
  FeatureContext,
  Next,
  Packet,
  XmlElement,
} from "../../spi.js";
import type { SecurityAlternative } from "./alternative.js";

/** What a contract's security policy requires of some operations. */
export interface SecurityRule {
  /**
   * The WSDL names of the operations. Default: those that no other rule names.
   */
  readonly operations?: readonly string[];
  /** A call meets the rule if it has all that one of these lists names. */
  readonly anyOf: readonly (readonly string[])[];
  /** The requirement in words, for the warning. */
  readonly needs: string;
  /** The ways to meet it, in full. Code from the first release has none. */
  readonly alternatives?: readonly SecurityAlternative[];
}

/** The security policy of a port, as generated code holds it. */
export interface SecurityPolicy {
  /** What its operations require. */
  readonly rules: readonly SecurityRule[];
  /** The certificate in the port's `Identity`, as base64. It is trusted only by its fingerprint. */
  readonly serverCertificate?: string;
}

/** The policy travels on the feature, where another copy of the runtime finds it too. */
interface PolicyFeature extends Feature {
  readonly policy?: SecurityPolicy;
}

/** The policy that generated code has for the port, even if its warnings are switched off. */
export function policyOf(context: FeatureContext): SecurityPolicy | undefined {
  const feature: PolicyFeature | undefined = context.portFeatures?.find(
    ({ name }) => name === "securityPolicy",
  );
  return feature && (feature.policy ?? { rules: [] });
}

export function ruleFor(
  { rules }: SecurityPolicy,
  { operation }: Packet,
): SecurityRule | undefined {
  const name = operation?.descriptor.name ?? operation?.name ?? "";
  return (
    rules.find((it) => it.operations?.includes(name)) ??
    rules.find((it) => !it.operations)
  );
}

export const hasHttpCredentials = (request: Packet): boolean =>
  !!(
    request.get(credentialsKey) ?? request.transportHeaders.get("authorization")
  );

const IN_SECURITY_HEADER = new Map([
  ["usernameToken", ["UsernameToken"]],
  ["usernameDigest", ["UsernameToken"]],
  ["usernameNonce", ["UsernameToken"]],
  ["timestamp", ["Timestamp"]],
  ["signature", ["Signature"]],
  ["endorsement", ["Signature"]],
  ["encryption", ["EncryptedKey", "ReferenceList"]],
  ["symmetric", ["EncryptedKey"]],
  ["conversation", ["SecurityContextToken"]],
]);

const hasDigest = (token: XmlElement): boolean =>
  childElements(token).some((it) =>
    attributeOf(it, "Type")?.endsWith("#PasswordDigest"),
  );

/**
 * Whether a request meets a need. It gives `undefined` for what a packet does
 * not show, such as a client certificate.
 */
function has(request: Packet, need: string): boolean | undefined {
  if (need === "https") return /^https:/i.test(request.address);
  if (/^http(Basic|Digest|Ntlm)$/.test(need))
    return hasHttpCredentials(request);
  const names = IN_SECURITY_HEADER.get(need);
  if (!names) return undefined;
  const tokens = (request.message?.headers.items ?? [])
    .filter(({ name }) => name.localName === "Security")
    .flatMap((header) => childElements(header.toElement()));
  const found = tokens.some(
    (it) =>
      names.includes(it.localName) &&
      (need !== "usernameDigest" || hasDigest(it)) &&
      (need !== "usernameNonce" ||
        childElements(it).some((it) => it.localName === "Nonce")),
  );
  // A token may be encrypted, or have been shown when the conversation began.
  const hidden = tokens.some(({ localName }) =>
    /^(EncryptedData|SecurityContextToken)$/.test(localName),
  );
  return found || (hidden ? undefined : false);
}

/**
 * Holds the contract's security policy for `wsSecurity({ fromPolicy })`, and
 * warns of a call that lacks what it asks for. It stops none, since a proxy or
 * a gateway may add what is missing.
 */
export function securityPolicy(
  rules: readonly SecurityRule[] | SecurityPolicy,
): Feature {
  const policy = "rules" in rules ? rules : { rules };

  async function process(request: Packet, next: Next): Promise<Packet> {
    const { operation } = request;
    const rule = ruleFor(policy, request);
    // The requests of WS-Trust, for a token or a conversation, are not the contract's.
    const isTrust = !operation && request.action?.includes("/RST/");
    if (!rule || isTrust) return next(request);
    const seen = rule.anyOf.map((all) => all.map((it) => has(request, it)));
    if (seen.some((all) => all.every(Boolean))) return next(request);
    const warn = (): void =>
      request.warn({
        code: "POLICY_NOT_MET",
        path: operation?.name ?? "",
        message: `The service's policy asks for ${rule.needs}. If you provide that some other way, add { name: "securityPolicy" } to features.`,
      });
    if (seen.every((all) => all.includes(false))) {
      warn();
      return next(request);
    }
    // A need that cannot be seen is assumed to be met, until the service denies
    // the call.
    const isDenied = (status?: number) => status === 401 || status === 403;
    try {
      const response = await next(request);
      if (isDenied(response.status)) warn();
      return response;
    } catch (error) {
      if (error instanceof HttpError && isDenied(error.status)) warn();
      throw error;
    }
  }

  const feature: PolicyFeature = {
    name: "securityPolicy",
    policy,
    // The last phase, where whatever makes a Security header has run.
    tubes: ({ side }) =>
      side === "client" ? { logging: { process, headersOnly: true } } : {},
  };
  return feature;
}
