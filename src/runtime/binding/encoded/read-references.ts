import { isBytes } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import { SOAP_ENC_NS } from "../../xml/names.js";
import { START_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { MessagePart } from "../bindings.js";
import type { Slot } from "../plan.js";
import { attachmentHref } from "../read/binary.js";
import type { Reading, ReadValue } from "../read/reading.js";
import { actualType, readAs } from "../read/value.js";
import {
  describeDangling,
  duplicateId,
  indexOf,
  ownerOf,
} from "../shared/id-index.js";
import { soapId, soapReference } from "../shared/markup.js";
import { markReceivedShared } from "../shared/weight.js";
import { quote } from "../simple/describe.js";
import { warnOfRawReferences } from "./raw-references.js";
import type { ItemSlot } from "./read-array.js";

export function findRoot(reader: XmlReader, localName: string): void {
  while (
    reader.event === START_ELEMENT &&
    reader.localName !== localName &&
    (reader.attribute(SOAP_ENC_NS, "root") ?? (soapId(reader) ? "0" : "1")) ===
      "0"
  ) {
    reader.skipElement();
    reader.nextTag();
  }
}

/**
 * Follows `href`s. A shared value is read once for each form that it takes, so
 * it stays shared, cycles close, and references cannot multiply the input.
 */
export function referenceReader(): ReadValue {
  let depth = 0;

  return function read(reader, slot: ItemSlot, reading): unknown {
    if (++depth > reading.limits.maxDepth)
      throw limitExceeded(
        "The depth of references",
        reading.limits,
        "maxDepth",
      );
    const reference =
      reader.attributeCount > 0 ? soapReference(reader) : undefined;
    let value: unknown;
    if (reference === undefined) {
      value = readInPlace(reader, slot, reading);
      warnOfRawReferences(value, reading);
    } else {
      reader.skipElement();
      const from = reading.part!;
      const [part, target] = findTarget(reference, from, reading);
      const known = knownIn(part);
      const key = keyOf(reference, slot);
      reading.part = part;
      if (known.has(key)) markReceivedShared(known.get(key));
      value = known.has(key)
        ? known.get(key)
        : read(target.fork(), slot, reading);
      reading.part = from;
      known.set(key, value);
      // Unlike an object, a shared text is spelled out each time it is written.
      const leaf = (value as { $value?: unknown } | null)?.$value ?? value;
      if (typeof leaf === "string" || isBytes(leaf))
        reader.spend?.("maxNodes", leaf.length >> 5);
    }
    depth--;
    return value;
  };

  function readInPlace(reader: XmlReader, slot: ItemSlot, reading: Reading) {
    const id = reader.attributeCount > 0 ? soapId(reader) : undefined;
    const type = actualType(reader, slot.type, reading, slot.implied);
    const href = attachmentHref(reader);
    if (
      href &&
      type.kind === "simple" &&
      type.simple.builtin !== "base64Binary"
    )
      throw reading.error(
        `refers to the attachment ${quote(href)}, but its type is not binary`,
      );
    if (id === undefined) return readAs(reader, slot, type, reading);
    const key = keyOf(id, slot);
    const known = knownIn(reading.part!);
    if (known.has(key)) {
      markReceivedShared(known.get(key));
      reader.skipElement();
    } else {
      const remember = (value: unknown) => known.set(key, value);
      remember(readAs(reader, slot, type, reading, remember));
    }
    return known.get(key);
  }
}

function keyOf(id: string, { type }: Slot): string {
  return `${type.key}/${type.kind === "array" ? type.dimensions : 0}/${id}`;
}

/** The values that were made of a part's elements, by `keyOf`. */
function knownIn(part: MessagePart): Map<string, unknown> {
  return (part.encoded ??= new Map());
}

function findTarget(
  reference: string,
  from: MessagePart,
  reading: Reading,
): [MessagePart, XmlReader] {
  const { targets, duplicates } = indexOf(from);
  for (const key of duplicates) throw duplicateId(key, reading);
  const part = targets.has(reference)
    ? from
    : ownerOf(reference, from, reading);
  if (!part) throw reading.error(describeDangling(reference, from));
  return [part, indexOf(part).targets.get(reference)!.reader];
}
