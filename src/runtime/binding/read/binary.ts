import { encodeBase64 } from "../../core/base64.js";
import { contentIdOf } from "../../core/content-ids.js";
import { compactData } from "../../core/data-handler.js";
import type { DataHandler } from "../../core/data-handler.js";
import { isBlank } from "../../xml/characters.js";
import { formatName } from "../../xml/names.js";
import { END_ELEMENT, START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { isInclude, XMIME_NAMESPACES } from "../../xml/xop-include.js";
import type { Slot } from "../plan.js";
import { quote } from "../simple/describe.js";
import type { SimpleType } from "../simple/simple-type.js";
import type { Reading, ValueOfText } from "./reading.js";

/** An `href` that leads out of the envelope, as Axis and gSOAP write them. */
export function attachmentHref(reader: XmlReader): string | undefined {
  const href = reader.attributeCount > 0 && reader.attribute("", "href");
  return href && !href.startsWith("#") ? href : undefined;
}

/** An element's `xs:base64Binary` content: the same value inline, as an `xop:Include` and by `href`. */
export function readBinary(
  reader: XmlReader,
  type: SimpleType,
  slot: Slot,
  reading: Reading,
  valueOfText: ValueOfText,
): unknown {
  let { contentType } = slot;
  if (contentType !== undefined && reader.attributeCount > 0)
    for (const namespace of XMIME_NAMESPACES)
      contentType = reader.attribute(namespace, "contentType") ?? contentType;

  const href = slot.name.localName !== "$value" && attachmentHref(reader);
  if (href) {
    if (reader.readText()?.trim() !== "")
      throw reading.error("has content beside its href");
    return readPart(href, reader, type, contentType, reading);
  }
  // Parsing is what checks the facets and a fixed value.
  const checked = reading.validate || slot.fixed !== undefined;
  let bytes = checked ? undefined : reader.readBytes?.();
  if (bytes) {
    reading.charge(reader);
  } else {
    const text = reader.next() === TEXT ? reader.text : "";
    if (text) reader.next();
    const nested = reader.event === START_ELEMENT;
    if (nested && isInclude(reader) && isBlank(text))
      return readInclude(reader, type, contentType, reading);
    if (nested)
      throw reading.error(
        `expected the text of a ${type.builtin}, but found the element ${formatName(reader)}`,
      );
    bytes = valueOfText(text, reader, type, slot, reading) as
      Uint8Array | undefined;
    if (!bytes) return undefined;
  }
  return contentType === undefined ? bytes : compactData(bytes, contentType);
}

function readInclude(
  reader: XmlReader,
  type: SimpleType,
  contentType: string | undefined,
  reading: Reading,
): DataHandler | Uint8Array {
  const href = reader.attribute("", "href") ?? "";
  reader.skipElement();
  if (reader.nextTag() !== END_ELEMENT)
    throw reading.error("has other content beside its xop:Include");
  return readPart(href, reader, type, contentType, reading);
}

function readPart(
  href: string,
  reader: XmlReader,
  type: SimpleType,
  contentType: string | undefined,
  reading: Reading,
): DataHandler | Uint8Array {
  const id = contentIdOf(href);
  const { unmarshaller } = reading.options;
  const value =
    contentType === undefined
      ? unmarshaller?.bytes(id)
      : unmarshaller?.data(id, contentType);
  if (value === undefined)
    throw reading.error(
      `refers to the attachment ${quote(id)}, which the message does not have`,
    );
  // Parsing is what checks the facets.
  if (value && contentType === undefined && reading.validate)
    type.parse(encodeBase64(value as Uint8Array), reading, reader);
  return value ?? new Uint8Array();
}
