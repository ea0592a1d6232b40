import type { XmlAttribute } from "../../xml/element.js";
import { bindingFault } from "../../xml/name-checks.js";
import { formatName, sameName } from "../../xml/names.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { ComplexPlan, SimpleBinding, Struct } from "../plan.js";
import { getProperty } from "../properties.js";
import { admits } from "../shape.js";
import { WCF_ID } from "../shared/markup.js";
import { formatText } from "./simple.js";
import type { Writing } from "./writing.js";

/** What the element must declare for the values of its `$attributes`. */
export function valuePrefixes(
  { $attributes }: Struct,
  writing: Writing,
): Record<string, string> | undefined {
  if ($attributes === undefined) return undefined;
  const { path } = writing;
  const all = new Map<string, string>();
  path.push("$attributes");
  for (const [index, item] of writing.array($attributes).entries()) {
    path.push(index);
    const { namespaces = {} } = writing.struct(item);
    path.push("namespaces");
    for (const [prefix, given] of Object.entries(writing.struct(namespaces))) {
      const fault =
        prefix === ""
          ? "only a prefix can be declared here"
          : (all.get(prefix) ?? given) !== given
            ? "an earlier attribute gives it another namespace"
            : bindingFault(prefix, given);
      if (fault) throw writing.errorAt(prefix, fault);
      all.set(prefix, given as string);
    }
    path.length -= 2;
  }
  path.pop();
  return all.size > 0 ? Object.fromEntries(all) : undefined;
}

/** `hasId` says that the element has its `z:Id` already. */
export function writeAttributes(
  writer: XmlWriter,
  plan: ComplexPlan,
  owner: Struct,
  writing: Writing,
  hasId: boolean = false,
): void {
  for (const field of plan.attributes) {
    if (hasId && sameName(field.slot.name, WCF_ID)) continue;
    const value = getProperty(owner, field);
    if (value === undefined) {
      if (field.required) writing.refuse("required", "is required", field.key);
      continue;
    }
    const { slot } = field;
    const { simple } = slot.type as SimpleBinding;
    writing.path.push(field.key);
    writer.attribute(
      slot.name,
      formatText(writer, simple, slot, value, writing),
    );
    writing.path.pop();
  }
  if (plan.anyAttribute && owner["$attributes"] !== undefined)
    writeUndeclared(writer, plan, owner["$attributes"], writing);
}

export function writeUndeclared(
  writer: XmlWriter,
  { attributes, anyAttribute = "*" }: ComplexPlan,
  given: unknown,
  writing: Writing,
): void {
  const { path } = writing;
  const taken = attributes.map(({ slot }) => slot.name);
  path.push("$attributes");
  for (const [index, item] of writing.array(given).entries()) {
    path.push(index);
    const fields = writing.struct(item);
    for (const key of ["namespace", "localName", "value"]) {
      if (typeof fields[key] !== "string")
        throw writing.errorAt(key, "expected a string");
    }
    const attribute = item as XmlAttribute;
    if (taken.some((name) => sameName(name, attribute)))
      throw writing.error(
        `${formatName(attribute)} is declared, or given twice`,
      );
    if (writing.validate && !admits(anyAttribute, attribute.namespace))
      throw writing.error(
        `the namespace of ${formatName(attribute)} is not allowed here`,
      );
    taken.push(attribute);
    writer.attribute(attribute, attribute.value);
    path.pop();
  }
  path.pop();
}
