// Finds the member that an element belongs to, where its name alone does not
// say: a name that occurs twice, a repeating group, a wildcard, a wrong order.
import type { Group, Member, Node, Shape, Struct } from "../plan.js";
import { getProperty } from "../properties.js";
import { admits } from "../shape.js";

/** An object that is being read. */
export interface Frame {
  readonly shape: Shape;
  readonly value: Struct;
  /** The member that was read last, or -1. */
  cursor: number;
  /** The open round of the repeating group at the cursor. */
  round: Frame | undefined;
  /** Keys that were sent without a usable value, and warned of then. */
  excused: Set<string> | undefined;
  /** Whether the children stand for the only member under another name, once that was asked. */
  renamed?: boolean;
}

export function newFrame(shape: Shape, value: Struct): Frame {
  return { shape, value, cursor: -1, round: undefined, excused: undefined };
}

export interface Query {
  /** `undefined` asks for a wildcard. */
  readonly localName: string | undefined;
  /** `undefined` takes any. */
  readonly namespace: string | undefined;
}

export function candidates(shape: Shape, query: Query): readonly Member[] {
  const { localName, namespace } = query;
  const found =
    localName === undefined ? shape.wild : (shape.named.get(localName) ?? []);
  if (namespace === undefined) return found;
  return found.filter((member) =>
    member.kind === "element"
      ? member.slot.name.namespace === namespace
      : member.kind === "any"
        ? admits(member.namespaces, namespace)
        : candidates(member.shape, query).length > 0,
  );
}

/** The member that takes the element in a valid document. */
export function matchInOrder(frame: Frame, query: Query): Member | undefined {
  return candidates(frame.shape, query).find((member) => {
    const again = member.first === frame.cursor;
    if (again && frame.round && matchInOrder(frame.round, query)) return true;
    return (
      (again || canFollow(frame.cursor, member)) &&
      hasRoom(frame, member) &&
      (member.kind !== "items" || canStart(member.shape, query))
    );
  });
}

/** A member that is still free for the element, wherever it stands. */
export function matchOutOfOrder(
  frame: Frame,
  query: Query,
): Member | undefined {
  const free = candidates(frame.shape, query).filter(
    (member) => hasRoom(frame, member) && !excludes(frame.cursor, member),
  );
  return free.find((member) => member.first >= frame.cursor) ?? free[0];
}

export function canStart(shape: Shape, query: Query): boolean {
  return matchInOrder(newFrame(shape, {}), query) !== undefined;
}

function hasRoom(frame: Frame, member: Member): boolean {
  const value = getProperty(frame.value, member);
  if (value === undefined) return true;
  return member.repeated && (value as unknown[]).length < member.max;
}

export function covers(node: Node, index: number): boolean {
  return node.first <= index && index <= node.last;
}

/** Whether only optional things lie between the cursor and the member. */
function canFollow(cursor: number, member: Member): boolean {
  if (member.first <= cursor) return false;
  for (let node: Node = member; node.parent; node = node.parent) {
    const group: Group = node.parent;
    if (group.kind === "sequence") {
      for (const sibling of group.children) {
        if (sibling === node) break;
        if (sibling.first > cursor && !sibling.emptiable) return false;
      }
    }
    if (covers(group, cursor)) return group.kind === "sequence";
  }
  return true;
}

/** Whether the two are in different branches of a choice. */
function excludes(cursor: number, member: Member): boolean {
  let node: Node | undefined = member;
  while (node && !covers(node, cursor)) node = node.parent;
  return node?.kind === "choice";
}
