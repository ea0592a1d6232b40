// The TypeScript form of a complex type's content.
import type { ComplexType } from "../xsd/components.js";
import { isEmptiable, leavesOf } from "./content.js";
import type { ContentNode, GroupNode } from "./content.js";
import type { Property, TypeExpression } from "./contract.js";
import {
  arrayOf,
  intersectionOf,
  named,
  objectOf,
  runtime,
  unionOf,
} from "./expressions.js";
import { layoutOf, stemOf } from "./layout.js";
import type { References } from "./references.js";

/**
 * The compiler multiplies out the choices of one object. Past this many
 * combinations they become optional properties, checked only at run time.
 */
const maxCombinations = 100;

/** Plain properties, and a union for each choice. */
export interface Members {
  readonly properties: Property[];
  readonly choices: TypeExpression[];
}

/** How many members the union that a type comes to has. */
export function combinationsOf(type: ComplexType): number {
  const { inherits } = layoutOf(type);
  const inherited = inherits ? combinationsOf(inherits) : 1;
  const all = inherited * (type.mixed ? 1 : combinations(ownContent(type)));
  return all > maxCombinations ? inherited : all;
}

function ownContent(type: ComplexType): ContentNode[] {
  const { content, inherits } = layoutOf(type);
  return content.slice(inherits && layoutOf(inherits).content.length);
}

function combinations(nodes: readonly ContentNode[]): number {
  let product = 1;
  for (const node of nodes) {
    if (!("children" in node) || node.max > 1) continue;
    product *=
      node.kind === "sequence"
        ? combinations(node.children)
        : node.children.reduce((sum, child) => sum + combinations([child]), 1);
  }
  return product;
}

/** The members that a type adds to those it inherits. */
export function ownMembers(type: ComplexType, refs: References): Members {
  const { attributes, inherits, content } = layoutOf(type);
  const members: Members = { properties: [], choices: [] };
  const { properties } = members;
  if (type.value) {
    const { value, expectedContentTypes } = type;
    const content = refs.content({ type: value, expectedContentTypes });
    if (!inherits)
      properties.push({ name: "$value", type: content, optional: false });
  } else if (type.mixed) {
    const items = arrayOf(mixedItem(content, refs));
    if (!inherits)
      properties.push({ name: "$content", type: items, optional: true });
  } else {
    const exact =
      combinationsOf(type) > (inherits ? combinationsOf(inherits) : 1);
    for (const node of ownContent(type)) add(node, members, false, exact, refs);
  }
  if (type.keepsText && !inherits?.keepsText)
    properties.push({ name: "$text", type: named("string"), optional: true });
  for (const [attribute, name] of attributes) {
    if (inherits && layoutOf(inherits).attributes.has(attribute)) continue;
    properties.push(
      orInherited({
        name,
        type: refs.fixedOr(attribute),
        optional: !attribute.required,
        documentation: refs.documentation(attribute),
      }),
    );
  }
  if (type.anyAttribute && !inherits?.anyAttribute) {
    const list = arrayOf(runtime("XmlAttribute"));
    properties.push({ name: "$attributes", type: list, optional: true });
  }
  return members;
}

/** A property that the type must not have. */
export function absentProperty(name: string): Property {
  return orInherited({ name, type: named("never"), optional: true });
}

/** An object that lacks a property such as `constructor` still inherits one. */
function orInherited(property: Property): Property {
  const { name, type, optional } = property;
  return optional && name in Object.prototype && !name.startsWith("__")
    ? { ...property, type: unionOf([type, named(`Object["${name}"]`)]) }
    : property;
}

export function joined({ properties, choices }: Members): TypeExpression[] {
  return properties.length > 0 ? [objectOf(properties), ...choices] : choices;
}

function add(
  node: ContentNode,
  members: Members,
  inOptional: boolean,
  exact: boolean,
  refs: References,
): void {
  const optional = inOptional || isEmptiable(node);
  if (!("children" in node) || node.max > 1) {
    const name = node.key ?? stemOf(node);
    // The branches of a flattened choice may share a property.
    if (!exact && members.properties.some((p) => p.name === name)) return;
    members.properties.push(
      orInherited({ name, optional, ...describe(node, refs) }),
    );
  } else if (node.kind === "choice" && exact) {
    const branches = node.children.map((child) =>
      objectType(child, true, refs),
    );
    members.choices.push(
      runtime(optional ? "AtMostOneOf" : "OneOf", unionOf(branches)),
    );
  } else {
    const loose = optional || node.kind === "choice";
    for (const child of node.children) add(child, members, loose, exact, refs);
  }
}

function objectType(
  node: ContentNode,
  exact: boolean,
  refs: References,
): TypeExpression {
  const members: Members = { properties: [], choices: [] };
  add(node, members, false, exact, refs);
  return intersectionOf(joined(members));
}

function describe(
  node: ContentNode,
  refs: References,
): Pick<Property, "type" | "documentation"> {
  const { min, max } = node;
  const bounds = [
    ...(min > 1 ? [["minItems", String(min)] as const] : []),
    ...(max > 1 && max < Infinity ? [["maxItems", String(max)] as const] : []),
  ];
  if (node.kind === "element") {
    const item = refs.element(node.element);
    const { text, tags = [] } = refs.documentation(
      node.element,
      node.documentation,
    );
    return {
      type: max > 1 ? arrayOf(item) : item,
      documentation: { text, tags: [...tags, ...bounds] },
    };
  }
  return {
    type: arrayOf(
      node.kind === "any" ? runtime("XmlElement") : roundType(node, refs),
    ),
    documentation: { text: node.documentation, tags: bounds },
  };
}

function roundType(group: GroupNode, refs: References): TypeExpression {
  const round = { ...group, min: 1, max: 1 };
  return objectType(round, combinations([round]) <= maxCombinations, refs);
}

function mixedItem(
  content: readonly ContentNode[],
  refs: References,
): TypeExpression {
  const leaves = leavesOf(content);
  const elements = new Map(
    leaves.flatMap((node) =>
      node.kind === "element"
        ? [[node.key, { ...node, min: 1, max: 1 }] as const]
        : [],
    ),
  );
  const children = [...elements.values()];
  return unionOf([
    named("string"),
    ...(children.length > 0
      ? [roundType({ kind: "choice", children, min: 1, max: 1 }, refs)]
      : []),
    ...(leaves.some((node) => node.kind === "any")
      ? [runtime("XmlElement")]
      : []),
  ]);
}
