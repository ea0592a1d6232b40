import type {
  ElementDescriptor,
  GroupDescriptor,
  NamespaceConstraint,
  Particle,
} from "./descriptors.js";
import type { Group, Member, Node, Shape, Slot } from "./plan.js";
import { property } from "./properties.js";

type SlotOf = (element: ElementDescriptor) => Slot;

export function compileShape(
  particles: readonly Particle[],
  slotOf: SlotOf,
): Shape {
  const members: Member[] = [];

  function compileGroup(descriptor: GroupDescriptor): Group {
    const isChoice = "choice" in descriptor;
    const first = members.length;
    const children = (isChoice ? descriptor.choice : descriptor.sequence).map(
      compile,
    );
    const min = descriptor.min ?? 1;
    const group: Group = {
      kind: isChoice ? "choice" : "sequence",
      parent: undefined,
      min,
      first,
      last: members.length - 1,
      emptiable:
        min === 0 || children[isChoice ? "some" : "every"]((c) => c.emptiable),
      children,
      members: members.slice(first),
    };
    for (const child of children) child.parent = group;
    return group;
  }

  function compile(particle: Particle): Node {
    const { min = 1, max = 1 } = particle;
    // In V8, objects that begin with a spread share no layout, which slows all who read them.
    const common = (key: string, repeated: boolean) => ({
      parent: undefined,
      ...property(particle.key ?? key),
      min,
      max,
      repeated,
      particle,
      first: members.length,
      last: members.length,
      emptiable: min === 0,
    });
    let member: Member;
    if ("element" in particle) {
      const slot = slotOf(particle);
      const base = common(slot.name.localName, max > 1);
      member = { kind: "element", ...base, slot, sole: false };
    } else if ("any" in particle) {
      member = {
        kind: "any",
        ...common("$any", true),
        namespaces: particle.any,
      };
    } else if (max > 1) {
      const shape = compileShape([{ ...particle, min: 1, max: 1 }], slotOf);
      member = {
        kind: "items",
        ...common("$items", true),
        emptiable: min === 0 || shape.root.emptiable,
        shape,
        keys: new Set(shape.members.map(({ key }) => key)),
      };
    } else {
      return compileGroup(particle);
    }
    members.push(member);
    return member;
  }

  return index(compileGroup({ sequence: particles }));
}

function index(root: Group): Shape {
  const { members } = root;
  const named = new Map<string, Member[]>();
  const wild: Member[] = [];
  const add = (name: string, member: Member) =>
    named.set(name, [...(named.get(name) ?? []), member]);
  for (const member of members) {
    if (member.kind === "element") {
      add(member.slot.name.localName, member);
    } else if (member.kind === "any") {
      wild.push(member);
    } else {
      for (const name of member.shape.named.keys()) add(name, member);
      if (member.shape.wild.length > 0) wild.push(member);
    }
  }
  for (const member of members) {
    if (member.kind !== "element") continue;
    member.sole =
      named.get(member.slot.name.localName)?.length === 1 &&
      (wild.length === 0 || (member.parent === root && !member.repeated));
  }
  const flat = members.every((member) => member.parent === root);
  const required = flat ? members.filter((m) => !m.emptiable).length : -1;
  return { root, members, named, wild, required, start: undefined, steps: [] };
}

export function admits(
  constraint: NamespaceConstraint,
  namespace: string,
): boolean {
  if (constraint === "*") return true;
  return "only" in constraint
    ? constraint.only.includes(namespace)
    : !constraint.not.includes(namespace);
}

/** The elements and wildcards of a shape, also inside repeating groups. */
export function leaves(shape: Shape): Member[] {
  return shape.members.flatMap((member) =>
    member.kind === "items" ? leaves(member.shape) : [member],
  );
}
