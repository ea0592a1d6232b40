import type { XmlName } from "./names.js";
import { XmlTextWriter } from "./text-writer.js";
import type { Spelling } from "./writer.js";

/** Starts a line for each element, except where white space would become a part of a value. */
export class IndentingWriter extends XmlTextWriter {
  readonly #step: string;
  #depth = 0;
  /** The depth of the outermost open element whose content must stay as it is. */
  #keptFrom = Infinity;
  #afterElement = false;

  constructor(step: string, spelling?: Spelling) {
    super(spelling);
    this.#step = step;
  }

  keepSpace(): void {
    this.#keptFrom = Math.min(this.#keptFrom, this.#depth);
  }

  #breakLine(level: number): void {
    if (this.#depth < this.#keptFrom)
      super.text(`\n${this.#step.repeat(level)}`);
  }

  override startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    if (this.#depth > 0) this.#breakLine(this.#depth);
    super.startElement(name, namespaces);
    this.#depth++;
    this.#afterElement = false;
  }

  override text(value: string): void {
    if (value !== "") this.keepSpace();
    super.text(value);
  }

  override endElement(): void {
    if (this.#afterElement) this.#breakLine(this.#depth - 1);
    super.endElement();
    if (this.#keptFrom === this.#depth--) this.#keptFrom = Infinity;
    this.#afterElement = true;
  }

  override leaf(name: XmlName, text: string): void {
    this.startElement(name);
    this.text(text);
    this.endElement();
  }
}
