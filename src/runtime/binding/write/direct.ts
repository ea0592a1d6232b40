// A short cut from the values that fill large messages to XML text. It gives the
// bytes that `writeValue` gives, and leaves to that each element that is unusual,
// declares a namespace or is in error.
import { BoundName } from "../../xml/bound-name.js";
import type { XmlTextWriter } from "../../xml/text-writer.js";
import type { XmlWriter } from "../../xml/writer.js";
import { allowsForms } from "../context.js";
import type { WriteOptions } from "../context.js";
import { contentSlot } from "../plan.js";
import type { ComplexBinding, SimpleBinding, Slot, Struct } from "../plan.js";
import { getProperty, isStruct, property } from "../properties.js";
import { writeNode } from "./content.js";
import { fieldOf, layoutOf } from "./layouts.js";
import type { Field, Layout } from "./layouts.js";
import { formatText } from "./simple.js";
import { chosenType, writeValue } from "./value.js";
import { XSI_NIL, XSI_TYPE } from "./writing.js";
import type { Decorate, Writing } from "./writing.js";

const GREATER = 0x3e;
const TYPE_KEY = /* @__PURE__ */ property("$type");
const NIL = /* @__PURE__ */ new BoundName(XSI_NIL, false);
const TYPE = /* @__PURE__ */ new BoundName(XSI_TYPE, false);

export function canWriteDirectly(
  writer: XmlWriter,
  options: WriteOptions,
): boolean {
  return (
    (writer as XmlTextWriter).direct === writer &&
    allowsForms(options) &&
    !options.xsiType
  );
}

/** Stands in for `writeValue` where `canWriteDirectly` holds. */
export function writeDirectly(
  writer: XmlWriter,
  slot: Slot,
  value: unknown,
  writing: Writing,
  decorate?: Decorate,
): void {
  if (decorate) return writeValue(writer, slot, value, writing, decorate);
  (writer as XmlTextWriter).startContent();
  writeElement(writer as XmlTextWriter, fieldOf(slot), value, writing);
}

function writeElement(
  writer: XmlTextWriter,
  field: Field,
  value: unknown,
  writing: Writing,
): void {
  const written =
    field.bind(writer.binder) &&
    (value === null
      ? writeNil(writer, field, writing)
      : field.isShort
        ? writer.output.tryElement(field.bytes, field.form, value, false)
        : field.layout !== null && writeObject(writer, field, value, writing));
  if (!written) writeValue(writer, field.slot, value, writing);
}

function writeNil(
  { binder, output }: XmlTextWriter,
  field: Field,
  writing: Writing,
): boolean {
  if (
    !field.slot.nillable ||
    writing.depth >= writing.limits.maxDepth ||
    !NIL.bind(binder)
  )
    return false;
  output.startTag(field.bytes);
  output.attribute(NIL.bytes, "true");
  output.ascii("/>");
  return true;
}

/** Writes an element of a complex type, or returns false before it has written anything. */
function writeObject(
  writer: XmlTextWriter,
  field: Field,
  value: unknown,
  writing: Writing,
): boolean {
  if (!isStruct(value) || writing.depth >= writing.limits.maxDepth)
    return false;
  const declared = (field.layout ??= layoutOf(
    field.slot.type as ComplexBinding,
  ));
  // For V8 each object that begins with a spread is a new kind, which a load by name must first learn.
  const typeKey =
    declared.standIns === undefined
      ? value["$type"]
      : getProperty(value, TYPE_KEY);
  const layout =
    typeKey === undefined
      ? declared
      : standIn(declared, typeKey, value, writing);
  if (layout.declines) return false;

  let isTagged = layout !== declared;
  const { keyOrder } = layout;
  let place = 0;
  for (const key in value) {
    // Objects of one type mostly have the same keys in the same order, which saves a lookup.
    if (place < keyOrder.length && keyOrder[place] === key) place++;
    else if (key === "$type") isTagged = typeKey !== undefined;
    else if (layout.keys.has(key)) keyOrder[place++] = key;
    else if (value[key] !== undefined) return false;
  }
  const { binder, output } = writer;
  if (isTagged && !(TYPE.bind(binder) && layout.typeName?.bind(binder)))
    return false;
  if (layout.hasExtras && !bindExtras(writer, layout, value)) return false;

  writing.depth++;
  const { repeated } = writing;
  if (repeated?.received !== undefined) repeated.countCopy(value, writing);
  // A descendant may spell this field with another prefix.
  const name = field.bytes;
  output.startTag(name);
  if (isTagged) output.nameAttribute(TYPE.bytes, layout.typeName!.bytes);
  const { attributes } = layout;
  for (let index = 0; index < attributes.length; index++) {
    const attribute = attributes[index]!;
    const given = value[attribute.key];
    if (
      given === undefined
        ? attribute.required
        : !(
            attribute.isShort &&
            output.tryAttribute(attribute.bytes, attribute.form, given)
          )
    )
      writeAttribute(writer, attribute, given, writing);
  }

  const isShort = layout.isShort && field.slot.fixed === undefined;
  if (!(
    isShort && output.tryElement(name, layout.form, value["$value"], true)
  )) {
    output.byte(GREATER);
    const start = output.offset;
    if (layout.value === undefined)
      writeChildren(writer, layout, value, writing);
    else
      writeText(writer, contentSlot(field.slot, layout.value), value, writing);
    if (output.offset > start) output.endTag(name);
    else output.closeAsEmpty();
  }
  writing.depth--;
  return true;
}

