// Finds the types that an `xsi:type` could name if its namespace were unknown.
import type { QName } from "../xml/names.js";
import { formatName, XSD_NS } from "../xml/names.js";
import { derivationOf } from "./derivation.js";
import type { Particle, SchemaDescriptor } from "./descriptors.js";
import type { BindingDescriptor } from "./service-descriptors.js";
import { builtinType } from "./simple/builtins.js";
import { DescriptorTable } from "./type-table.js";

function add<T>(map: Map<string, Set<T>>, key: string, value: T): void {
  map.set(key, (map.get(key) ?? new Set<T>()).add(value));
}

/** The name of each element in a contract → the keys of the types that it is declared with. */
function declaredTypes(
  types: DescriptorTable,
  binding: BindingDescriptor,
): Map<string, Set<string>> {
  const declared = new Map<string, Set<string>>();
  const visit = (it: Particle): void => {
    if ("element" in it)
      add(declared, formatName(types.name(it.element)), it.type);
    else if ("sequence" in it) it.sequence.forEach(visit);
    else if ("choice" in it) it.choice.forEach(visit);
  };
  types.schema.elements?.forEach(visit);
  for (const row of Object.values(types.schema.types)) {
    if ("content" in row) row.content?.forEach(visit);
    if ("arrayOf" in row)
      visit({ element: row.item ?? "item", type: row.arrayOf });
  }
  for (const { input, output, faults = [] } of Object.values(
    binding.operations,
  )) {
    for (const message of output ? [input, output] : [input]) {
      ("parts" in message ? message.parts : [message]).forEach(visit);
      message.headers?.forEach(visit);
    }
    for (const { detail } of faults) if (detail) visit(detail);
  }
  return declared;
}

/**
 * Makes a function that gives the namespace of the only type with a local name
 * that a contract allows on the elements of some name. That function gives
 * `undefined` if there are none or several, or if the tables may lack some.
 */
export function soleTypeFinder(
  schema: SchemaDescriptor,
  binding: BindingDescriptor,
): (element: QName, localName: string) => string | undefined {
  const types = new DescriptorTable(schema, {});
  const declared = declaredTypes(types, binding);
  const named = new Map<string, Set<readonly [string, string]>>();
  for (const [key, { name }] of Object.entries(schema.types)) {
    if (!name) continue;
    const { namespace, localName } = types.name(name);
    add(named, localName, [key, namespace] as const);
  }
  const isPartial = (key: string): boolean =>
    key === "xs:anyType"
      ? !!schema.partial
      : "partial" in (types.descriptor(key) ?? {});

  return (element, localName) => {
    const bases = [...(declared.get(formatName(element)) ?? [])];
    if (bases.some(isPartial)) return undefined;
    const candidates = [...(named.get(localName) ?? [])];
    if (localName === "anyType" || builtinType(localName))
      candidates.push([`xs:${localName}`, XSD_NS]);
    const [only, other] = new Set(
      candidates
        .filter(([key]) => bases.some((it) => derivationOf(types, key, it)))
        .map(([, namespace]) => namespace),
    );
    return other === undefined ? only : undefined;
  };
}
