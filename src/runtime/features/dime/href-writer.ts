import { isBytes } from "../../core/bytes.js";
import { DataHandler } from "../../core/data-handler.js";
import { hrefOf } from "../../pipeline/message/attachments.js";
import type { AttachmentSet } from "../../pipeline/message/attachments.js";
import { IncludingWriter } from "../../pipeline/attachments/including-writer.js";
import type { Optimise } from "../mtom/xop-writer.js";
import type { XmlWriter } from "../../xml/writer.js";

/** Takes binary content out of the XML, and leaves an `href` on its element. */
export class HrefWriter extends IncludingWriter {
  readonly #optimise: Optimise;

  constructor(
    out: XmlWriter,
    attachments: AttachmentSet,
    onInclude: (data: DataHandler) => void,
    optimise: Optimise,
  ) {
    super(out, attachments, onInclude);
    this.#optimise = optimise;
  }

  override binary(value: Uint8Array | DataHandler): void {
    const id = this.#optimise(isBytes(value) ? DataHandler.from(value) : value);
    if (id === undefined) this.out.binary(value);
    else this.out.attribute({ namespace: "", localName: "href" }, hrefOf(id));
  }
}
