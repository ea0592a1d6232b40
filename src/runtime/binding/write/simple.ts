import { isBytes } from "../../core/bytes.js";
import { DataHandler } from "../../core/data-handler.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { WriteContext } from "../context.js";
import type { Slot } from "../plan.js";
import { describeValue, quote } from "../simple/describe.js";
import { sameValue } from "../simple/simple-type.js";
import type { SimpleType } from "../simple/simple-type.js";
import { literalValue } from "../simple/trial.js";
import { normalize } from "../simple/white-space.js";
import { formatRefused } from "./refused-text.js";
import type { Writing } from "./writing.js";

export function expectData(value: unknown, context: WriteContext): DataHandler {
  if (value instanceof DataHandler) return value;
  throw context.error(
    `expected a DataHandler, got ${describeValue(value)}; use DataHandler.from()`,
  );
}

/** The text of an attribute or an element. */
export function formatText(
  writer: XmlWriter,
  type: SimpleType,
  slot: Slot,
  value: unknown,
  writing: Writing,
): string {
  const depth = writing.path.length;
  let text: string;
  try {
    text = type.format(value, writing, writer);
  } catch (error) {
    writing.path.length = depth;
    text = formatRefused(error, writer, type, value, writing);
  }
  if (slot.fixed === undefined) return text;
  const wanted = literalValue(type, slot.fixed);
  if (wanted === undefined) return text;
  // libxml2 compares an element with its fixed value as text.
  if (sameValue(type, wanted, value))
    return type.qualifies ? text : normalize(slot.fixed, type.whiteSpace);
  writing.refuse(
    "enumerations",
    `is fixed as ${quote(slot.fixed)}, got ${quote(text)}`,
  );
  return text;
}

/** The simple content of the element that was just started. */
export function writeSimple(
  writer: XmlWriter,
  type: SimpleType,
  slot: Slot,
  value: unknown,
  writing: Writing,
): void {
  const binary = type.builtin === "base64Binary";
  if (type.href) {
    const name = { namespace: "", localName: "href" };
    writer.attribute(name, type.href(value, writing));
  } else if (binary && slot.contentType !== undefined) {
    const data = expectData(value, writing);
    if (slot.typeAttribute)
      writer.attribute(slot.typeAttribute, data.contentType);
    writer.binary(data);
  } else if (binary && isBytes(value)) {
    // Formatting is what checks the facets.
    if (writing.validate) formatText(writer, type, slot, value, writing);
    writer.binary(value);
  } else {
    writer.text(formatText(writer, type, slot, value, writing));
  }
}
