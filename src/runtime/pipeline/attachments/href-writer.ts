import type { AttachmentSet } from "../../core/attachment.js";
import { isBytes } from "../../core/bytes.js";
import { cidUrlOf } from "../../core/content-ids.js";
import { DataHandler } from "../../core/data-handler.js";
import type { XmlWriter } from "../../xml/writer.js";
import { IncludingWriter } from "./including-writer.js";

/** Takes binary content out of the XML, and leaves an `href` on its element. */
export class HrefWriter extends IncludingWriter {
  readonly #optimise: (data: DataHandler) => string | undefined;

  constructor(
    out: XmlWriter,
    attachments: AttachmentSet,
    onInclude: (data: DataHandler) => void,
    optimise: (data: DataHandler) => string | undefined,
  ) {
    super(out, attachments, onInclude);
    this.#optimise = optimise;
  }

  override binary(value: Uint8Array | DataHandler): void {
    const id = this.#optimise(isBytes(value) ? DataHandler.from(value) : value);
    if (id === undefined) this.out.binary(value);
    else this.out.attribute({ namespace: "", localName: "href" }, cidUrlOf(id));
  }
}
