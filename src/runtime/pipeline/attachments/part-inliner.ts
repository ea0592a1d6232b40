import type { AttachmentSet } from "../../core/attachment.js";
import type { DataHandler } from "../../core/data-handler.js";
import { exceeds } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import type { XmlElement } from "../../xml/element.js";
import { Unmarshaller } from "./unmarshaller.js";

/** Puts a message's parts into its XML, as a signature needs them. */
export interface PartInliner {
  /** Replaces each `xop:Include` in these trees by its part's base64 text. */
  inline(elements: Iterable<XmlElement>): Promise<void>;
  /** Whether a part has been put into the XML. */
  has(data: DataHandler): boolean;
}

/**
 * Makes an inliner that reads at most `limits.maxBufferedBytes` in all. Beyond
 * that it rejects with `LIMIT_EXCEEDED`, or with what `tooLarge` gives.
 */
export function partInliner(
  attachments: AttachmentSet,
  limits: Limits,
  tooLarge?: () => Error,
): PartInliner {
  const unmarshaller = new Unmarshaller(attachments, limits);
  return {
    async inline(elements) {
      for (const it of elements) unmarshaller.inline(it);
      await unmarshaller.settle().catch((error: unknown) => {
        throw tooLarge && exceeds(error, "maxBufferedBytes")
          ? tooLarge()
          : error;
      });
    },
    has: (data) => unmarshaller.referenced.has(data),
  };
}
