// The properties that a type's ancestors have, and that it restricts away.
import type { ComplexType } from "../xsd/components.js";
import type { ContentNode } from "./content.js";
import { isAnyType } from "./inventory.js";
import type { Inventory } from "./inventory.js";
import { layoutOf, stemOf } from "./layout.js";

/**
 * The keys to declare as `?: never`, so that code can read them from the union
 * of a base and its descendants without narrowing it first.
 */
export function removedKeys(type: ComplexType, inventory: Inventory): string[] {
  const { inherits } = layoutOf(type);
  const declared = inherits ? absentKeys(inherits, inventory) : [];
  return absentKeys(type, inventory).filter((key) => !declared.includes(key));
}

function absentKeys(type: ComplexType, inventory: Inventory): string[] {
  let origin = type;
  for (let next; (next = layoutOf(origin).inherits);) origin = next;
  const keys = new Set<string>();
  for (let base = origin.base; base; base = base.base) {
    if (isAnyType(base) || base.array) break;
    for (const key of keysOf(base)) keys.add(key);
  }
  if (keys.size === 0) return [];
  // An extension may add a key again, and could not if it inherited `never`.
  for (const heir of withHeirs(type, inventory))
    for (const key of keysOf(heir)) keys.delete(key);
  return [...keys];
}

/** The type, and all whose declarations extend its own. */
function withHeirs(type: ComplexType, inventory: Inventory): ComplexType[] {
  return [
    type,
    ...inventory
      .derivedFrom(type)
      .filter((child) => layoutOf(child).inherits)
      .flatMap((child) => withHeirs(child, inventory)),
  ];
}

function keysOf(type: ComplexType): string[] {
  const { content, attributes } = layoutOf(type);
  const flatten = (node: ContentNode): string[] =>
    "children" in node && node.max <= 1
      ? node.children.flatMap(flatten)
      : [node.key ?? stemOf(node)];
  return [
    ...(type.value
      ? ["$value"]
      : type.mixed
        ? ["$content"]
        : content.flatMap(flatten)),
    ...attributes.values(),
    ...(type.anyAttribute ? ["$attributes"] : []),
  ];
}
