// Content models, cut down to what makes a difference to a value.
import type { SourceLocation } from "../documents/diagnostics.js";
import type {
  NamespaceConstraint,
  Occurs,
} from "../runtime/binding/descriptors.js";
import type {
  ComplexType,
  Element,
  Particle,
  Wildcard,
} from "../xsd/components.js";

interface NodeBase {
  min: number;
  max: number;
  /** See `Occurs.nested`. */
  readonly nested?: readonly Occurs[] | undefined;
  /** The property. A group that does not repeat has none. */
  key?: string;
  readonly documentation?: string | undefined;
  /** Where a binding file finds it. */
  readonly location?: SourceLocation | undefined;
}

export interface ElementNode extends NodeBase {
  readonly kind: "element";
  readonly element: Element;
}

export interface WildcardNode extends NodeBase {
  readonly kind: "any";
  readonly namespaces: NamespaceConstraint;
  readonly process: Wildcard["processContents"];
}

export interface GroupNode extends NodeBase {
  readonly kind: "sequence" | "choice";
  readonly children: ContentNode[];
}

export type ContentNode = ElementNode | WildcardNode | GroupNode;

/** The type's whole content as one sequence, its bases' first. */
export function contentOf(type: ComplexType): ContentNode[] {
  const inherited =
    type.derivedBy === "extension" && type.base ? contentOf(type.base) : [];
  const own = type.particle && simplify(type.particle);
  return [...inherited, ...(own ? spliced(own) : [])];
}

/** Whether the type's own content has an `xs:all`, which `contentOf` shows as a sequence. */
export function isUnordered({
  particle,
}: Pick<ComplexType, "particle">): boolean {
  const term = particle?.term;
  if (!term || !("particles" in term)) return false;
  return (
    term.kind === "all" ||
    term.particles.some((particle) => isUnordered({ particle }))
  );
}

export function isEmptiable(node: ContentNode): boolean {
  if (node.min === 0) return true;
  if (node.kind === "sequence") return node.children.every(isEmptiable);
  return node.kind === "choice" && node.children.some(isEmptiable);
}

/** The elements and wildcards at any depth. */
export function leavesOf(
  nodes: readonly ContentNode[],
): (ElementNode | WildcardNode)[] {
  return nodes.flatMap((n) => ("children" in n ? leavesOf(n.children) : [n]));
}

function spliced(node: ContentNode): ContentNode[] {
  return node.kind === "sequence" && node.min === 1 && node.max === 1
    ? node.children
    : [node];
}

/** `undefined` where nothing can occur. */
function simplify(particle: Particle): ContentNode | undefined {
  const node = nodeOf(particle);
  const location = particle.location ?? particle.term.location;
  return node && { location, ...node };
}

function nodeOf(particle: Particle): ContentNode | undefined {
  const { min, max, term } = particle;
  const documentation = particle.documentation ?? term.documentation;
  switch (term.kind) {
    case "any":
      return {
        kind: "any",
        namespaces: term.namespaces,
        process: term.processContents,
        min,
        max,
        documentation,
      };
    case "element": {
      const concrete = [term, ...term.substitutes].filter((e) => !e.abstract);
      if (concrete.length === 0 && min === 0) return undefined;
      const branches = (concrete.length > 0 ? concrete : [term]).map(
        (element): ContentNode => ({
          kind: "element",
          element,
          min: 1,
          max: 1,
          documentation:
            element === term ? documentation : element.documentation,
        }),
      );
      return group({ kind: "choice", children: branches, min, max });
    }
    case "choice":
      return choice(term.particles.map(simplify), min, max);
    default: {
      // A reader takes any order, so `all` differs only for `validate`.
      const children = term.particles
        .map(simplify)
        .flatMap((child) => (child ? spliced(child) : []));
      return group({ kind: "sequence", children, min, max });
    }
  }
}

function choice(
  branches: readonly (ContentNode | undefined)[],
  min: number,
  max: number,
): ContentNode | undefined {
  // An optional branch makes the choice optional, and is then required itself.
  if (branches.some((branch) => !branch || branch.min === 0)) min = 0;
  const children = branches.flatMap((branch): ContentNode[] => {
    if (!branch) return [];
    if (branch.kind === "choice" && branch.max === 1) return branch.children;
    return [{ ...branch, min: Math.max(branch.min, 1) }];
  });
  return group({ kind: "choice", children, min, max });
}

function group(node: GroupNode): ContentNode | undefined {
  const [only, second] = node.children;
  if (!only) return undefined;
  // "None, or at least two" has no bounds that say the same.
  if (second || (node.min === 0 && node.max === 1 && only.min > 1)) return node;
  // The fewest rounds and one more may leave a gap, as pairs never make three.
  const gap =
    node.max > node.min &&
    (node.min + 1) * only.min > (node.min && node.min * only.max) + 1;
  const inner = only.nested ?? (gap && [{ min: only.min, max: only.max }]);
  return {
    ...only,
    min: only.min * node.min,
    max: only.max * node.max,
    ...(inner &&
      (node.min !== 1 || node.max !== 1) && {
        nested: [...inner, { min: node.min, max: node.max }],
      }),
  };
}
