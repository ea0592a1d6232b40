// Element content as an automaton, built as documents walk it. Content that it
// accepts is in order and complete, so it needs no other check.
import type { QName } from "../../xml/names.js";
import { isGroup } from "../groups.js";
import { formOf } from "../plan.js";
import type { Member, Node, Shape, Slot, Step } from "../plan.js";
import { covers } from "./matching.js";

/** The state before the first element. */
export function firstStep(shape: Shape): Step {
  return (shape.start ??= newStep(shape, -1));
}

function newStep(shape: Shape, index: number): Step {
  const member = shape.members[index];
  const element = member?.kind === "element" ? member : undefined;
  return {
    index,
    key: element?.key ?? "",
    repeated: element?.repeated ?? false,
    slot: element?.slot as Slot,
    localName: element?.slot.name.localName ?? "",
    namespace: element?.slot.name.namespace ?? "",
    form: element && formOf(element.slot),
    final: mayOmit(shape.root, index, shape.members.length),
    next: undefined,
    lastTag: 0,
    followers: [],
  };
}

/** The step that an element leads to, if its name alone says so and it may stand here. */
export function stepAfter(
  shape: Shape,
  from: Step,
  { localName, namespace }: QName,
): Step | undefined {
  const named = shape.named.get(localName);
  const member = named?.length === 1 ? named[0]! : undefined;
  if (!member || member.first <= from.index) return undefined;
  const step = (from.followers[member.first - from.index - 1] ??=
    isPlain(member) &&
    mayOmit(shape.root, from.index, member.first) &&
    (shape.steps[member.first] ??= newStep(shape, member.first)));
  return step && step.namespace === namespace ? (from.next = step) : undefined;
}

/** Whether assignment stores its value, and no wildcard may take its surplus items. */
function isPlain(member: Member): boolean {
  return (
    member.kind === "element" &&
    !member.inherited &&
    (member.sole || !member.repeated || member.max === Infinity)
  );
}

/** Whether the node is valid with no element between the members at `from` and `to`. */
function mayOmit(node: Node, from: number, to: number): boolean {
  if (from < node.first && node.last < to) return node.emptiable;
  if (!isGroup(node)) return true;
  const entered = node.children.filter(
    (child) =>
      node.kind === "sequence" || covers(child, from) || covers(child, to),
  );
  return (
    (node.kind === "sequence" || entered.length < 2) &&
    entered.every((child) => mayOmit(child, from, to))
  );
}
