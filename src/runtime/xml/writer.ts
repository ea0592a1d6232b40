import type { DataHandler } from "../core/data-handler.js";
import type { ByteForm } from "./byte-form.js";
import type { XmlName } from "./names.js";

/**
 * Writes an XML infoset, whatever its encoding, and declares namespaces as
 * they are needed. A character that XML forbids is an `INVALID_VALUE` error.
 */
export interface XmlWriter {
  /** The encoding carries binary content as bytes, so XOP has nothing to gain. */
  readonly carriesBytes?: boolean;
  /** `namespaces` (prefix → namespace) are put in scope exactly as given. */
  startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void;
  /** Only before the element's content. */
  attribute(name: XmlName, value: string): void;
  /** Spells a name for use in a value. Only before the element's content. */
  qualify(name: XmlName): string;
  /**
   * Makes the element just started the place where the prefixes that its
   * descendants need are declared, once, instead of on each of them.
   */
  hoistNamespaces(): void;
  /** Writes text, escaping it as needed. */
  text(value: string): void;
  /** `xs:base64Binary` content, which the encoding may carry as bytes. */
  binary(value: Uint8Array | DataHandler): void;
  /** Ends the element that was started last. */
  endElement(): void;
  /**
   * An element with only text. `plain` promises that the text is ASCII and
   * needs no escaping, as with numbers and dates.
   */
  leaf(name: XmlName, text: string, plain?: boolean): void;
  /** Says that white space in the current element is data, to a writer that would add some. */
  keepSpace?(): void;
  /** Where the encoding is text: whether U+0001 to U+001F are written as references, which XML 1.0 forbids, and not refused. */
  allowControlCharacters?(allowed: boolean): void;
  /** @deprecated It is never called, so a writer need not have it. */
  formLeaf?(name: XmlName, form: ByteForm, value: unknown): boolean;
}

/** How XML is spelled, for servers that do not treat XML as XML. */
export interface Spelling {
  /** Namespace → prefix. `""` makes it the default namespace. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** `false` leaves the XML declaration out of a message. */
  readonly declaration?: boolean | undefined;
  /** The text of a message that goes in CDATA sections: all that has markup, or that at these paths. */
  readonly cdata?: boolean | readonly string[] | undefined;
}
