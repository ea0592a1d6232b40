import { SOAP12_ENC_NS, SOAP_ENC_NS } from "../../xml/names.js";
import { START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { ArrayBinding, Slot, TypeBinding } from "../plan.js";
import { typeNamed } from "../read/attributes.js";
import type { Reading } from "../read/reading.js";
import { skipUnexpected } from "../read/simple.js";
import { itemSlot } from "./arrays.js";

/** An item's slot, with the type that its array declares for all items. */
export interface ItemSlot extends Slot {
  readonly implied?: TypeBinding | undefined;
}

/** No type has this many dimensions, and a peer could list millions. */
const MAX_SIZES = 1000;

export function readArray(
  reader: XmlReader,
  type: ArrayBinding,
  target: unknown[],
  reading: Reading,
): void {
  const { itemType, sizes } = declaration(reader);
  const slot: ItemSlot = {
    ...itemSlot(type, reading.types),
    implied: typeNamed(itemType, reader, reading),
  };
  const rectangular = type.rectangular && sizes.length === type.dimensions;
  if (type.rectangular && !rectangular)
    throw reading.error(
      `does not give the sizes of its ${type.dimensions} dimensions`,
    );

  const items = rectangular ? [] : target;
  let sparse = isDisplaced(reader.attribute(SOAP_ENC_NS, "offset"), 0);
  for (
    let event;
    (event = reader.nextTag()) === START_ELEMENT || event === TEXT;
  ) {
    if (event === TEXT) {
      skipUnexpected(reader, reading);
      continue;
    }
    sparse ||= isDisplaced(
      reader.attribute(SOAP_ENC_NS, "position"),
      items.length,
    );
    reading.path.push(items.length);
    const item = reading.value(reader, slot, reading);
    if (item === undefined && !slot.nillable) reading.requireValue();
    // An item without a value still holds its place.
    items.push(item ?? null);
    reading.path.pop();
  }
  if (items.length > 0) reading.charge(reader);
  if (sparse) {
    reading.warn(
      "NONSTANDARD_VALUE",
      "is a sparse array; its items are read in the order sent, without the gaps",
    );
  }
  if (rectangular)
    for (const row of fold(items, sizes, reading)) target.push(row);
}

/** `T[2,3]` in SOAP 1.1; `itemType="T" arraySize="2 3"` in SOAP 1.2. */
function declaration(reader: XmlReader): {
  itemType: string | undefined;
  sizes: number[];
} {
  const text = reader.attribute(SOAP_ENC_NS, "arrayType");
  if (text === undefined) {
    const sizes = reader.attribute(SOAP12_ENC_NS, "arraySize") ?? "*";
    return {
      itemType: reader.attribute(SOAP12_ENC_NS, "itemType"),
      sizes: sizes.trim().split(/\s+/, MAX_SIZES).map(Number),
    };
  }
  const open = text.lastIndexOf("[");
  return {
    itemType: text.slice(0, open),
    sizes: text
      .slice(open + 1, text.lastIndexOf("]"))
      .split(",", MAX_SIZES)
      .map(Number),
  };
}

function isDisplaced(position: string | undefined, index: number): boolean {
  return position !== undefined && position.trim() !== `[${index}]`;
}

/** Cuts a run of items into rows. Only sent items count, not declared sizes. */
function fold(items: unknown[], sizes: number[], reading: Reading): unknown[] {
  for (const size of sizes.slice(1).reverse()) {
    if (items.length > 0 && !(size >= 1 && items.length % size === 0))
      throw reading.error(`its items do not fill rows of ${size}`);
    const rows: unknown[] = [];
    for (let i = 0; i < items.length; i += size)
      rows.push(items.slice(i, i + size));
    items = rows;
  }
  return items;
}
