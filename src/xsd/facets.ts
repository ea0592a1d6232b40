import type { Element } from "@xmldom/xmldom";
import { qualifiedName, token } from "../documents/dom.js";
import { formatName } from "../runtime/xml/names.js";
import type { Facets } from "../runtime/binding/descriptors.js";
import type { Builder, Mutable } from "./builder.js";
import { restricts } from "./builtin-types.js";
import type { SimpleType } from "./components.js";
import { documentationOf, lexicalValue } from "./syntax.js";

const COUNTS = [
  "length",
  "minLength",
  "maxLength",
  "totalDigits",
  "fractionDigits",
] as const;
const BOUNDS = [
  "minInclusive",
  "maxInclusive",
  "minExclusive",
  "maxExclusive",
] as const;
const WHITE_SPACE = ["preserve", "replace", "collapse"] as const;

export const FACETS: readonly string[] = [
  ...COUNTS,
  ...BOUNDS,
  "enumeration",
  "pattern",
  "whiteSpace",
];

function isOneOf<T>(list: readonly T[], value: unknown): value is T {
  return list.includes(value as T);
}

function notationsOf(nodes: readonly Element[]): Record<string, string> {
  return Object.fromEntries(
    nodes
      .filter(({ localName }) => localName === "enumeration")
      .map((node) => {
        const text = token(node, "value") ?? "";
        const name = qualifiedName(text, node);
        return [text, name ? formatName(name) : text.replace(/.*:/, "")];
      }),
  );
}

/** The restriction of `base` by the facets among `nodes`. */
export function restrictionOf(
  builder: Builder,
  base: SimpleType,
  nodes: readonly Element[],
): SimpleType["derivation"] {
  const facets: Mutable<Facets> = {};
  const valueDocumentation = new Map<string, string>();
  const enumeration = new Set<string>();
  const pattern: string[] = [];
  for (const node of nodes) {
    const name = node.localName!;
    if (!FACETS.includes(name)) continue;
    const text = node.getAttribute("value");
    const value = text?.trim() ?? "";
    if (name === "enumeration" && text !== null) {
      const lexical = lexicalValue(text, base, node);
      const documentation = documentationOf(node);
      enumeration.add(lexical);
      if (documentation) valueDocumentation.set(lexical, documentation);
    } else if (name === "pattern" && text !== null) pattern.push(text);
    else if (name === "whiteSpace" && isOneOf(WHITE_SPACE, value)) {
      facets.whiteSpace = value;
    } else if (isOneOf(COUNTS, name) && /^\+?\d+$/.test(value)) {
      facets[name] = Number(value);
    } else if (isOneOf(BOUNDS, name) && value !== "") facets[name] = value;
    else {
      builder.warn(
        "INVALID_ATTRIBUTE",
        `<${node.tagName}> has no valid value, and is ignored.`,
        node,
      );
    }
  }
  if (enumeration.size > 0) facets.enumeration = [...enumeration];
  if (enumeration.size > 0 && restricts(base, "NOTATION"))
    facets.notations = notationsOf(nodes);
  if (pattern.length > 0) facets.pattern = pattern;
  return { by: "restriction", base, facets, valueDocumentation };
}
