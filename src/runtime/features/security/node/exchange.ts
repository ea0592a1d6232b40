// What a reply's protection takes from its request.
import { childElements, packetKey } from "../../../spi.js";
import type { PacketKey, XmlElement } from "../../../spi.js";
import type {
  DigestAlgorithm,
  EncryptionAlgorithm,
  HmacAlgorithm,
} from "../algorithms.js";
import {
  attribute,
  bytesOf,
  element,
  newId,
  refused,
  withAttribute,
} from "../elements.js";
import { wsse11, wsu } from "../names.js";
import type { ConversationVersion } from "./derived-key.js";

/** The secret that a request of the symmetric binding carried, and how the request used it. */
export interface SharedSecret {
  readonly secret: Uint8Array;
  /** The name by which the reply refers to the secret. */
  readonly hash: Buffer;
  readonly derivedKeys: ConversationVersion | undefined;
  readonly algorithm: EncryptionAlgorithm;
  readonly signatureAlgorithm: HmacAlgorithm;
  readonly digest: DigestAlgorithm | undefined;
  /** On an endpoint: whether the request's signature came encrypted. */
  readonly hidSignature?: boolean;
}

export interface Exchange {
  /** The values of the request's signatures. */
  readonly signatures: readonly Uint8Array[];
  readonly shared?: SharedSecret | undefined;
}

/** A client sets it as it protects a request, and an endpoint as it accepts one. */
export const exchangeKey: PacketKey<Exchange> = packetKey(
  "wsimport.security.exchange",
);

const base64 = (bytes: Uint8Array): string =>
  Buffer.from(bytes).toString("base64");

/** A SignatureConfirmation for each signature of a request. */
export function confirmationsOf({ signatures }: Exchange): XmlElement[] {
  return signatures.map((it) =>
    withAttribute(
      element(wsse11("SignatureConfirmation"), { Value: base64(it) }),
      wsu("Id"),
      newId(),
    ),
  );
}

/** Refuses a reply whose signature does not confirm exactly the signatures of its request. */
export function checkConfirmations(
  security: XmlElement,
  signed: ReadonlySet<XmlElement>,
  sent: readonly Uint8Array[],
): void {
  const confirmations = childElements(
    security,
    wsse11("SignatureConfirmation"),
  );
  if (confirmations.length === 0)
    throw refused(
      "The reply has no SignatureConfirmation. If the service sends none, remove signatureConfirmation.",
    );
  if (confirmations.some((it) => !signed.has(it)))
    throw refused("The signature does not cover a SignatureConfirmation.");
  const confirmed = confirmations.map((it) =>
    base64(bytesOf({ ...it, children: [attribute(it, "Value") ?? ""] })),
  );
  if (confirmed.sort().join() !== sent.map(base64).sort().join())
    throw refused("The reply confirms the signatures of another request.");
}
