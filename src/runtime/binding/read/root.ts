import { formatName } from "../../xml/names.js";
import { bookmark, START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { MessagePart } from "../bindings.js";
import type { ReadOptions } from "../context.js";
import type { ComplexBinding, Shape, Struct } from "../plan.js";
import { setProperty } from "../properties.js";
import type { Root } from "../root.js";
import { isReferredTo } from "../shared/id-index.js";
import { readContent } from "./content.js";
import { Reading } from "./reading.js";
import { isRenamedWrapper } from "./renamed.js";
import { skipUnexpected } from "./simple.js";
import { readLiteral } from "./value.js";

const SOAP12_RPC_NS = "http://www.w3.org/2003/05/soap-rpc";

function begin(
  reader: XmlReader,
  root: Root,
  options: ReadOptions,
  part: MessagePart | undefined,
): Reading {
  const { encoding, encoded } = root;
  const reading = new Reading(options, root.types, {
    value: encoded && encoding ? encoding.reader() : readLiteral,
    support: root.support,
    encodedArray: encoding?.readArray,
    encoded: encoded !== undefined,
  });
  reading.part = part ?? { open: bookmark(reader) };
  reading.path.push(root.label);
  return reading;
}

/** A header or a fault's detail, which the caller has matched by name. */
export function readSingle(
  reader: XmlReader,
  root: Root,
  options: ReadOptions,
  part?: MessagePart,
): unknown {
  const reading = begin(reader, root, options, part);
  return reading.value(reader, root.slot, reading);
}

export function readBody(
  reader: XmlReader,
  root: Root,
  options: ReadOptions,
  part?: MessagePart,
): unknown {
  const reading = begin(reader, root, options, part);
  if (root.bare) return readParts(reader, root.bare, reading);

  const { name, type } = root.slot;
  if (root.encoded) root.encoding?.findRoot(reader, name.localName);
  if (reader.event !== START_ELEMENT) {
    const reason = `expected ${formatName(name)}, but the body is empty`;
    if (type.kind !== "complex") throw reading.error(reason);
    reading.warn("MISSING_VALUE", reason);
    return readParts(reader, type.plan().shape, reading);
  }
  checkName(reader, root, reading);
  const value = root.rpc
    ? readWrapper(reader, (type as ComplexBinding).plan().shape, reading)
    : reading.value(reader, root.slot, reading);
  if (value === undefined) reading.requireValue();
  for (
    let event;
    (event = reader.nextTag()) === START_ELEMENT || event === TEXT;
  ) {
    // Axis puts the values of encoded headers after the payload, even a literal one.
    if (
      !root.encoded &&
      event === START_ELEMENT &&
      isReferredTo(reader, reading.part)
    )
      reader.skipElement();
    else skipUnexpected(reader, reading);
  }
  return value;
}

function checkName(reader: XmlReader, root: Root, reading: Reading): void {
  const { name } = root.slot;
  const reply = reading.options.side === "client";
  // SOAP gives the name of an encoded reply's wrapper no meaning.
  if (root.rpc && root.encoded && reply) return;
  const reason = `expected ${formatName(name)}, but found ${formatName(reader)}`;
  if (reader.localName !== name.localName) {
    if (!(root.rpc && reply) && !isRenamedWrapper(reader, root.slot, reading))
      throw reading.error(reason);
    reading.warn("UNKNOWN_ELEMENT", reason);
  } else if (reader.namespace !== name.namespace) {
    reading.warn("WRONG_NAMESPACE", reason);
  }
}

function readParts(
  reader: XmlReader,
  shape: Shape,
  reading: Reading,
  value: Struct = {},
): Struct {
  readContent(reader, reader.event, shape, value, reading);
  return value;
}

function readWrapper(
  reader: XmlReader,
  shape: Shape,
  reading: Reading,
): Struct {
  const onElement = () => reader.event === START_ELEMENT;
  reader.nextTag();
  if (onElement() && reader.namespace === SOAP12_RPC_NS) {
    reader.skipElement();
    reader.nextTag();
  }
  const value: Struct = {};
  const [result] = shape.members;
  // Nor has the name of its return value, which is the first accessor.
  if (
    reading.encoded &&
    reading.options.side === "client" &&
    result?.kind === "element" &&
    onElement() &&
    !shape.named.has(reader.localName) &&
    !comesLater(reader.fork(), result.slot.name.localName)
  ) {
    reading.path.push(result.key);
    const returned = reading.value(reader, result.slot, reading);
    if (returned !== undefined) setProperty(value, result, returned);
    reading.path.pop();
    reader.nextTag();
  }
  return readParts(reader, shape, reading, value);
}

/** Delphi puts shared values inside the wrapper, ahead of the return value. */
function comesLater(reader: XmlReader, localName: string): boolean {
  do reader.skipElement();
  while (reader.nextTag() === START_ELEMENT && reader.localName !== localName);
  return reader.event === START_ELEMENT;
}
