import type { XmlReader } from "../xml/reader.js";
import type { XmlWriter } from "../xml/writer.js";
import type { ReadArray, ReadValue } from "./read/reading.js";
import type {
  Decorate,
  WriteArray,
  WriteValue,
  Writing,
} from "./write/writing.js";

/**
 * SOAP encoding. Generated code passes it in only if its contract uses it, so
 * that other bundles go without.
 */
export interface EncodingSupport {
  /** References may lead to any element within reach of the reading's `part`. */
  reader(): ReadValue;
  /** Only a Body has room for shared values beside its parts. */
  writer(root: unknown, version: "1.1" | "1.2", inBody: boolean): EncodedWriter;
  /** Moves from a Body's first child to the first that is not a shared value. */
  findRoot(reader: XmlReader, localName: string): void;
  readonly readArray: ReadArray;
  readonly writeArray: WriteArray;
}

export interface EncodedWriter {
  readonly value: WriteValue;
  /** Writes the shared values, which follow the parts. */
  finish(writer: XmlWriter, writing: Writing): void;
  /** Marks a top element as encoded. */
  readonly markStyle: Decorate;
}
