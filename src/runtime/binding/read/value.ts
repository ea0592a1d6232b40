import { isBytes } from "../../core/bytes.js";
import type { XmlReader } from "../../xml/reader.js";
import { contentSlot } from "../plan.js";
import type {
  ComplexBinding,
  ComplexPlan,
  SimpleBinding,
  Slot,
  Struct,
  TypeBinding,
} from "../plan.js";
import { listIdentified } from "../shared/known-values.js";
import { mayBeShared } from "../shared/markup.js";
import { LiteralReferences } from "../shared/read.js";
import { quote } from "../simple/describe.js";
import { standsFor } from "../type-table.js";
import {
  checkRequiredAttributes,
  hasMarkup,
  isNil,
  readAttributes,
  typeNamed,
  xsiType,
} from "./attributes.js";
import { attachmentHref } from "./binary.js";
import { readContent } from "./content.js";
import { keepsNilElement, simpleStandIn } from "./dropped-types.js";
import type { Reading } from "./reading.js";
import { readSimple } from "./simple.js";
import { keptText, skipRestAndKeep } from "./skipped.js";
import { firstStep } from "./steps.js";

/** The target for the attributes of a simple type, which stores none. */
const NOTHING: Struct = {};

/** Reads an element as its schema describes it. */
export function readLiteral(
  reader: XmlReader,
  slot: Slot,
  reading: Reading,
): unknown {
  const { type } = slot;
  if (type.kind === "simple") {
    if (reader.attributeCount === 0)
      return readSimple(reader, type.simple, slot, reading);
  } else if (type.kind === "complex" && !type.abstract) {
    const plan = type.plan();
    if (!hasMarkup(reader, plan.id !== undefined && !reading.part?.literal))
      return readComplex(
        reader,
        slot,
        type,
        plan,
        plan.structs.make(),
        reading,
      );
  }
  return readMarked(reader, slot, reading);
}

/** Reads an element that may be nil, of another type than declared, or shared. */
function readMarked(reader: XmlReader, slot: Slot, reading: Reading): unknown {
  const { type } = slot;
  const { part } = reading;
  if (!part || !mayBeShared(reader, type, part.literal !== undefined))
    return readAs(reader, slot, actualType(reader, type, reading), reading);
  reading.references ??= new LiteralReferences(reading, { actualType, readAs });
  return reading.references.read(reader, slot, part);
}

/** The declared type, or the one that `xsi:type` puts in its place. */
export function actualType(
  reader: XmlReader,
  declared: TypeBinding,
  reading: Reading,
  implied?: TypeBinding,
): TypeBinding {
  // `readAs` looks at the xsi:type of a simple element.
  if (declared.kind === "simple" || declared.kind === "array") return declared;
  const text = reader.attributeCount > 0 ? xsiType(reader) : undefined;
  const named = text === undefined ? implied : typeNamed(text, reader, reading);
  if (declared.kind === "any") {
    const unusable =
      (named?.kind === "complex" && named.abstract) ||
      (named?.key.startsWith("soapenc:") && !reading.encoded);
    return named && !unusable ? named : declared;
  }
  const fits = named !== undefined && standsFor(named, declared);
  const type = fits ? (named as ComplexBinding) : declared;
  if (text !== undefined && !named && declared.partial) {
    reading.warn(
      "UNKNOWN_TYPE",
      `has the type ${quote(text)}, which was not generated, so it is read as ${declared.key}; add it to wsimport's --types`,
    );
  } else if (text !== undefined && !fits && !reading.encoded) {
    // Encoded replies name their structs carelessly, as in `SOAP-ENC:Struct`.
    reading.warn(
      "UNKNOWN_TYPE",
      `has the type ${quote(text)}, which is not known to derive from ${declared.key}`,
    );
  } else if (type.abstract && !isNil(reader)) {
    reading.warn(
      "UNKNOWN_TYPE",
      `has the abstract type ${type.key}, and no xsi:type that names a concrete one`,
    );
  }
  return type;
}

/**
 * Reads the element as `type`. `onCreate` sees an object before its content is
 * read, so that the content can refer back to it.
 */
