import type { AttachmentSet } from "../../core/attachment.js";
import { isBytes } from "../../core/bytes.js";
import { DataHandler } from "../../core/data-handler.js";
import { binaryContentOf } from "../../xml/binary-content.js";
import type { XmlName } from "../../xml/names.js";
import type { XmlWriter } from "../../xml/writer.js";
import { writeInclude, XMIME_NAMESPACES } from "../../xml/xop-include.js";
import { IncludingWriter } from "./including-writer.js";

/** Gives the content id of the part that it makes, or nothing to keep the data inline. */
type Optimise = (data: DataHandler) => string | undefined;

/** Takes binary content out of the XML, and leaves an `xop:Include` in its place. */
export class XopWriter extends IncludingWriter {
  readonly #optimise: Optimise;
  /** The `xmime:contentType` of the element that was started last. */
  #contentType: string | undefined;
  /**
   * The binary content of the element that was started last, if it is from a
   * tree whose text is still that content's base64.
   */
  #origin: Uint8Array | DataHandler | undefined;

  constructor(
    out: XmlWriter,
    attachments: AttachmentSet,
    onInclude: (data: DataHandler) => void,
    optimise: Optimise,
  ) {
    super(out, attachments, onInclude);
    this.#optimise = optimise;
  }

  override startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    this.#contentType = undefined;
    this.#origin = binaryContentOf(name);
    super.startElement(name, namespaces);
  }

  override attribute(name: XmlName, value: string): void {
    if (
      name.localName === "contentType" &&
      XMIME_NAMESPACES.includes(name.namespace)
    )
      this.#contentType = value;
    super.attribute(name, value);
  }

  override text(value: string): void {
    const origin = this.#origin;
    this.#origin = undefined;
    if (origin) this.binary(origin);
    else super.text(value);
  }

  override binary(value: Uint8Array | DataHandler): void {
    if (isBytes(value) && value.length === 0) return;
    const contentId = this.out.carriesBytes
      ? undefined
      : this.#optimise(this.#labelled(value));
    if (contentId === undefined) this.out.binary(value);
    else writeInclude(this.out, contentId);
  }

  /**
   * Gives content the type that its element declares, as XOP requires of a
   * part.
   */
  #labelled(value: Uint8Array | DataHandler): DataHandler {
    const contentType = this.#contentType;
    if (isBytes(value)) return DataHandler.from(value, { contentType });
    if (!contentType || contentType === value.contentType) return value;
    const { name, size } = value;
    return DataHandler.from(() => value.stream(), { contentType, name, size });
  }
}
