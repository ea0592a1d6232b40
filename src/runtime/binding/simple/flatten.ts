import type {
  Facets,
  SchemaDescriptor,
  SimpleTypeDescriptor,
} from "../descriptors.js";
import { builtinListItem } from "./kinds.js";

/** A simple type with its restrictions laid flat. It has one of the last three properties. */
export interface FlatSimpleType {
  /** The facets of each restriction, the nearest first. */
  readonly steps: readonly Facets[];
  readonly builtin?: string;
  readonly item?: string;
  readonly members?: readonly string[];
}

export function flattenSimpleType(
  types: SchemaDescriptor["types"],
  key: string,
): FlatSimpleType {
  const steps: Facets[] = [];
  while (Object.hasOwn(types, key)) {
    const type = types[key] as SimpleTypeDescriptor;
    if ("list" in type) return { steps, item: type.list };
    if ("union" in type) return { steps, members: type.union };
    steps.push(type);
    key = type.restricts;
  }
  const builtin = key.replace(/^\w+:/, "").replace(/^base64$/, "base64Binary");
  const item = builtinListItem(builtin);
  return item ? { steps, item: `xs:${item}` } : { steps, builtin };
}
