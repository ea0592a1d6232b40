import {
  SOAP12_ENC_NS,
  SOAP_ENC_NS,
  xmlName,
  XSD_NS,
} from "../../xml/names.js";
import type { XmlName } from "../../xml/names.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { ArrayBinding, TypeBinding } from "../plan.js";
import type { Writing } from "../write/writing.js";
import { itemSlot } from "./arrays.js";

export function writeArray(
  writer: XmlWriter,
  type: ArrayBinding,
  value: unknown,
  writing: Writing,
): void {
  const slot = itemSlot(type, writing.types);
  const levels = type.rectangular ? type.dimensions : 1;
  const sizes: number[] = [];
  for (let row = value; sizes.length < levels;) {
    sizes.push(Array.isArray(row) ? row.length : 0);
    row = Array.isArray(row) ? (row[0] as unknown) : undefined;
  }
  // Without its sizes, not even a literal message could carry a table.
  if (writing.encoded || type.rectangular)
    declare(writer, type, sizes, writing);
  writeRow(value, 0);

  function writeRow(row: unknown, level: number): void {
    const items = writing.array(row);
    if (items.length !== sizes[level])
      throw writing.error(
        `has ${items.length} items, but the first row has ${sizes[level]}`,
      );
    for (let i = 0; i < items.length; i++) {
      writing.path.push(i);
      if (level + 1 < levels) writeRow(items[i], level + 1);
      else writing.value(writer, slot, items[i], writing);
      writing.path.pop();
    }
  }
}

const nameOf = ({ name }: TypeBinding): XmlName =>
  name ?? xmlName(XSD_NS, "anyType", "xs");

/**
 * The items' type in an `arrayType`. Items that are arrays are spelled out, as in
 * `xs:string[]`, since .NET knows no array type by its name.
 */
function itemTypeOf(writer: XmlWriter, array: ArrayBinding): string {
  const passed: TypeBinding[] = [array];
  let item = array.item().type;
  let ranks = "";
  // An array that holds itself has no innermost type, and keeps its name.
  for (; item.kind === "array"; item = item.item().type) {
    if (passed.includes(item)) return writer.qualify(nameOf(array.item().type));
    passed.push(item);
    const { dimensions, rectangular } = item;
    const own = rectangular
      ? `[${",".repeat(dimensions - 1)}]`
      : "[]".repeat(dimensions);
    ranks = own + ranks;
  }
  return writer.qualify(nameOf(item)) + ranks;
}

function declare(
  writer: XmlWriter,
  type: ArrayBinding,
  sizes: readonly number[],
  writing: Writing,
): void {
  const nesting = type.rectangular ? 0 : type.dimensions - 1;
  if (writing.encoded === "1.2") {
    const name = (localName: string) =>
      xmlName(SOAP12_ENC_NS, localName, "enc");
    writer.attribute(
      name("itemType"),
      writer.qualify(nesting ? name("Array") : nameOf(type.item().type)),
    );
    writer.attribute(name("arraySize"), sizes.join(" "));
  } else {
    writer.attribute(
      xmlName(SOAP_ENC_NS, "arrayType", "soapenc"),
      `${itemTypeOf(writer, type)}${"[]".repeat(nesting)}[${sizes.join(",")}]`,
    );
  }
}
