import type { XmlName } from "../xml/names.js";
import type { XmlReader } from "../xml/reader.js";
import type { XmlWriter } from "../xml/writer.js";
import type { ReadOptions, WriteOptions } from "./context.js";

/** The Body's content or one header: a place in which references look for ids. */
export interface MessagePart {
  /** A new reader on its first element, unless it can no longer be read. */
  open(): XmlReader | undefined;
  /** The parts that it may refer to, itself among them. Always the same array. */
  readonly reachable?: (() => readonly MessagePart[]) | undefined;
  /** For a header, the headers among those. Always the same array. */
  readonly siblings?: (() => readonly MessagePart[]) | undefined;
  /** Whether the message has unsigned headers, which are out of its reach. */
  readonly signedOnly?: (() => boolean) | undefined;
  /** Until there is `literal`: each object whose type declares an `id`, followed by that type. */
  identified?: unknown[] | undefined;
  /** The values that the literal reader has made of its elements. */
  literal?: object | undefined;
  /** The values that the reader of SOAP encoding has made of them. */
  encoded?: Map<string, unknown> | undefined;
}

/** Reads and writes one element: a header, or a fault's detail. */
export interface ElementBinding {
  readonly name: XmlName;
  /** The name of its declared type, unless that is anonymous. */
  readonly typeName?: XmlName | undefined;
  /** The `Root` that it was built from, by which a stream finds its items. */
  readonly root?: object | undefined;
  /** From the element's start to its end. */
  read(reader: XmlReader, options: ReadOptions, part?: MessagePart): unknown;
  /** `decorate` may add attributes, such as `mustUnderstand`. */
  write(
    writer: XmlWriter,
    value: unknown,
    options: WriteOptions,
    decorate?: (writer: XmlWriter) => void,
  ): void;
}

/** Reads and writes the children of a SOAP Body. */
export interface BodyBinding {
  /** The first child, which an empty body lacks. */
  readonly name: XmlName | undefined;
  /** The `Root` that it was built from, by which a stream finds its items. */
  readonly root?: object | undefined;
  /**
   * From the first child's start (or the Body's end, if it is empty) to the
   * Body's end. Where there is no Body, that is the end of the document.
   */
  read(reader: XmlReader, options: ReadOptions, part?: MessagePart): unknown;
  /** `undefined` stands for an object with no properties. */
  write(writer: XmlWriter, value: unknown, options: WriteOptions): void;
}
