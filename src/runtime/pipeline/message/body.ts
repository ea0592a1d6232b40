// The forms that the content of a SOAP Body can be in.
import type { BodyBinding } from "../../binding/bindings.js";
import type { Leniency, WriteOptions } from "../../binding/context.js";
import type { XmlElement } from "../../xml/element.js";
import type { QName } from "../../xml/names.js";
import type { XmlReader } from "../../xml/reader.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import { XmlTreeWriter } from "../../xml/tree-writer.js";
import { writeElement } from "../../xml/tree.js";
import type { Spelling, XmlWriter } from "../../xml/writer.js";
import { writeInclude } from "../../xml/xop-include.js";

export interface ValueOptions extends WriteOptions, Leniency {
  /**
   * The prefixes to use. A tree keeps its prefixes, so one that may be sent
   * must be built with the right ones.
   */
  readonly spelling?: Spelling | undefined;
}

/**
 * Makes a writer that builds a tree. A tree cannot wait for a stream, so an
 * `xop:Include` stands for each.
 */
export function treeWriter({
  spelling,
  marshaller,
}: ValueOptions): XmlTreeWriter {
  return new XmlTreeWriter({
    spelling,
    onData:
      marshaller &&
      ((writer, data) => writeInclude(writer, marshaller.standIn(data))),
  });
}

/**
 * The content of a SOAP Body, in one of its forms: unread input, a typed value
 * or a tree.
 */
export interface Body {
  /** The name of the Body's first child, if it has one. */
  readonly name: QName | undefined;
  /** Whether reading or writing the body consumes it. */
  readonly readsOnce?: boolean;
  /** Whether `read` may start its function again, on XML that has been repaired. */
  readonly mayRestart?: boolean;
  /** The tree, which is the body from then on. */
  toTree(): XmlElement[];
  /** Runs `read` from the first child's start, or from the end if there is none. */
  read<T>(read: (reader: XmlReader) => T): T;
  /** Writes the Body's children. */
  writeTo(writer: XmlWriter): void;
  /** Gives a body that can be read separately. */
  copy(): Body;
}

/** A SOAP Body that holds these elements. */
export function treeBody(elements: XmlElement[]): Body {
  return {
    get name() {
      const [first] = elements;
      return (
        first && { namespace: first.namespace, localName: first.localName }
      );
    },
    toTree: () => elements,
    read(read) {
      const reader = new XmlTreeReader(elements);
      reader.next();
      return read(reader);
    },
    writeTo(writer) {
      for (const element of elements) writeElement(writer, element);
    },
    copy: () => treeBody(structuredClone(elements)),
  };
}

export function valueBody(
  binding: Pick<BodyBinding, "name" | "write">,
  value: unknown,
  options: ValueOptions,
): Body {
  const body: Body = {
    name: binding.name,
    toTree() {
      const writer = treeWriter(options);
      body.writeTo(writer);
      return writer.elements;
    },
    read: (read) => treeBody(body.toTree()).read(read),
    writeTo: (writer) => binding.write(writer, value, options),
    copy: () => body,
  };
  return body;
}
