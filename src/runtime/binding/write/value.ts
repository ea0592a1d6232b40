import { isXmlElement, writeElementContent } from "../../xml/tree.js";
import type { XmlWriter } from "../../xml/writer.js";
import { derivationOf } from "../derivation.js";
import { contentSlot } from "../plan.js";
import type {
  ComplexBinding,
  SimpleBinding,
  Slot,
  Struct,
  TypeBinding,
} from "../plan.js";
import { getProperty, isStruct, listNames } from "../properties.js";
import { describeValue } from "../simple/describe.js";
import { standsFor } from "../type-table.js";
import { writeContent, writeWithExtras } from "./content.js";
import { formatText, writeSimple } from "./simple.js";
import {
  writeUndeclaredAttribute,
  writeUndeclaredElements,
} from "./undeclared.js";
import { XSI_NIL, XSI_TYPE } from "./writing.js";
import type { Decorate, Writing } from "./writing.js";

const boxKeys = /* @__PURE__ */ new Set(["$type", "$value"]);

/** Writes a value as the element of `slot`. */
export function writeValue(
  writer: XmlWriter,
  slot: Slot,
  value: unknown,
  writing: Writing,
  decorate?: Decorate,
): void {
  const declared = slot.type;
  if (
    declared.kind === "simple" &&
    value !== null &&
    !decorate &&
    !isTagged(value)
  ) {
    const { simple } = declared;
    if (
      !simple.qualifies &&
      simple.builtin !== "base64Binary" &&
      !writing.tagsAll
    ) {
      const text = formatText(writer, simple, slot, value, writing);
      return writer.leaf(slot.name, text, simple.plain && writing.checksText);
    }
  }
  const raw =
    declared.kind === "any" && isXmlElement(value) ? value : undefined;
  if (++writing.depth > writing.limits.maxDepth) throw writing.tooDeep();
  const type =
    raw || value === null ? undefined : chosenType(declared, value, writing);
  writer.startElement(
    slot.name,
    type?.kind === "complex" && type.plan().anyAttribute
      ? writing.support.attributes!.prefixes(value as Struct, writing)
      : raw?.namespaces,
  );
  decorate?.(writer);
  const { repeated } = writing;
  const mark =
    type?.kind === "complex" && type.plan().attributes.length > 1
      ? repeated?.identify(writer, type, value as Struct, writing)
      : undefined;
  if (mark === "reference") {
    writer.endElement();
    writing.depth--;
    return;
  }
  if (repeated?.received) repeated.countCopy(value as object, writing);
  if (type) writeTyped(writer, slot, type, value, writing, mark === "id");
  else if (raw) writeElementContent(writer, raw);
  else writeNull(writer, slot, writing);
  writer.endElement();
  writing.depth--;
}

function writeNull(writer: XmlWriter, slot: Slot, writing: Writing): void {
  checkNillable(slot, writing);
  if (writing.validate && slot.type.kind === "complex")
    writing.support.attributes?.write(writer, slot.type.plan(), {}, writing);
  writer.attribute(XSI_NIL, "true");
}

function checkNillable(slot: Slot, writing: Writing): void {
  if (!slot.nillable)
    writing.refuse("required", "is not nillable, so it cannot be null");
}

function writeTyped(
  writer: XmlWriter,
  slot: Slot,
  type: TypeBinding,
  value: unknown,
  writing: Writing,
  hasId: boolean,
): void {
  const tagged = type !== slot.type;
  // A reference has no type of its own.
  if (
    type.name &&
    (tagged || (writing.tagsAll && !(type as SimpleBinding).simple?.href))
  )
    writer.attribute(XSI_TYPE, writer.qualify(type.name));
  if (type.kind === "complex")
    return writeComplex(writer, slot, type, value as Struct, writing, hasId);

  if (tagged) {
    writing.checkKeys(value as Struct, boxKeys);
    writing.path.push("$value");
    value = (value as Struct)["$value"];
    slot = contentSlot(slot, writing.types.slot(slot.name, type));
  }
  if (type.kind === "array")
    writing.encodedArray?.(writer, type, value, writing);
  else
    writeSimple(writer, (type as SimpleBinding).simple, slot, value, writing);
  if (tagged) writing.path.pop();
}

