import { isBytes } from "../../core/bytes.js";
import { isBlank } from "../../xml/characters.js";
import { formatName } from "../../xml/names.js";
import { START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { formOf } from "../plan.js";
import type { Slot } from "../plan.js";
import { quote } from "../simple/describe.js";
import { sameValue } from "../simple/simple-type.js";
import type { SimpleType } from "../simple/simple-type.js";
import { literalValue } from "../simple/trial.js";
import { isMisfit, recoverMarkup, recoverText } from "./invalid.js";
import type { Reading } from "./reading.js";
import { keptText, skipAndKeep } from "./skipped.js";

/** The value of an attribute's or an element's text. */
export function parseText(
  text: string,
  type: SimpleType,
  slot: Slot,
  reader: XmlReader,
  reading: Reading,
): unknown {
  const { fixed } = slot;
  if (!type.acceptsEmpty && !(text.charCodeAt(0) > 32) && isBlank(text)) {
    reading.warn(
      "EMPTY_VALUE",
      `is empty, which is not a valid ${type.builtin}`,
    );
    return undefined;
  }
  const depth = reading.path.length;
  let value: unknown;
  try {
    value = type.parse(text, reading, reader);
  } catch (error) {
    if (!isMisfit(error)) throw error;
    reading.path.length = depth;
    value = recoverText(text, type, error, reader, reading);
    if (value === undefined) return undefined;
  }
  const wanted = fixed === undefined ? fixed : literalValue(type, fixed);
  if (wanted === undefined) return value;
  // The schema's spelling is the one that the generated type promises.
  if (sameValue(type, wanted, value)) return wanted;
  reading.warn(
    "NONSTANDARD_VALUE",
    `is ${quote(text)}, but is fixed as ${quote(fixed ?? "")}`,
  );
  return value;
}

/** The simple content of an element, from its start to its end. */
export function readSimple(
  reader: XmlReader,
  type: SimpleType,
  slot: Slot,
  reading: Reading,
): unknown {
  const form = reading.quick && formOf(slot);
  const value = form ? reader.readForm?.(form) : undefined;
  if (value !== undefined) return value;
  if (type.builtin === "base64Binary")
    return reading.support.binary!.read(
      reader,
      type,
      slot,
      reading,
      valueOfText,
    );
  const text =
    reader.readDoubleText && type.builtin === "double"
      ? reader.readDoubleText()
      : reader.readText();
  return valueOfText(text, reader, type, slot, reading);
}

/** An empty element stands for its declared value; an empty attribute does not. */
export function valueOfText(
  text: string | undefined,
  reader: XmlReader,
  type: SimpleType,
  slot: Slot,
  reading: Reading,
): unknown {
  if (text === undefined) return recoverMarkup(reader, type, reading);
  const declared = text === "" && (slot.default ?? slot.fixed);
  const value = declared ? literalValue(type, declared) : undefined;
  if (value === undefined) return parseText(text, type, slot, reader, reading);
  // Each empty element gets a copy of its own.
  if (typeof value === "object")
    for (const item of [value].flat())
      reading.charge(reader, isBytes(item) && item !== value ? 2 : 1);
  return value;
}

/** Passes over an element or text that has no place, with a warning. */
export function skipUnexpected(reader: XmlReader, reading: Reading): void {
  if (reader.event === TEXT) {
    reading.warn(
      "UNEXPECTED_TEXT",
      `has the stray text ${quote(reader.text)}`,
      keptText(reader.text, reading),
    );
  } else if (reader.event === START_ELEMENT) {
    // A multiRef is read through the references to it.
    if (reading.encoded && reader.attribute("", "id") !== undefined) {
      reader.skipElement();
    } else {
      reading.warnAt(
        reader.localName,
        "UNKNOWN_ELEMENT",
        `the contract has no element ${formatName(reader)} here`,
        skipAndKeep(reader, reading),
      );
    }
  }
}
