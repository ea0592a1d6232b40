import {
  attributesAt,
  END_ELEMENT,
  readElement,
  START_ELEMENT,
} from "../../spi.js";
import type { Body, XmlReader, XmlWriter } from "../../spi.js";

/**
 * Copies an element from its start to its end, writing what `writeElement`
 * would write for its tree.
 */
function copyElement(reader: XmlReader, writer: XmlWriter): void {
  const top = reader.depth;
  for (let event = reader.event; ; event = reader.next()) {
    if (event === START_ELEMENT) {
      const { namespace, localName, prefix } = reader;
      writer.startElement(
        { namespace, localName, prefix },
        reader.depth === top
          ? { "": "", ...reader.namespacesInScope() }
          : reader.declaredNamespaces(),
      );
      for (const it of attributesAt(reader)) writer.attribute(it, it.value);
    } else if (event === END_ELEMENT) {
      writer.endElement();
      if (reader.depth < top) return;
    } else writer.text(reader.text);
  }
}

/**
 * A body that can be read again and again without a tree. `start` stands at the
 * beginning of well-formed content that has elements, and only white space beside them.
 */
export function readerBody(start: XmlReader): Body {
  const first = start.fork();
  if (first.event !== START_ELEMENT) first.nextTag();
  function eachChild<T>(read: (reader: XmlReader) => T): T[] {
    const results: T[] = [];
    const reader = first.fork();
    do results.push(read(reader));
    while (reader.nextTag() === START_ELEMENT);
    return results;
  }
  const body: Body = {
    name: { namespace: first.namespace, localName: first.localName },
    toTree: () =>
      eachChild((reader) => {
        const element = readElement(reader);
        // A signed element must not come under a default namespace when it is written.
        element.namespaces = { "": "", ...element.namespaces };
        return element;
      }),
    read: (read) => read(first.fork()),
    writeTo: (writer) =>
      void eachChild((reader) => copyElement(reader, writer)),
    copy: () => body,
  };
  return body;
}