export function readAs(
  reader: XmlReader,
  slot: Slot,
  type: TypeBinding,
  reading: Reading,
  onCreate?: (value: unknown) => void,
): unknown {
  let dropsAttributes = false;
  if (slot.type.kind === "simple" && reader.attributeCount > 0) {
    const standIn = simpleStandIn(reader, slot, reading);
    dropsAttributes = !standIn;
    type = standIn ?? type;
  }
  const tagged = type !== slot.type;
  if (reader.attributeCount > 0 && isNil(reader)) {
    if (
      slot.type.kind === "any" &&
      (!slot.nillable || keepsNilElement(reader, reading))
    )
      return reading.raw(reader);
    return readNil(reader, slot, type, reading, dropsAttributes);
  }
  if (type.kind === "any") return reading.raw(reader);
  if (type.kind === "complex") {
    const plan = type.plan();
    const value = plan.structs.make();
    if (tagged) value["$type"] = type.key;
    onCreate?.(value);
    return readComplex(reader, slot, type, plan, value, reading);
  }
  if (type.kind === "array") {
    const items: unknown[] = [];
    const value = tagged ? { $type: type.key, $value: items } : items;
    onCreate?.(value);
    reading.encodedArray?.(reader, type, items, reading);
    return value;
  }
  if (
    !dropsAttributes &&
    (type.simple.builtin !== "base64Binary" || !attachmentHref(reader))
  )
    readAttributes(reader, undefined, NOTHING, reading);
  const place = tagged
    ? contentSlot(slot, reading.types.slot(slot.name, type))
    : slot;
  const value = readSimple(reader, type.simple, place, reading);
  return tagged && value !== undefined
    ? { $type: type.key, $value: value }
    : value;
}

function readComplex(
  reader: XmlReader,
  slot: Slot,
  type: ComplexBinding,
  plan: ComplexPlan,
  value: Struct,
  reading: Reading,
): Struct {
  if (plan.id) listIdentified(value, type, reading);
  const { attributeCount } = reader;
  const required =
    attributeCount > 0 ? readAttributes(reader, plan, value, reading) : 0;
  if (required < plan.requiredAttributes)
    checkRequiredAttributes(plan, value, reading);
  if (plan.value) {
    const place = contentSlot(slot, plan.value);
    const { simple } = place.type as SimpleBinding;
    const content = readSimple(reader, simple, place, reading);
    if (isBytes(content)) reading.charge(reader);
    if (content !== undefined) value["$value"] = content;
    else reading.requireValue();
  } else if (plan.mixed) {
    const content = reading.support.mixed!.read(reader, plan.shape, reading);
    if (content.length > 0) value["$content"] = content;
  } else if (
    plan.byModel &&
    !reading.encoded &&
    (reading.validate || plan.byModel === "always")
  ) {
    reading.support.models!.read(reader, plan.shape, value, reading);
  } else {
    const members = readContent(
      reader,
      reader.nextTag(firstStep(plan.shape)),
      plan.shape,
      value,
      reading,
      plan.keepsText,
    );
    plan.structs.expect(attributeCount + members);
  }
  return value;
}

/** Whether the generated type admits `{ $type, $nil: true }`: only a type with attributes has `$nil`. */
function hasBareNil(type: TypeBinding): boolean {
  if (type.kind !== "complex" || type.abstract) return false;
  const { attributes, anyAttribute } = type.plan();
  return attributes.length > 0
    ? !attributes.some(({ required }) => required)
    : anyAttribute !== undefined;
}

function readNil(
  reader: XmlReader,
  slot: Slot,
  type: TypeBinding,
  reading: Reading,
  dropsAttributes: boolean,
): unknown {
  let value: Struct | null | undefined = null;
  if (!slot.nillable) {
    reading.warn("UNEXPECTED_NIL", "is nil, but is not nillable");
    value = undefined;
  } else if (slot.type.kind === "simple" && type !== slot.type) {
    reading.notify(
      "TYPE_DROPPED",
      `is nil, and null drops its type ${type.key}`,
    );
  } else if (slot.type.kind !== "any" && !dropsAttributes) {
    const attributes: Struct = {};
    const plan = type.kind === "complex" ? type.plan() : undefined;
    readAttributes(reader, plan, attributes, reading);
    const tag = type !== slot.type && { $type: type.key };
    const keepsTag = tag && !reading.encoded && hasBareNil(type);
    if (plan && (keepsTag || Object.keys(attributes).length > 0)) {
      checkRequiredAttributes(plan, attributes, reading);
      value = { ...tag, $nil: true, ...attributes };
    }
  }
  const text = reader.readText();
  if (text?.trim() !== "") {
    const content =
      text === undefined
        ? skipRestAndKeep(reader, reading)
        : keptText(text, reading);
    reading.warn("UNEXPECTED_TEXT", "is nil, but has content", content);
  }
  return value;
}
