// MTOM parts are signed and encrypted as the base64 text that they stand for.
import {
  childElements,
  excerpt,
  hasAttachments,
  partInliner,
  sameName,
} from "../../../spi.js";
import type {
  AttachmentSet,
  DataHandler,
  Limits,
  PartInliner,
  XmlElement,
} from "../../../spi.js";
import { refused } from "../elements.js";
import { ds, wsse, xenc } from "../names.js";

/** The most that is read into memory for a sender who is not yet known. */
const MAX_UNVERIFIED_BYTES = 2 ** 20;

const tooMuchUnverified = (): Error =>
  refused(
    `The parts that must be read before the sender is known exceed ${MAX_UNVERIFIED_BYTES} bytes.`,
  );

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
  readonly #content: PartInliner;
  readonly #unverified: PartInliner;

  constructor(attachments: AttachmentSet, limits: Limits) {
    this.present = hasAttachments(attachments);
    this.#attachments = attachments;
    this.#content = partInliner(attachments, limits);
    this.#unverified =
      limits.maxBufferedBytes > MAX_UNVERIFIED_BYTES
        ? partInliner(
            attachments,
            { ...limits, maxBufferedBytes: MAX_UNVERIFIED_BYTES },
            tooMuchUnverified,
          )
        : partInliner(attachments, limits);
  }

  /**
   * Inlines the parts of elements that a digest must then confirm, or that need
   * no signature.
   */
  async inline(elements: Iterable<XmlElement>): Promise<void> {
    if (this.present) await this.#content.inline(elements);
  }

  /**
   * Inlines the parts of elements that must be read although nobody has vouched
   * for them.
   */
  async inlineUnverified(elements: Iterable<XmlElement>): Promise<void> {
    if (this.present) await this.#unverified.inline(elements);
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
    return this.#content.has(data) || this.#unverified.has(data);
  }
}
