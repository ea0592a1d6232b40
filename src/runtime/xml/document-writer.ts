import { findForbidden } from "./characters.js";
import type { XmlName } from "./names.js";
import { XmlTextWriter } from "./text-writer.js";
import type { Spelling } from "./writer.js";

/** Writes the text that `Spelling.cdata` selects in CDATA sections. */
class CdataWriter extends XmlTextWriter {
  /** The ends of the chosen paths, or nothing to choose text by its content. */
  readonly #suffixes: readonly string[] | undefined;
  /** The path of each open element, as in `.Envelope.Body.order`. */
  readonly #paths: string[] = [""];

  constructor(spelling: Spelling) {
    super(spelling);
    const { cdata } = spelling;
    this.#suffixes =
      typeof cdata === "object" ? cdata.map((path) => `.${path}`) : undefined;
  }

  override startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    super.startElement(name, namespaces);
    this.#paths.push(`${this.#paths.at(-1)}.${name.localName}`);
  }

  override endElement(): void {
    super.endElement();
    this.#paths.pop();
  }

  override text(value: string): void {
    const path = this.#paths.at(-1)!;
    const chosen =
      this.#suffixes?.some((it) => path.endsWith(it)) ?? /[<>&]/.test(value);
    // A section cannot hold a forbidden character, which plain text refuses or escapes.
    if (!chosen || value === "" || findForbidden(value) >= 0)
      return super.text(value);
    // A section cannot hold its own end, and a parser would turn a carriage return in it into a line feed.
    const content = value.replace(/\]\]>|\r/g, (found) =>
      found === "\r" ? "]]>&#13;<![CDATA[" : "]]]]><![CDATA[>",
    );
    this.markup(`<![CDATA[${content}]]>`);
  }

  override leaf(name: XmlName, text: string): void {
    this.startElement(name);
    this.text(text);
    this.endElement();
  }
}

/** Starts a document that will be sent, with the declaration and CDATA sections that `spelling` asks for. */
export function documentWriter(spelling: Spelling | undefined): XmlTextWriter {
  const writer = spelling?.cdata
    ? new CdataWriter(spelling)
    : new XmlTextWriter(spelling);
  if (spelling?.declaration !== false) writer.declaration();
  return writer;
}
