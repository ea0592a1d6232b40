// What `validate` needs to know of the elements that wildcards may hold.
import type {
  ElementDescriptor,
  SchemaDescriptor,
} from "../runtime/binding/descriptors.js";
import { XSD_NS } from "../runtime/xml/names.js";
import type { SchemaSet } from "../xsd/components.js";
import { isStandardNamespace } from "../xsd/standard/index.js";
import { leavesOf } from "./content.js";
import { builtinKey, isAnyType } from "./inventory.js";
import { layoutOf } from "./layout.js";
import { declaredValues } from "./references.js";
import type { References } from "./references.js";

/** Nothing where no wildcard looks at its content. It adds no type to the tables. */
export function describeGlobals(
  schemas: SchemaSet,
  refs: References,
): Pick<SchemaDescriptor, "elements" | "unlisted"> {
  const modes = new Set(
    [...refs.used]
      .flatMap((type) =>
        type.kind === "complex" && !type.array
          ? leavesOf(layoutOf(type).content)
          : [],
      )
      .map((leaf) =>
        leaf.kind === "any"
          ? leaf.process
          : isAnyType(leaf.element.type) && "lax",
      ),
  );
  if (!modes.has("strict") && !modes.has("lax")) return {};
  const elements = schemas.elements
    .filter(
      ({ abstract, type }) =>
        !abstract && (builtinKey(type) || refs.used.has(type)),
    )
    .map((element): ElementDescriptor => ({
      element: refs.table.spell(element.name),
      type: refs.inventory.nameOf(element.type),
      ...(element.nillable && { nillable: true }),
      ...declaredValues(element),
      ...refs.declarationRules(element),
    }));
  const unlisted = [
    ...new Set([
      XSD_NS,
      ...[...schemas.prefixes.keys()].filter(isStandardNamespace),
    ]),
  ];
  return { elements, ...(modes.has("strict") && { unlisted }) };
}
