// Readers and writers by their interfaces, for code outside the core.
import type { ByteSource } from "../core/bytes.js";
import type { XmlElement } from "./element.js";
import type { XmlReader } from "./reader.js";
import type { XmlTextReaderOptions } from "./text-document.js";
import { XmlTextReader } from "./text-reader.js";
import { XmlTextWriter } from "./text-writer.js";
import { XmlTreeReader } from "./tree-reader.js";
import type { Spelling, XmlWriter } from "./writer.js";

/** Opens a reader that stands before the first tag of XML text. Bytes must be UTF-8. */
export function xmlTextReader(
  source: Uint8Array | string,
  options?: XmlTextReaderOptions,
): XmlReader {
  return new XmlTextReader(source, options);
}

/** Whether a reader is one that `xmlTextReader` of this copy of the runtime makes. */
export function isXmlTextReader(reader: XmlReader): boolean {
  return reader instanceof XmlTextReader;
}

/** Opens a reader that stands before the first of these elements. */
export function xmlTreeReader(elements: readonly XmlElement[]): XmlReader {
  return new XmlTreeReader(elements);
}

/**
 * Gives what `write` writes as XML text in UTF-8, with no XML declaration.
 * The body is a stream if a streamed `DataHandler` was written.
 *
 * @example
 * const { body, length } = writeXmlText((writer) => message.writeTo(writer));
 */
export function writeXmlText(
  write: (writer: XmlWriter) => void,
  spelling?: Spelling,
): { body: ByteSource; length: number | undefined } {
  const writer = new XmlTextWriter(spelling);
  write(writer);
  return writer.toBytes();
}
