// A short cut from the values that fill large messages to XML text. It gives the
// bytes that `writeValue` gives, and leaves to that each element that is unusual,
// declares a namespace or is in error.
import { markupBytes } from "../../xml/markup-bytes.js";
import { XmlTextWriter } from "../../xml/text-writer.js";
import type { XmlWriter } from "../../xml/writer.js";
import { allowsForms } from "../context.js";
import type { WriteOptions } from "../context.js";
import { contentSlot } from "../plan.js";
import type { ComplexBinding, SimpleBinding, Slot, Struct } from "../plan.js";
import { isStruct } from "../properties.js";
import { stringForm } from "../simple/forms.js";
import { writeNode } from "./content.js";
import { Field, fieldOf, layoutOf } from "./layouts.js";
import type { Layout } from "./layouts.js";
import { formatText } from "./simple.js";
import { chosenType, writeValue } from "./value.js";
import { XSI_NIL } from "./writing.js";
import type { Decorate, Writing } from "./writing.js";

const GREATER = 0x3e;
const NIL_END = /* @__PURE__ */ markupBytes('true"/>');
const START_TAG_END = /* @__PURE__ */ markupBytes(">");
const NIL = /* @__PURE__ */ new Field({
  name: XSI_NIL,
  type: { kind: "any" },
} as Slot);