function writeChildren(
  writer: XmlTextWriter,
  layout: Layout,
  owner: Struct,
  writing: Writing,
): void {
  const { children } = layout;
  const { binder, output } = writer;
  const { path } = writing;
  for (let index = 0; index < children.length; index++) {
    const field = children[index] ?? onlyBranch(layout.branches[index]!, owner);
    const value = field === undefined ? field : owner[field.key];
    if (field === undefined || value === undefined) {
      if (field?.required !== false)
        writeNode(writer, layout.nodes[index]!, owner, writing);
    } else if (field.repeated) {
      path.push(field.key);
      const items = writing.array(value);
      for (let at = 0; at < items.length; at++) {
        path.push(at);
        writeElement(writer, field, items[at], writing);
        path.pop();
      }
      path.pop();
    } else if (!(
      field.isShort &&
      field.bind(binder) &&
      output.tryElement(field.bytes, field.form, value, false)
    )) {
      path.push(field.key);
      writeElement(writer, field, value, writing);
      path.pop();
    }
  }
}

/** The branch of a choice that has a value, if no other has. */
function onlyBranch(
  branches: readonly Field[],
  owner: Struct,
): Field | undefined {
  let found: Field | undefined;
  for (let index = 0; index < branches.length; index++) {
    if (owner[branches[index]!.key] === undefined) continue;
    if (found) return undefined;
    found = branches[index];
  }
  return found;
}

function standIn(
  declared: Layout,
  typeKey: unknown,
  value: Struct,
  writing: Writing,
): Layout {
  const known = (declared.standIns ??= new Map<unknown, Layout>());
  let layout = known.get(typeKey);
  if (!layout) {
    const type = chosenType(declared.type, value, writing);
    known.set(typeKey, (layout = layoutOf(type as ComplexBinding)));
  }
  return layout;
}

/** Returns false for a value with undeclared content, or an attribute whose namespace must be declared. */
function bindExtras(
  { binder }: XmlTextWriter,
  { attributes }: Layout,
  value: Struct,
): boolean {
  for (const field of attributes)
    if (value[field.key] !== undefined && !field.bind(binder)) return false;
  return value["$attributes"] === undefined && value["$text"] === undefined;
}

/** Writes an attribute that has no short cut, or refuses it. */
function writeAttribute(
  writer: XmlTextWriter,
  { slot, key, bytes }: Field,
  value: unknown,
  writing: Writing,
): void {
  if (value === undefined)
    return writing.refuse("required", "is required", key);
  writing.path.push(key);
  writer.output.attribute(bytes, textOf(writer, slot, value, writing));
  writing.path.pop();
}

function writeText(
  writer: XmlTextWriter,
  slot: Slot,
  { $value }: Struct,
  writing: Writing,
): void {
  writing.path.push("$value");
  if ($value === undefined) writing.refuse("required", "is required");
  else writer.text(textOf(writer, slot, $value, writing));
  writing.path.pop();
}

function textOf(
  writer: XmlWriter,
  slot: Slot,
  value: unknown,
  writing: Writing,
): string {
  const { simple } = slot.type as SimpleBinding;
  return formatText(writer, simple, slot, value, writing);
}
