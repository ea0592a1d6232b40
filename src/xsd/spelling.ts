// Attributes of schema elements that are misspelt, which would otherwise pass unseen.
import type { Element } from "@xmldom/xmldom";
import type { Diagnostics } from "../documents/diagnostics.js";
import { locate } from "../documents/dom.js";

const NAMES = new Set(
  `abstract attributeFormDefault base block blockDefault default elementFormDefault final
  finalDefault fixed form itemType maxOccurs memberTypes minOccurs mixed name namespace nillable
  processContents ref schemaLocation substitutionGroup targetNamespace type use value`.split(
    /\s+/,
  ),
);
const BY_OUTLINE = new Map([...NAMES].map((name) => [outline(name), name]));

/** A name without what people get wrong: case, hyphens, doubled letters and a last `s`. */
function outline(name: string): string {
  const letters = name.toLowerCase().replace(/[-_]/g, "");
  return letters.replace(/(.)\1/g, "$1").replace(/s$/, "");
}

/** The name of the attribute that holds the location of an import or include. */
export function locationAttribute(element: Element): string {
  const right = "schemaLocation";
  if (element.hasAttribute(right)) return right;
  const misspelt = Array.from(element.attributes).find(
    ({ name }) => name === "location" || outline(name) === outline(right),
  );
  return misspelt?.name ?? right;
}

/** A location is followed, as that only adds definitions. Obeying the others would change types. */
export function checkSpelling(
  element: Element,
  diagnostics: Diagnostics,
): void {
  const { attributes } = element;
  for (let index = 0; index < attributes.length; index++) {
    const node = attributes[index]!;
    if (NAMES.has(node.name) || node.namespaceURI) continue;
    const isLocation =
      /^(import|include|redefine|override)$/.test(element.localName!) &&
      node.name === locationAttribute(element);
    const meant = isLocation
      ? "schemaLocation"
      : BY_OUTLINE.get(outline(node.name));
    if (!meant) continue;
    diagnostics.report(
      "INVALID_ATTRIBUTE",
      `<${element.tagName}> has no attribute ${node.name}, so it is ${isLocation ? `read as ${meant}` : "ignored"}.`,
      locate(node),
      `Write ${meant}.`,
    );
  }
}
