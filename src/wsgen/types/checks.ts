// What shows only once all types are filled in.
import { descendantsOf, fieldsOf } from "../model.js";
import type { Field, XmlType } from "../model.js";
import type { Problems } from "../source/problems.js";

export function checkUnique(
  fields: readonly Field[],
  what: string,
  hint: string,
  problems: Problems,
): void {
  const seen = new Set<string>();
  for (const { name, location } of fields) {
    if (seen.has(name))
      problems.error(
        "NAME_CLASH",
        location,
        `Two ${what} are named ${name} in XML.`,
        hint,
      );
    seen.add(name);
  }
}

export function checkTypes(
  types: readonly XmlType[],
  problems: Problems,
): void {
  for (const type of types) {
    if (type.kind !== "complex") continue;
    const inChoice = type.choice?.flat() ?? [];
    const fields = [...fieldsOf(type), ...inChoice];
    checkUnique(fields, "properties", "Rename one with @xmlName.", problems);
    for (const { as, key, location, optional } of fields) {
      if (
        as === "value" &&
        (optional || type.base || fields.some((it) => it.as === "element"))
      ) {
        problems.error(
          "UNMAPPABLE_TYPE",
          location,
          "$value must be required, outside a union, and beside attributes only.",
          "Tag the other properties with @attribute, or rename $value.",
        );
      } else if (as === "attribute" && inChoice.some((it) => it.key === key)) {
        problems.error(
          "UNMAPPABLE_TYPE",
          location,
          `${key} is in one branch of a choice, where XML has no attributes.`,
          "Make it an element, or give the union a discriminant.",
        );
      }
    }
  }
}

/** Reports each type that a request can hold, but of which no true value can be made. */
export function checkReceived(
  inputs: readonly Field[],
  types: readonly XmlType[],
): void {
  const received = new Set(inputs.map((it) => it.type));
  for (const type of received) {
    if (type.kind !== "complex") continue;
    for (const report of type.obstacles) report();
    for (const field of [...fieldsOf(type), ...(type.choice?.flat() ?? [])])
      received.add(field.type);
    for (const descendant of descendantsOf(type, types))
      received.add(descendant);
  }
}

/** An abstract class with nothing derived from it has no values. */
export function checkAbstract(
  used: readonly Field[],
  types: readonly XmlType[],
  problems: Problems,
): void {
  const inner = types.flatMap((it) =>
    it.kind === "complex" ? [...it.fields, ...(it.choice?.flat() ?? [])] : [],
  );
  for (const { type, key, location } of [...used, ...inner]) {
    if (
      type.kind !== "complex" ||
      !type.abstract ||
      descendantsOf(type, types).some((it) => !it.abstract)
    )
      continue;
    problems.error(
      "UNMAPPABLE_TYPE",
      location,
      `${key} is of an abstract class, and no subclass of it is known.`,
      "Export the subclasses from its file, or name them in @seeAlso.",
    );
  }
}
