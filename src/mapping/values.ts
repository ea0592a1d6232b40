// What `values.ts` offers: each declared type, and each global element.
import type { WSDLModel } from "../wsdl/model.js";
import type { Element } from "../xsd/components.js";
import type {
  Declaration,
  GlobalElement,
  TypeExpression,
  Values,
} from "./contract.js";
import { named, nullable } from "./expressions.js";
import { builtinKey } from "./inventory.js";
import { compareNames } from "./names.js";
import type { References } from "./references.js";

/** It adds no type to the tables, so ask once they are whole. */
export function describeValues(
  { schemas, targetNamespace }: WSDLModel,
  declarations: readonly Declaration[],
  refs: References,
): Values {
  const declared = new Set(declarations.map(({ name }) => name));
  const types = refs.inventory
    .all()
    .filter((type) => refs.used.has(type))
    .map((type) => ({
      name: refs.inventory.nameOf(type),
      family:
        type.kind === "complex" && refs.families.has(type)
          ? refs.names.family(type)
          : undefined,
    }))
    .filter(({ name }) => declared.has(name));

  const known = new Set(Object.keys(refs.table.namespaces));
  const usable = schemas.elements
    .filter(
      ({ abstract, type }) =>
        !abstract && (builtinKey(type) || refs.used.has(type)),
    )
    .sort((a, b) => compareNames(a.name, b.name));
  // In a clash the entry document's namespace keeps the local name, or else the first one does.
  const owners = new Map<string, Element>();
  for (const element of usable) {
    const { namespace, localName } = element.name;
    if (!owners.has(localName) || namespace === targetNamespace)
      owners.set(localName, element);
  }
  const elements = usable.flatMap((element): GlobalElement[] => {
    const type = elementType(element, refs);
    if (refs.usesAnyType && !declared.has(refs.names.anyValue)) {
      refs.usesAnyType = false;
      return [];
    }
    const { localName } = element.name;
    const key =
      owners.get(localName) === element
        ? localName
        : refs.table.spell(element.name).replace(/^[^:]*$/, ":$&");
    return [{ key, type, descriptor: refs.elementDescriptor(element, key) }];
  });
  const namespaces = Object.entries(refs.table.namespaces).filter(
    ([prefix]) => !known.has(prefix),
  );
  return { types, elements, namespaces: Object.fromEntries(namespaces) };
}

/** A base whose descendants no message can hold has no union to name. */
function elementType(element: Element, refs: References): TypeExpression {
  const { type, nillable } = element;
  if (
    type.kind === "simple" ||
    builtinKey(type) ||
    refs.families.has(type) ||
    refs.concreteDescendants(type).length === 0
  )
    return refs.element(element);
  const base = named(refs.key(type));
  return nillable ? nullable(base) : base;
}
