import {
  attributeOf,
  childElements,
  credentialsKey,
  HttpError,
} from "../../spi.js";
import type { Feature, Next, Packet, XmlElement } from "../../spi.js";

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
}

const IN_SECURITY_HEADER = new Map([
  ["usernameToken", ["UsernameToken"]],
  ["usernameDigest", ["UsernameToken"]],
  ["usernameNonce", ["UsernameToken"]],
  ["timestamp", ["Timestamp"]],
  ["signature", ["Signature"]],
  ["endorsement", ["Signature"]],
  ["encryption", ["EncryptedKey", "ReferenceList"]],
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
  if (/^http(Basic|Digest|Ntlm)$/.test(need)) {
    return !!(
      request.get(credentialsKey) ??
      request.transportHeaders.get("authorization")
    );
  }
  const names = IN_SECURITY_HEADER.get(need);
  return (
    names &&
    (request.message?.headers.items ?? [])
      .filter(({ name }) => name.localName === "Security")
      .flatMap((header) => childElements(header.toElement()))
      .some(
        (it) =>
          names.includes(it.localName) &&
          (need !== "usernameDigest" || hasDigest(it)) &&
          (need !== "usernameNonce" ||
            childElements(it).some((it) => it.localName === "Nonce")),
      )
  );
}

/**
 * Warns of a call that lacks what the contract's security policy asks for. It
 * stops none, since a proxy or a gateway may add what is missing.
 */
export function securityPolicy(rules: readonly SecurityRule[]): Feature {
  async function process(request: Packet, next: Next): Promise<Packet> {
    const { operation } = request;
    const name = operation?.descriptor.name ?? operation?.name ?? "";
    const rule =
      rules.find((it) => it.operations?.includes(name)) ??
      rules.find((it) => !it.operations);
    if (!rule) return next(request);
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

  return {
    name: "securityPolicy",
    // The last phase, where whatever makes a Security header has run.
    tubes: ({ side }) =>
      side === "client" ? { logging: { process, headersOnly: true } } : {},
  };
}
