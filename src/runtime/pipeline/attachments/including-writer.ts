import type { AttachmentSet } from "../../core/attachment.js";
import { contentIdOf, missingPart } from "../../core/content-ids.js";
import type { DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";
import type { XmlName } from "../../xml/names.js";
import type { XmlWriter } from "../../xml/writer.js";
import { isInclude } from "../../xml/xop-include.js";

/**
 * Writes an `xop:Include` of a tree as the content that it stands for, so that
 * the tree can go out with or without MTOM, however it came.
 */
export class IncludingWriter implements XmlWriter {
  protected readonly out: XmlWriter;
  readonly #attachments: AttachmentSet;
  readonly #onInclude: (data: DataHandler) => void;
  /**
   * How many elements are open from the current `xop:Include` down. They are
   * not written.
   */
  #hidden = 0;

  constructor(
    out: XmlWriter,
    attachments: AttachmentSet,
    onInclude: (data: DataHandler) => void,
  ) {
    this.out = out;
    this.#attachments = attachments;
    this.#onInclude = onInclude;
  }

  startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    if (this.#hidden || isInclude(name)) this.#hidden++;
    else this.out.startElement(name, namespaces);
  }

  attribute(name: XmlName, value: string): void {
    if (!this.#hidden) return this.out.attribute(name, value);
    if (this.#hidden > 1 || name.namespace || name.localName !== "href") return;
    const id = contentIdOf(value);
    const data = this.#attachments.reference(id);
    if (!data) throw new WebServiceError("INVALID_VALUE", missingPart(id));
    this.#onInclude(data);
    this.binary(data);
  }

  qualify(name: XmlName): string {
    return this.out.qualify(name);
  }

  allowControlCharacters(allowed: boolean): void {
    this.out.allowControlCharacters?.(allowed);
  }

  hoistNamespaces(): void {
    this.out.hoistNamespaces();
  }

  text(value: string): void {
    if (!this.#hidden) this.out.text(value);
  }

  binary(value: Uint8Array | DataHandler): void {
    this.out.binary(value);
  }

  endElement(): void {
    if (this.#hidden) this.#hidden--;
    else this.out.endElement();
  }

  leaf(name: XmlName, text: string, plain?: boolean): void {
    this.out.leaf(name, text, plain);
  }
}