/** The declared type, or the one that the value's `$type` names. */
export function chosenType(
  declared: TypeBinding,
  value: unknown,
  writing: Writing,
): TypeBinding {
  if (declared.kind === "array") return declared;
  if (declared.kind === "simple")
    return isTagged(value) ? simpleStandIn(declared, value, writing) : declared;
  if (declared.kind === "any") {
    const key = isStruct(value) ? value["$type"] : undefined;
    const type = typeof key === "string" && writing.types.byKey(key);
    if (type && type.name && type.kind !== "any" && !isAbstract(type))
      return type;
    throw key === undefined
      ? writing.error(
          `expected an XmlElement or a value with its type, such as { $type: "xs:string", $value: "text" }, got ${describeValue(value)}`,
        )
      : writing.errorAt(
          "$type",
          `${describeValue(key)} is not a type that can be sent`,
        );
  }
  const key = writing.struct(value)["$type"];
  const type =
    key === undefined
      ? declared
      : typeof key === "string" && writing.types.byKey(key);
  const nameable = type && (type === declared || type.name);
  if (nameable && !isAbstract(type) && standsFor(type, declared)) return type;
  const options = writing.types.standIns(declared);
  // A contract may have an abstract type with nothing derived from it.
  if (key === undefined && options.length === 0) return declared;
  const reason = `expected one of ${listNames(options.length > 0 ? options : [declared.key])}, got ${describeValue(key)}`;
  if (key !== undefined) throw writing.errorAt("$type", reason);
  writing.refuse("required", reason, "$type");
  return declared;
}

function isTagged(value: unknown): value is Struct {
  return typeof value === "object" && value !== null && "$type" in value;
}

/** The type that a value names in the place of a simple one. */
function simpleStandIn(
  declared: TypeBinding,
  { $type: key }: Struct,
  writing: Writing,
): TypeBinding {
  const { types } = writing;
  const type = typeof key === "string" && types.byKey(key);
  // A copy counts as another type, so that it is unboxed and named in xsi:type.
  if (
    type &&
    type.name &&
    !isAbstract(type) &&
    derivationOf(types, key, declared.key)
  )
    return type === declared ? { ...type } : type;
  throw writing.errorAt(
    "$type",
    `${describeValue(key)} is not a type that derives from ${declared.key}`,
  );
}

function isAbstract(type: TypeBinding): boolean {
  return type.kind === "complex" && type.abstract;
}

function writeComplex(
  writer: XmlWriter,
  slot: Slot,
  type: ComplexBinding,
  value: Struct,
  writing: Writing,
  hasId: boolean,
): void {
  const plan = type.plan();
  let nil = false;
  let extras: string[] | undefined;
  for (const key in value) {
    if (plan.keys.has(key) || value[key] === undefined) continue;
    if (key === "$type") {
      // Some servers want to be told even the declared type. Any other has been written already.
      if (type === slot.type && type.name && !writing.tagsAll)
        writer.attribute(XSI_TYPE, writer.qualify(type.name));
    } else if (key === "$nil" && value[key] === true) nil = true;
    else if (!writing.sendsUnknown(key)) throw unknownKey(key, type, writing);
    else if (plan.value)
      writeUndeclaredAttribute(writer, key, value[key], writing);
    else (extras ??= []).push(key);
  }
  if (plan.attributes.length > 0 || plan.anyAttribute)
    writing.support.attributes!.write(writer, plan, value, writing, hasId);

  if (nil) {
    checkNillable(slot, writing);
    const extra =
      plan.shape.members.find((m) => getProperty(value, m) !== undefined)
        ?.key ??
      ["$value", "$content", "$text"].find((key) => value[key] !== undefined) ??
      extras?.[0];
    if (extra) throw writing.errorAt(extra, "cannot be sent along with $nil");
    writer.attribute(XSI_NIL, "true");
  } else if (plan.value) {
    const place = contentSlot(slot, plan.value);
    const { simple } = place.type as SimpleBinding;
    writing.path.push("$value");
    if (value["$value"] === undefined)
      writing.refuse("required", "is required");
    else writeSimple(writer, simple, place, value["$value"], writing);
    writing.path.pop();
  } else if (plan.mixed) {
    writing.support.mixed!.write(
      writer,
      plan.shape,
      value["$content"] ?? [],
      writing,
    );
    const { namespace } = slot.name;
    for (const localName of extras ?? [])
      writeUndeclaredElements(
        writer,
        { namespace, localName },
        value[localName],
        writing,
      );
  } else {
    const text = plan.keepsText ? value["$text"] : undefined;
    if (typeof text === "string") writer.text(text);
    else if (text !== undefined)
      throw writing.errorAt("$text", "must be a string");
    if (extras)
      writeWithExtras(
        writer,
        plan.shape,
        value,
        extras,
        writing,
        slot.name.namespace,
      );
    else writeContent(writer, plan.shape, value, writing);
  }
}

export function unknownKey(
  key: string,
  type: ComplexBinding,
  writing: Writing,
): Error {
  const { types } = writing;
  const owners = types
    .standIns(type)
    .filter((name) =>
      (types.byKey(name) as ComplexBinding).plan().keys.has(key),
    );
  const hint =
    owners.length > 0 ? `, or a $type that has it: ${listNames(owners)}` : "";
  return writing.unknownKey(key, type.plan().keys, hint, true);
}
