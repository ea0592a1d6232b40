// Endorsing signatures. One proves who holds a key, while TLS or another signature protects the message.
import {
  childElements,
  excerpt,
  sameName,
  soapName,
  textOf,
} from "../../../spi.js";
import type {
  Limits,
  Message,
  Packet,
  QName,
  XmlElement,
} from "../../../spi.js";
import { isDestination, mayBeUnsigned, requireSigned } from "../coverage.js";
import {
  attribute,
  idOf,
  optionalChild,
  refused,
  requiredChild,
} from "../elements.js";
import { headerTrees } from "../envelope.js";
import { ds, wsu } from "../names.js";
import { checkFreshness } from "../timestamp.js";
import { secretCheck, signaturesIn } from "./secret-token.js";
import type { SecretResolver } from "./secret-token.js";
import type { Once } from "./secrets.js";
import type { Settings } from "./settings.js";
import type { Signatory } from "./signatory.js";
import { certificateCheck } from "./trust.js";
import { checkSignature } from "./verify.js";
import type { CheckedSignature, Received } from "./verify.js";

export interface Endorsement {
  readonly signatory: Signatory;
  readonly value: Uint8Array;
  readonly once: Once;
  /** Checks the headers again, since decryption may bring out further ones. */
  readonly checkHeaders: () => void;
}

/** Whether the signature claims to cover the Body, and so is more than an endorsement. */
export function refersToBody(security: XmlElement, message: Message): boolean {
  const { Body } = message.tags;
  const id = idOf(Body) ?? attribute(Body, "Id");
  const info = optionalChild(
    signaturesIn(security).byCertificate,
    ds("SignedInfo"),
  );
  return (
    id !== undefined &&
    !!info &&
    childElements(info, ds("Reference")).some(
      (it) => attribute(it, "URI") === `#${id.trim()}`,
    )
  );
}

const isBody = (name: QName): boolean =>
  (["1.1", "1.2"] as const).some((it) => sameName(name, soapName(it, "Body")));

/** An address without what a client may spell as it likes: the case, a last slash and the query. */
function comparable(address: string): string {
  if (!URL.canParse(address)) return address;
  const { origin, pathname } = new URL(address);
  return (origin + pathname).replace(/\/$/, "").toLowerCase();
}

/**
 * A certificate is known to many services. Its signature over `wsa:To` keeps
 * one of them from using the endorsement at another.
 */
export function checkDestination(
  headers: readonly XmlElement[],
  signed: ReadonlySet<XmlElement>,
  { address }: Packet,
  { allowUnsigned }: Settings,
): void {
  for (const to of headers.filter(isDestination)) {
    const stated = textOf(to).trim();
    if (!signed.has(to)) {
      if (mayBeUnsigned(to, allowUnsigned)) continue;
      throw refused(
        "The endorsing signature does not cover wsa:To. To accept that, add its name to allowUnsigned.",
      );
    }
    if (comparable(stated) !== comparable(address))
      throw refused(
        `The endorsing signature is for ${excerpt(stated)}, but this endpoint is ${excerpt(address)}. If both are its addresses, set publicUrl to the first.`,
      );
  }
}

/** Checks the signature of a request over HTTPS, by the secret that `resolve` finds or else by a certificate. It leaves the Body unread. */
export async function checkEndorsement(
  packet: Packet,
  message: Message,
  security: XmlElement,
  resolve: SecretResolver | undefined,
  settings: Settings,
  limits: Limits,
): Promise<Endorsement> {
  if (!packet.secure)
    throw refused(
      "An endorsing signature does not cover the Body, so it is accepted only over HTTPS. Behind a proxy that ends TLS, set trustProxy.",
    );
  const { bySecret, byCertificate } = signaturesIn(security);
  const signature = resolve
    ? (bySecret ?? byCertificate)
    : (byCertificate ?? bySecret);
  const check = resolve
    ? secretCheck(resolve)
    : certificateCheck(settings.trust!, settings.legacyAlgorithms);
  if (!signature) throw refused("The message is not signed.");
  const timestamp = requiredChild(security, wsu("Timestamp"));
  const untilMs = checkFreshness(timestamp, settings);
  const envelope = headerTrees(message);
  const { signatory, signed, value, hash } = await checkSignature(
    signature,
    check,
    {
      security,
      envelope,
      settings,
      limits,
    },
  );
  if (!signed.has(timestamp))
    throw refused("The signature does not cover the Timestamp.");
  // With its Body moved among the headers, any signed message would endorse another Body.
  if ([...signed].some(isBody))
    throw refused("The signed Body is not where it belongs.");
  const checkHeaders = (headers: readonly XmlElement[]): void => {
    if (!signatory.certificate) return;
    checkDestination(headers, signed, packet, settings);
    requireSigned(headers, signed, settings.options.verify?.headers ?? []);
  };
  checkHeaders(envelope.headers);
  const advice =
    signatory.certificate &&
    " WCF signs alike all the calls that it starts at one moment. To accept that, set verify.allowRepeats.";
  return {
    signatory,
    value,
    once: { what: "endorsing signature", hash, untilMs, advice },
    checkHeaders: () => checkHeaders(headerTrees(message).headers),
  };
}

/**
 * Checks the certificate's signature over the symmetric binding's, which must be
 * there exactly if `verify` is set. It must run while `signature` is as it came.
 */
export async function checkEndorser(
  signature: XmlElement,
  received: Received,
): Promise<CheckedSignature | undefined> {
  const { trust, legacyAlgorithms } = received.settings;
  const { byCertificate } = signaturesIn(received.security);
  if (!trust && !byCertificate) return undefined;
  if (!trust)
    throw refused(
      "The message has an endorsing signature, which only an endpoint with verify can check.",
    );
  if (!byCertificate)
    throw refused(
      "The message has no endorsing signature by a certificate, which verify asks for.",
    );
  const checked = await checkSignature(
    byCertificate,
    certificateCheck(trust, legacyAlgorithms),
    received,
  );
  if (!checked.signed.has(signature))
    throw refused(
      "The endorsing signature does not cover the message's signature.",
    );
  return checked;
}
