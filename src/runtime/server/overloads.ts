// Looks into a copy of the body, for the rare request that its first element
// and its action do not place.
import type { ReadOptions } from "../binding/context.js";
import type { Schema } from "../binding/schema.js";
import type { Message } from "../pipeline/message/message.js";
import type { OperationInfo } from "../pipeline/packet.js";
import { sameName, XSI_NS } from "../xml/names.js";
import type { QName } from "../xml/names.js";
import { resolveQName } from "../xml/qname.js";
import { START_ELEMENT, TEXT } from "../xml/reader.js";
import type { XmlReader } from "../xml/reader.js";

/**
 * The most parts that are compared, which is enough to tell any two signatures
 * apart.
 */
const MAX_PARTS = 1000;

/** Visits the Body's children, or those of its first child, until `visit` is true. */
function visitChildren(
  message: Message,
  options: ReadOptions,
  wrapped: boolean,
  visit: (reader: XmlReader) => boolean,
): void {
  const read = (reader: XmlReader): void => {
    if (wrapped) reader.nextTag();
    for (let { event } = reader; event === START_ELEMENT || event === TEXT;) {
      if (event === START_ELEMENT) {
        if (visit(reader)) return;
        reader.skipElement();
      }
      event = reader.nextTag();
    }
  };
  message.copy().readValue({ name: undefined, read, write() {} }, options);
}

export function findChild(
  message: Message,
  options: ReadOptions,
  wanted: (name: QName) => boolean,
): QName | undefined {
  let found: QName | undefined;
  visitChildren(message, options, false, ({ namespace, localName }) => {
    if (wanted({ namespace, localName })) found = { namespace, localName };
    return found !== undefined;
  });
  return found;
}

/** Of operations with one payload name, those whose parts fit best, by name and `xsi:type`. */
export function byParts(
  operations: OperationInfo[],
  message: Message,
  schema: Schema,
  options: ReadOptions,
): OperationInfo[] {
  const inputs = operations.map(({ descriptor }) => descriptor.input);
  if (!inputs.some((it) => "parts" in it)) return operations;
  const wrapped = inputs.some((it) => "parts" in it && it.wrapper);
  const sent = new Map<string, QName | undefined>();
  visitChildren(message, options, wrapped, (reader) => {
    const type = reader.attribute(XSI_NS, "type");
    sent.set(reader.localName, type ? resolveQName(type, reader) : undefined);
    return sent.size > MAX_PARTS;
  });
  const scores = inputs.map((input) => {
    let score = 0;
    for (const part of "parts" in input ? input.parts : [input]) {
      const { name, typeName } = schema.element(part);
      const type = sent.get(name.localName);
      if (!sent.has(name.localName)) score -= MAX_PARTS;
      else
        score +=
          MAX_PARTS +
          Number(type && typeName ? sameName(type, typeName) : false);
    }
    return score;
  });
  const best = Math.max(...scores);
  return operations.filter((_, index) => scores[index] === best);
}
