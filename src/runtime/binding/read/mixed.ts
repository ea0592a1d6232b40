import { formatName } from "../../xml/names.js";
import { START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { Member, Shape, Struct } from "../plan.js";
import { setProperty } from "../properties.js";
import { candidates } from "./matching.js";
import type { Query } from "./matching.js";
import type { Reading } from "./reading.js";
import { skipUnexpected } from "./simple.js";

/** Text and elements in document order, from their parent's start to its end. */
export function readMixed(
  reader: XmlReader,
  shape: Shape,
  reading: Reading,
): unknown[] {
  const content: unknown[] = [];
  for (;;) {
    const event = reader.next();
    if (event === TEXT) {
      content.push(reader.text);
    } else if (event === START_ELEMENT) {
      const item = readItem(reader, shape, content.length, reading);
      if (item) content.push(item);
      reading.charge(reader);
    } else {
      // An array that was pushed to keeps room for 16 more.
      return content.slice();
    }
  }
}

function readItem(
  reader: XmlReader,
  shape: Shape,
  index: number,
  reading: Reading,
): object | undefined {
  const { localName, namespace } = reader;
  const member =
    find(shape, { localName, namespace }) ??
    find(shape, { localName: undefined, namespace }) ??
    find(shape, { localName, namespace: undefined });
  if (!member) return void skipUnexpected(reader, reading);
  if (member.kind !== "element") return reading.raw(reader);

  const { slot } = member;
  reading.path.push("$content", index, member.key);
  if (slot.name.namespace !== namespace && !reading.encoded) {
    reading.warn(
      "WRONG_NAMESPACE",
      `expected ${formatName(slot.name)}, but found ${formatName(reader)}`,
    );
  }
  const value = reading.value(reader, slot, reading);
  reading.path.length -= 3;
  if (value === undefined) return undefined;
  const item: Struct = {};
  setProperty(item, member, value);
  return item;
}

function find(shape: Shape, query: Query): Member | undefined {
  const [member] = candidates(shape, query);
  return member?.kind === "items" ? find(member.shape, query) : member;
}
