// An endorsing signature over HTTPS. It proves who holds a key, and TLS protects the rest of the message.
import { childElements, excerpt, textOf } from "../../../spi.js";
import type { Limits, Message, Packet, XmlElement } from "../../../spi.js";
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
import type { Once } from "./secrets.js";
import type { Settings } from "./settings.js";
import type { Signatory, ValueCheck } from "./signatory.js";
import { checkSignature } from "./verify.js";

export interface Endorsement {
  readonly signatory: Signatory;
  readonly once: Once;
}

/** Whether the signature claims to cover the Body, and so is more than an endorsement. */
export function refersToBody(security: XmlElement, message: Message): boolean {
  const { Body } = message.tags;
  const id = idOf(Body) ?? attribute(Body, "Id");
  const info = optionalChild(
    optionalChild(security, ds("Signature")),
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
function checkDestination(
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

/** Checks the one signature of a request, and leaves the Body unread. */
export async function checkEndorsement(
  packet: Packet,
  message: Message,
  security: XmlElement,
  check: ValueCheck,
  settings: Settings,
  limits: Limits,
): Promise<Endorsement> {
  if (!packet.secure)
    throw refused(
      "An endorsing signature does not cover the Body, so it is accepted only over HTTPS. Behind a proxy that ends TLS, set trustProxy.",
    );
  const signature = optionalChild(security, ds("Signature"));
  if (!signature) throw refused("The message is not signed.");
  const timestamp = requiredChild(security, wsu("Timestamp"));
  const untilMs = checkFreshness(timestamp, settings);
  const envelope = headerTrees(message);
  const { signatory, signed, hash } = await checkSignature(signature, check, {
    security,
    envelope,
    settings,
    limits,
  });
  if (!signed.has(timestamp))
    throw refused("The signature does not cover the Timestamp.");
  if (signatory.certificate) {
    checkDestination(envelope.headers, signed, packet, settings);
    requireSigned(
      envelope.headers,
      signed,
      settings.options.verify?.headers ?? [],
    );
  }
  return { signatory, once: { what: "endorsing signature", hash, untilMs } };
}
