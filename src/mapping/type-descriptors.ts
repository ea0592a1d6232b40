// A type's row in the runtime's tables.
import type {
  ComplexTypeDescriptor,
  Particle,
  SimpleTypeDescriptor,
  TypeDescriptor,
} from "../runtime/binding/descriptors.js";
import type { ComplexType, SimpleType, Type } from "../xsd/components.js";
import { attachedBy, unattached } from "./attachments.js";
import { isUnordered } from "./content.js";
import type { ContentNode } from "./content.js";
import { isAnyType } from "./inventory.js";
import { layoutOf, stemOf } from "./layout.js";
import { declaredValues, expectedType } from "./references.js";
import type { References } from "./references.js";
import { builtinOf } from "./simple-types.js";

export function describeType(type: Type, refs: References): TypeDescriptor {
  const name = type.name && { name: refs.table.spell(type.name) };
  const simple = refs.simpleForm(type);
  const attached = simple && attachedBy(simple);
  // The facets of a reference say nothing of the value.
  if (attached) {
    const restricts = attached === "text" ? "xs:anyURI" : "xs:base64Binary";
    return { ...name, restricts, attached };
  }
  if (type.kind === "simple") return { ...name, ...describeSimple(type, refs) };
  if (type.array) {
    const { item, itemName, dimensions, rectangular } = type.array;
    return {
      ...name,
      arrayOf: refs.key(item),
      ...(dimensions > 1 && { dimensions }),
      ...(rectangular && { rectangular }),
      ...(itemName && { item: refs.table.spell(itemName) }),
    };
  }
  if (simple) return { ...name, restricts: refs.key(simple) };
  return { ...name, ...describeComplex(type, refs) };
}

function describeSimple(
  { derivation }: SimpleType,
  refs: References,
): SimpleTypeDescriptor {
  switch (derivation.by) {
    case "builtin":
      throw new Error("A built-in type needs no descriptor");
    case "restriction":
      return { restricts: refs.key(derivation.base), ...derivation.facets };
    case "list":
      return { list: refs.key(unattached(derivation.item)) };
    case "union":
      return {
        union: derivation.members.map((it) => refs.key(unattached(it))),
      };
  }
}

function describeComplex(
  type: ComplexType,
  refs: References,
): ComplexTypeDescriptor {
  const { base, anyAttribute, value } = type;
  const layout = layoutOf(type);
  const inherited = layout.inherits && layoutOf(layout.inherits);
  const content = layout.content
    .slice(inherited?.content.length)
    .map((node) => describeParticle(node, refs));
  const attributes = [...layout.attributes]
    .filter(([attribute]) => !inherited?.attributes.has(attribute))
    .map(([attribute, key]) => ({
      attribute: refs.table.spell(attribute.name),
      type: refs.key(attribute.type),
      ...(key !== attribute.name.localName && { key }),
      ...(attribute.required && { required: true as const }),
      ...declaredValues(attribute),
    }));
  const related = base && !isAnyType(base) && !base.array;
  return {
    ...(related && { [inherited ? "extends" : "standsFor"]: refs.key(base) }),
    ...(related &&
      !inherited &&
      type.derivedBy === "extension" && { derivedBy: "extension" }),
    ...(type.abstract && { abstract: true }),
    ...(type.mixed && !value && { mixed: true }),
    ...(type.keepsText && { keepsText: true }),
    ...(value &&
      !inherited && {
        value: refs.key(value),
        ...(builtinOf(value) === "base64Binary" &&
          expectedType(type.expectedContentTypes)),
      }),
    ...(attributes.length > 0 && { attributes }),
    ...(anyAttribute && { anyAttribute }),
    ...(content.length > 0 && !value && { content }),
    ...(hasAll(type) && { unordered: true }),
  };
}

function hasAll(type: ComplexType): boolean {
  const { base, derivedBy } = type;
  return (
    isUnordered(type) || (derivedBy === "extension" && !!base && hasAll(base))
  );
}

function describeParticle(node: ContentNode, refs: References): Particle {
  const { min, max, key, nested } = node;
  const occurs = {
    ...(min !== 1 && { min }),
    ...(max !== 1 && { max }),
    ...(nested && { nested }),
  };
  if (node.kind === "element")
    return { ...refs.elementDescriptor(node.element, key), ...occurs };
  const common = {
    ...(key !== undefined && key !== stemOf(node) && { key }),
    ...occurs,
  };
  if (node.kind === "any") {
    const { namespaces: any, process } = node;
    return { any, ...(process !== "skip" && { process }), ...common };
  }
  const children = node.children.map((child) => describeParticle(child, refs));
  return node.kind === "choice"
    ? { ...common, choice: children }
    : { ...common, sequence: children };
}