/** A subclass of the writer adds text of its own, so it must see each element. */
export function canWriteDirectly(
  writer: XmlWriter,
  options: WriteOptions,
): boolean {
  return (
    writer.constructor === XmlTextWriter &&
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
  const { binder } = writer;
  const written =
    (field.stamp === binder.stamp || field.bind(binder, false)) &&
    (value === null
      ? writeNil(writer, field, writing)
      : field.isComplex
        ? writeObject(writer, field, value, writing)
        : writeLeaf(writer, field, value, false));
  if (!written) writeValue(writer, field.slot, value, writing);
}

function writeNil(
  { binder, output }: XmlTextWriter,
  field: Field,
  writing: Writing,
): boolean {
  if (!field.slot.nillable || writing.depth >= writing.limits.maxDepth)
    return false;
  if (NIL.stamp !== binder.stamp && !NIL.bind(binder, true)) return false;
  output.markup(field.open);
  output.reopenTag();
  output.markup(NIL.open);
  output.markup(NIL_END);
  return true;
}

/** Writes a simple element or an attribute, or returns false. */
function writeLeaf(
  { output }: XmlTextWriter,
  { open, form, close }: Field,
  value: unknown,
  isAttribute: boolean,
): boolean {
  if (form === stringForm)
    return (
      typeof value === "string" &&
      output.textBetween(open, value, close, isAttribute)
    );
  return form !== undefined && output.between(open, form, value, close);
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
  const typeKey = value["$type"];
  const layout =
    typeKey === undefined
      ? declared
      : standIn(declared, typeKey, value, writing);
  if (layout.declines || layout.type.abstract) return false;

  let isTagged = layout !== declared;
  const { keyOrder } = layout;
  let place = 0;
  for (const key in value) {
    // Objects of one type mostly have the same keys in the same order, which saves a lookup.
    if (place < keyOrder.length && keyOrder[place] === key) place++;
    else if (key === "$type")
      isTagged = typeKey !== undefined && !!layout.type.name;
    else if (layout.keys.has(key)) keyOrder[place++] = key;
    else if (value[key] !== undefined) return false;
  }
  const { binder, output } = writer;
  if (isTagged && layout.typeStamp !== binder.stamp && !layout.bindType(binder))
    return false;
  if (layout.isFussy && !isUsual(writer, layout, value)) return false;

  writing.depth++;
  const { repeated } = writing;
  if (repeated?.received) repeated.countCopy(value, writing);
  // A descendant may spell this field under another prefix.
  const { close } = field;
  output.markup(field.open);
  output.reopenTag();
  if (isTagged) output.markup(layout.typeMarkup);
  const { attributes } = layout;
  for (let index = 0; index < attributes.length; index++) {
    const attribute = attributes[index]!;
    const given = value[attribute.key];
    if (
      given === undefined
        ? attribute.required
        : !writeLeaf(writer, attribute, given, true)
    )
      writeAttribute(writer, attribute, given, writing);
  }

  const form = layout.value && field.slot.fixed === undefined && layout.form;
  if (!form || !output.between(START_TAG_END, form, value["$value"], close)) {
    output.byte(GREATER);
    const start = output.offset;
    if (layout.value)
      writeText(
        writer,
        contentSlot(field.slot, layout.value),
        value["$value"],
        writing,
      );
    else writeChildren(writer, layout, value, writing);
    if (output.offset > start) output.markup(close);
    else {
      output.reopenTag();
      output.ascii("/>");
    }
  }
  writing.depth--;
  return true;
}

function standIn(
  declared: Layout,
  typeKey: unknown,
  value: Struct,
  writing: Writing,
): Layout {
  let layout = declared.standIns.get(typeKey);
  if (!layout) {
    layout = layoutOf(
      chosenType(declared.type, value, writing) as ComplexBinding,
    );
    declared.standIns.set(typeKey, layout);
  }
  return layout;
}

/** Whether a value has no rare property, and no attribute whose namespace must be declared. */
function isUsual(
  { binder }: XmlTextWriter,
  layout: Layout,
  value: Struct,
): boolean {
  for (const key of layout.rareKeys) if (value[key] !== undefined) return false;
  for (const field of layout.qualified) {
    if (
      field.stamp !== binder.stamp &&
      value[field.key] !== undefined &&
      !field.bind(binder, true)
    )
      return false;
  }
  return true;
}

/** Writes an attribute that `writeLeaf` has declined, or refuses it. */
function writeAttribute(
  writer: XmlTextWriter,
  field: Field,
  value: unknown,
  writing: Writing,
): void {
  const { slot, key } = field;
  if (value === undefined)
    return writing.refuse("required", "is required", key);
  const { output } = writer;
  writing.path.push(key);
  output.markup(field.open);
  output.escaped(format(writer, slot, value, writing), true);
  output.markup(field.close);
  writing.path.pop();
}

function writeText(
  writer: XmlTextWriter,
  slot: Slot,
  value: unknown,
  writing: Writing,
): void {
  writing.path.push("$value");
  if (value === undefined) writing.refuse("required", "is required");
  else writer.text(format(writer, slot, value, writing));
  writing.path.pop();
}

function format(
  writer: XmlWriter,
  slot: Slot,
  value: unknown,
  writing: Writing,
): string {
  return formatText(
    writer,
    (slot.type as SimpleBinding).simple,
    slot,
    value,
    writing,
  );
}

function writeChildren(
  writer: XmlTextWriter,
  layout: Layout,
  owner: Struct,
  writing: Writing,
): void {
  const { children } = layout;
  const { binder } = writer;
  const { path } = writing;
  for (let index = 0; index < children.length; index++) {
    const field = children[index] ?? onlyBranch(layout.branches[index]!, owner);
    const value = field && owner[field.key];
    if (value === undefined) {
      if (!field || field.required)
        writeNode(writer, layout.nodes[index]!, owner, writing);
      continue;
    }
    if (
      field!.form !== undefined &&
      !field!.repeated &&
      (field!.stamp === binder.stamp || field!.bind(binder, false)) &&
      writeLeaf(writer, field!, value, false)
    )
      continue;
    path.push(field!.key);
    if (field!.repeated) {
      const items = writing.array(value);
      for (let at = 0; at < items.length; at++) {
        path.push(at);
        writeElement(writer, field!, items[at], writing);
        path.pop();
      }
    } else writeElement(writer, field!, value, writing);
    path.pop();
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
