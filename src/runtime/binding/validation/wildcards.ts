// What strict and lax wildcards hold, checked against the global elements.
import { formatName } from "../../xml/names.js";
import { START_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { isInclude } from "../../xml/xop-include.js";
import type { ElementDescriptor } from "../descriptors.js";
import type { Slot, TypeTable } from "../plan.js";
import { typeNamed, xsiType } from "../read/attributes.js";
import type { Reading } from "../read/reading.js";

/** .NET puts a DataSet's rows in a strict wildcard, and publishes no schema for them. */
const DIFFGRAM_NS = "urn:schemas-microsoft-com:xml-diffgram-v1";

const indexes = /* @__PURE__ */ new WeakMap<
  TypeTable,
  Map<string, ElementDescriptor>
>();

function globalsOf(types: TypeTable): Map<string, ElementDescriptor> {
  let index = indexes.get(types);
  if (!index) {
    const { elements = [] } = types.schema;
    index = new Map(
      elements.map((it) => [formatName(types.name(it.element)), it]),
    );
    indexes.set(types, index);
  }
  return index;
}

export function checkWildcard(
  reader: XmlReader,
  process: "strict" | "lax",
  reading: Reading,
): Slot | undefined {
  const { types } = reading;
  const { namespace, localName } = reader;
  const declared = globalsOf(types).get(formatName(reader));
  if (
    !declared &&
    process === "strict" &&
    !typeNamed(xsiType(reader), reader, reading)
  ) {
    const { partial, unlisted } = types.schema;
    if (partial || namespace === DIFFGRAM_NS || unlisted?.includes(namespace))
      return undefined;
    throw reading.error(
      `the wildcard is strict, and the contract declares no element ${formatName(reader)}`,
    );
  }
  const slot = declared
    ? types.elementSlot(declared)
    : types.slot({ namespace, localName }, types.byKey("xs:anyType")!, true);
  // Content with no type has only its children to check. An attachment cannot be read twice.
  const typed = slot.type.kind !== "any" || xsiType(reader) !== undefined;
  if (typed && !hasAttachment(reader.fork()))
    reading.value(reader.fork(), slot, reading);
  return slot;
}

function hasAttachment(reader: XmlReader): boolean {
  for (const { depth } = reader; reader.depth >= depth; reader.next())
    if (reader.event === START_ELEMENT && isInclude(reader)) return true;
  return false;
}
