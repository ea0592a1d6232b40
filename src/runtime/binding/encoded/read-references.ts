import { isBytes } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import { SOAP12_ENC_NS, SOAP_ENC_NS } from "../../xml/names.js";
import { END_DOCUMENT, START_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { Slot } from "../plan.js";
import { attachmentHref } from "../read/binary.js";
import type { Reading, ReadValue } from "../read/reading.js";
import { actualType, readAs } from "../read/value.js";
import { quote } from "../simple/describe.js";
import { warnOfRawReferences } from "./raw-references.js";
import type { ItemSlot } from "./read-array.js";

function idOf(reader: XmlReader): string | undefined {
  return reader.attribute("", "id") ?? reader.attribute(SOAP12_ENC_NS, "id");
}

function referenceOf(reader: XmlReader): string | undefined {
  const href = reader.attribute("", "href");
  if (href?.startsWith("#")) return href.slice(1);
  // PHP writes SOAP 1.2's reference with a "#" too.
  return reader.attribute(SOAP12_ENC_NS, "ref")?.replace(/^#/, "");
}

export function findRoot(reader: XmlReader, localName: string): void {
  while (
    reader.event === START_ELEMENT &&
    reader.localName !== localName &&
    (reader.attribute(SOAP_ENC_NS, "root") ?? (idOf(reader) ? "0" : "1")) ===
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
export function referenceReader(origin: XmlReader): ReadValue {
  const start = origin.fork();
  let targets: Map<string, XmlReader> | undefined;
  const known = new Map<string, unknown>();
  let depth = 0;

  return function read(reader, slot: ItemSlot, reading): unknown {
    if (++depth > reading.limits.maxDepth)
      throw limitExceeded(
        "The depth of references",
        reading.limits,
        "maxDepth",
      );
    const reference =
      reader.attributeCount > 0 ? referenceOf(reader) : undefined;
    let value: unknown;
    if (reference === undefined) {
      value = readInPlace(reader, slot, reading);
      warnOfRawReferences(value, reading);
    } else {
      reader.skipElement();
      const target = (targets ??= indexIds(start, reading)).get(reference);
      if (!target)
        throw reading.error(
          `refers to ${quote(reference)}, but no element has that id`,
        );
      const key = keyOf(reference, slot);
      value = known.has(key)
        ? known.get(key)
        : read(target.fork(), slot, reading);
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
    const id = reader.attributeCount > 0 ? idOf(reader) : undefined;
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
    if (known.has(key)) {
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

/** Takes a second pass, so it is made only when the first reference is met. */
function indexIds(reader: XmlReader, reading: Reading): Map<string, XmlReader> {
  const targets = new Map<string, XmlReader>();
  const outside = reader.depth - 1;
  let { event } = reader;
  for (
    ;
    event !== END_DOCUMENT && reader.depth >= outside;
    event = reader.next()
  ) {
    const id = event === START_ELEMENT ? idOf(reader) : undefined;
    if (id === undefined) continue;
    if (targets.has(id))
      throw reading.error(`two elements have the id ${quote(id)}`);
    reader.spend?.("maxTreeNodes", 2 + (reader.depth >> 4));
    targets.set(id, reader.fork());
  }
  return targets;
}
