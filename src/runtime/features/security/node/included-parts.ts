// MTOM parts are signed and encrypted as the base64 text that they stand for.
import {
  childElements,
  exceeds,
  excerpt,
  hasAttachments,
  sameName,
  Unmarshaller,
} from "../../../spi.js";
import type {
  AttachmentSet,
  DataHandler,
  Limits,
  XmlElement,
} from "../../../spi.js";
import { refused } from "../elements.js";
import { ds, wsse, xenc } from "../names.js";

/** The most that is read into memory for a sender who is not yet known. */
const MAX_UNVERIFIED_BYTES = 2 ** 20;

/** The binary values of a Security header, which WCF and CXF may send as parts. */
const KEY_MATERIAL = [
  ...["BinarySecurityToken", "KeyIdentifier", "Nonce"].map(wsse),
  ...["SignatureValue", "DigestValue", "X509Certificate"].map(ds),
  ...["CipherValue", "OAEPparams"].map(xenc),
];

function keyMaterialIn(parent: XmlElement): XmlElement[] {
  return childElements(parent).flatMap((child) =>
    KEY_MATERIAL.some((it) => sameName(it, child))
      ? child
      : keyMaterialIn(child),
  );
}

/**
 * Puts parts into the XML on demand, and records which. No part is read for an
 * `xop:Include` that stands anywhere else.
 */
export class IncludedParts {
  /** Whether the message has, or may yet have, any part beside its envelope. */
  readonly present: boolean;
  readonly #attachments: AttachmentSet;
  readonly #content: Unmarshaller;
  readonly #unverified: Unmarshaller;
  readonly #limits: Limits;

  constructor(attachments: AttachmentSet, limits: Limits) {
    this.present = hasAttachments(attachments);
    this.#attachments = attachments;
    this.#content = new Unmarshaller(attachments, limits);
    this.#limits = limits;
    this.#unverified = new Unmarshaller(attachments, {
      ...limits,
      maxBufferedBytes: Math.min(limits.maxBufferedBytes, MAX_UNVERIFIED_BYTES),
    });
  }

  /**
   * Inlines the parts of elements that a digest must then confirm, or that need
   * no signature.
   */
  async inline(elements: Iterable<XmlElement>): Promise<void> {
    if (!this.present) return;
    for (const it of elements) this.#content.inline(it);
    await this.#content.settle();
  }

  /**
   * Inlines the parts of elements that must be read although nobody has vouched
   * for them.
   */
  async inlineUnverified(elements: Iterable<XmlElement>): Promise<void> {
    if (!this.present) return;
    for (const it of elements) this.#unverified.inline(it);
    await this.#unverified.settle().catch((error: unknown) => {
      const tooLarge =
        exceeds(error, "maxBufferedBytes") &&
        this.#limits.maxBufferedBytes > MAX_UNVERIFIED_BYTES;
      if (!tooLarge) throw error;
      throw refused(
        `The parts that must be read before the sender is known exceed ${MAX_UNVERIFIED_BYTES} bytes.`,
      );
    });
  }

  /**
   * Inlines the certificates, keys and signature value, without which nothing
   * can be checked.
   */
  async inlineKeyMaterial(security: XmlElement): Promise<void> {
    if (this.present) await this.inlineUnverified(keyMaterialIn(security));
  }

  /** Refuses the first part that was not put into the XML, without reading it. */
  async refuseOthers(): Promise<void> {
    for await (const { contentId, data } of this.#attachments)
      if (!this.#wasInlined(data))
        throw refused(
          `The attachment ${excerpt(contentId)} is not signed. To accept that, add "attachments" to allowUnsigned.`,
        );
  }

  #wasInlined(data: DataHandler): boolean {
    return (
      this.#content.referenced.has(data) ||
      this.#unverified.referenced.has(data)
    );
  }
}
