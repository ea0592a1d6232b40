// What `xsi:type` says where the generated type has no place for it.
import type { XmlReader } from "../../xml/reader.js";
import { derivationOf } from "../derivation.js";
import type { Slot, TypeBinding } from "../plan.js";
import { quote } from "../simple/describe.js";
import { hasDataAttributes, typeNamed, xsiType } from "./attributes.js";
import type { Reading } from "./reading.js";

const WAY_OUT = "; generate with --xsi-type keep to have it in the value";

/**
 * The type to read an element of a simple type as. That is the declared one,
 * unless the tables keep a derived one. `undefined` is the declared one with
 * the attributes left out, which was reported.
 */
export function simpleStandIn(
  reader: XmlReader,
  { type: declared, fixed }: Slot,
  reading: Reading,
): TypeBinding | undefined {
  const text = xsiType(reader);
  if (text === undefined) return declared;
  const { types } = reading;
  const named = typeNamed(text, reader, reading);
  if (named === declared) return declared;
  if (named && derivationOf(types, named.key, declared.key)) {
    const keepable =
      fixed === undefined &&
      takesStandIns(declared) &&
      !(named.kind === "complex" && named.abstract);
    if (keepable && types.keepsXsiType) return named;
    // SOAP encoding names a type on every value, and loosely.
    if (reading.encoded && declared.key !== "xs:anySimpleType") return declared;
    const lost = named.kind === "complex" ? " with its attributes" : "";
    reading.notify(
      "TYPE_DROPPED",
      `has the type ${named.key}, which is dropped${lost}${keepable ? WAY_OUT : ""}`,
    );
    return lost ? undefined : declared;
  }
  // Many servers name a base, such as xs:string for an enumeration, which loses nothing.
  if (
    !reading.encoded &&
    !(named && derivationOf(types, declared.key, named.key))
  )
    reading.notify(
      "UNKNOWN_TYPE",
      `has the type ${quote(text)}, which is not known to derive from ${declared.key}`,
    );
  return declared;
}

/** Binary content may be a `DataHandler`, which has no form with a `$type`. */
function takesStandIns(type: TypeBinding): boolean {
  return (
    type.kind === "simple" &&
    !type.attached &&
    type.simple.builtin !== "base64Binary"
  );
}

/** Whether a nil `xs:anyType` element says more than `null` does, and is to be kept as XML. */
export function keepsNilElement(reader: XmlReader, reading: Reading): boolean {
  if (reading.encoded) return false;
  if (xsiType(reader) === undefined && !hasDataAttributes(reader)) return false;
  if (reading.types.keepsXsiType) return true;
  reading.notify(
    "TYPE_DROPPED",
    `is nil, and null drops its type or attributes${WAY_OUT}`,
  );
  return false;
}
