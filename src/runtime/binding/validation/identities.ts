// Identity constraints: xs:unique, xs:key and xs:keyref.
import { formatName } from "../../xml/names.js";
import type { XmlReader } from "../../xml/reader.js";
import type { IdentityDescriptor, IdentityPath } from "../descriptors.js";
import { contentSlot } from "../plan.js";
import type { SimpleBinding, Slot, TypeBinding } from "../plan.js";
import { isNil } from "../read/attributes.js";
import type { Reading } from "../read/reading.js";
import { quote } from "../simple/describe.js";
import { canonicalDecimal } from "../simple/digits.js";
import { isDecimal } from "../simple/order.js";
import { stringType } from "../simple/strings.js";
import { literalValue, Trial } from "../simple/trial.js";
import { collapse } from "../simple/white-space.js";
import type { Item } from "./support.js";

export function noteItem(
  reader: XmlReader,
  slot: Slot | undefined,
  type: TypeBinding | undefined,
): Item {
  const item: Item = {
    name: formatName(reader),
    children: [],
    nil: isNil(reader),
  };
  const plan = type?.kind === "complex" ? type.plan() : undefined;
  const attributes = new Map<string, Item["value"]>();
  for (let i = 0; i < reader.attributeCount; i++) {
    const name = {
      namespace: reader.attributeNamespace(i),
      localName: reader.attributeLocalName(i),
    };
    attributes.set(
      formatName(name),
      valueOf(reader.attributeValue(i), undefined, reader),
    );
  }
  for (const { slot } of plan?.attributes ?? []) {
    const text = reader.attribute(slot.name.namespace, slot.name.localName);
    if ((text ?? slot.default ?? slot.fixed) !== undefined)
      attributes.set(formatName(slot.name), valueOf(text, slot, reader));
  }
  for (const [name, value] of attributes)
    item.children.push({ name: `@${name}`, children: [], value });
  reader.spend?.("maxTreeNodes", 1 + attributes.size);
  if (item.nil || (plan && !plan.value)) return item;

  const place = plan?.value
    ? contentSlot(slot!, plan.value)
    : type?.kind === "simple"
      ? { ...slot!, type }
      : undefined;
  const text = reader.fork().readText();
  const defaulted =
    text === "" && (place?.default ?? place?.fixed) !== undefined;
  if (text !== undefined)
    item.value = valueOf(defaulted ? undefined : text, place, reader);
  return item;
}

/** Values are equal only within one primitive type. Without `given`, the declared value counts. */
function valueOf(
  given: string | undefined,
  slot: Slot | undefined,
  reader: XmlReader,
): Item["value"] {
  const text = given ?? slot?.default ?? slot?.fixed ?? "";
  const type = (slot?.type as SimpleBinding | undefined)?.simple;
  if (!type) return { text, key: `string ${text}` };
  const { builtin, identity } = type;
  const value =
    given === undefined
      ? literalValue(type, text)
      : new Trial(false).parse(type, text, reader);
  if (value === undefined) return { text, key: `string ${text}` };
  if (isDecimal(builtin))
    return { text, key: `decimal ${canonicalDecimal(collapse(text))}` };
  const isString = !/anyURI|NOTATION/.test(builtin) && stringType(builtin);
  const ofUnion = typeof value === "string" ? "string" : "decimal";
  const primitive = isString
    ? "string"
    : builtin === "union"
      ? ofUnion
      : builtin;
  return {
    text,
    key: `${primitive} ${String(identity ? identity(value) : value)}`,
  };
}

function matches(step: string, name: string): boolean {
  if (!step.endsWith("*")) return step === name;
  return (
    name.startsWith(step.slice(0, -1)) &&
    (step[0] === "@") === (name[0] === "@")
  );
}

function select(start: Item, paths: readonly IdentityPath[]): Set<Item> {
  return new Set(
    paths.flatMap((path) => {
      let items = [start];
      for (const step of path) {
        if (step !== "//")
          items = items.flatMap(({ children }) =>
            children.filter(({ name }) => matches(step, name)),
          );
        // The loop also visits what it adds.
        else
          for (const { children } of items)
            for (const child of children) items.push(child);
      }
      return items;
    }),
  );
}

/** The values that a keyref may name: those found here, and those that only one child has. */
function tableOf(item: Item, name: string): Set<string> {
  const table = new Set<string>();
  const repeated = new Set<string>();
  for (const child of item.children)
    for (const key of tableOf(child, name))
      (table.has(key) ? repeated : table).add(key);
  for (const key of repeated) table.delete(key);
  for (const key of item.tables?.get(name) ?? []) table.add(key);
  return table;
}

export function checkIdentities(
  scope: Item,
  constraints: readonly IdentityDescriptor[],
  reading: Reading,
): void {
  // A keyref may be declared before its key.
  const ordered = [...constraints].sort((a, b) => +!!a.refer - +!!b.refer);
  for (const { kind, name, selector, fields, refer } of ordered) {
    const violation = (reason: string): Error =>
      reading.error(`breaks the ${kind} constraint ${name}: ${reason}`);
    const table = refer ? tableOf(scope, refer) : new Set<string>();
    for (const target of select(scope, selector)) {
      const values = fields.map((field) => {
        const [found, second] = select(target, field);
        const which = `${field.map((path) => path.join("/") || ".").join("|")} of ${target.name}`;
        if (second) throw violation(`${which} has several values`);
        if (!found?.value && (kind === "key" || (found && !found.nil)))
          throw violation(`${which} has no simple value`);
        return found?.value;
      });
      if (!values.every((value) => value !== undefined)) continue;
      const key = JSON.stringify(values.map((value) => value.key));
      if (table.has(key) !== !!refer) {
        const shown = values.map(({ text }) => quote(text)).join(", ");
        throw violation(
          refer ? `${refer} has no ${shown}` : `${shown} occurs twice`,
        );
      }
      table.add(key);
    }
    if (!refer) (scope.tables ??= new Map()).set(name, table);
  }
}
