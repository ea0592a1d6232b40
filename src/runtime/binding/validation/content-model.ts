// A content model as an automaton with counters. It reads each element's name
// once, and follows every way in which the names so far may divide into rounds.
import { formatName } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import { isGroup } from "../groups.js";
import type {
  ElementMember,
  Member,
  Node,
  Shape,
  WildcardMember,
} from "../plan.js";
import { listNames } from "../properties.js";
import { admits } from "../shape.js";

export type Leaf = ElementMember | WildcardMember;

interface Term {
  /** 0 where a round may be empty, since empty rounds make up any number. */
  readonly min: number;
  readonly max: number;
  readonly choice: boolean;
  readonly children: readonly Term[];
  readonly member: Member | undefined;
}

/** One way to have read the elements so far. */
export interface State {
  /** From the root to the term that took the last element. */
  readonly terms: readonly Term[];
  /** The round that each of `terms` is in, from 1. */
  readonly rounds: readonly number[];
  /** The index of the outermost term whose round began with the last element. */
  readonly from: number;
  /** The index of the state that it followed. */
  readonly origin: number;
}

export const START: readonly State[] = [
  { terms: [], rounds: [], from: 0, origin: 0 },
];

const models = /* @__PURE__ */ new WeakMap<Shape, Term>();

function modelOf(shape: Shape): Term {
  let model = models.get(shape);
  if (!model) models.set(shape, (model = compile(shape.root)));
  return model;
}

function compile(node: Node): Term {
  if (isGroup(node)) {
    const children = node.children.map(compile);
    const choice = node.kind === "choice";
    const min = node.emptiable ? 0 : 1;
    return { min, max: 1, choice, children, member: undefined };
  }
  let children = node.kind === "items" ? [compile(node.shape.root)] : [];
  let member: Member | undefined = node;
  for (const { min = 1, max = 1 } of node.particle.nested ?? [node]) {
    const least = children[0]?.min === 0 ? 0 : min;
    children = [{ min: least, max, choice: false, children, member }];
    member = undefined;
  }
  return children[0]!;
}

export function leafOf({ terms }: State): Leaf {
  return terms.at(-1)!.member as Leaf;
}

/** Offers each leaf that may come next. Returns whether the content may end instead. */
function follow(
  root: Term,
  state: State,
  offer: (leaf: Leaf, terms: Term[], rounds: number[], from: number) => void,
): boolean {
  const terms = [...state.terms];
  const rounds = [...state.rounds];
  const enter = (term: Term, round: number, from: number): void => {
    terms.push(term);
    rounds.push(round);
    if (term.member && term.member.kind !== "items")
      offer(term.member, terms, rounds, from);
    for (const child of term.children) {
      enter(child, 1, from);
      if (!term.choice && child.min > 0) break;
    }
    terms.pop();
    rounds.pop();
  };
  if (terms.length === 0) {
    enter(root, 1, 0);
    return root.min === 0;
  }
  for (let term; (term = terms.pop());) {
    const round = rounds.pop()!;
    if (round < term.max) enter(term, round + 1, terms.length);
    if (round < term.min) return false;
    const parent = terms.at(-1);
    if (!parent || parent.choice) continue;
    const { children } = parent;
    for (let i = children.indexOf(term) + 1; i < children.length; i++) {
      enter(children[i]!, 1, terms.length);
      if (children[i]!.min > 0) return false;
    }
  }
  return true;
}

export function takes(leaf: Leaf, { namespace, localName }: QName): boolean {
  if (leaf.kind === "any") return admits(leaf.namespaces, namespace);
  const { name } = leaf.slot;
  return name.localName === localName && name.namespace === namespace;
}

/** Whether all that may follow `b` may follow `a` too. */
function covers(a: State, b: State): boolean {
  return (
    a.terms.at(-1) === b.terms.at(-1) &&
    a.terms.every(({ min, max }, index) => {
      const [x, y] = [a.rounds[index]!, b.rounds[index]!];
      return max === Infinity
        ? x >= Math.min(y, min)
        : x === y || (x >= min && x < y);
    })
  );
}

/** The states after one more element. The first has the longest rounds. */
export function advance(
  shape: Shape,
  states: readonly State[],
  name: QName,
): State[] {
  let next: State[] = [];
  states.forEach((previous, origin) =>
    follow(modelOf(shape), previous, (leaf, terms, rounds, from) => {
      if (!takes(leaf, name)) return;
      const state = { terms: [...terms], rounds: [...rounds], from, origin };
      // Without this, nested counts would multiply the states.
      if (next.some((other) => covers(other, state))) return;
      if (next.length > 1)
        next = next.filter((other, at) => at === 0 || !covers(state, other));
      next.push(state);
    }),
  );
  return next;
}

export function mayEnd(shape: Shape, state: State): boolean {
  return follow(modelOf(shape), state, () => {});
}

/** What may come next, in words. */
export function describeNext(shape: Shape, states: readonly State[]): string {
  const names: string[] = [];
  for (const state of states)
    follow(modelOf(shape), state, (leaf) =>
      names.push(
        leaf.kind === "any"
          ? "a wildcard's element"
          : formatName(leaf.slot.name),
      ),
    );
  return names.length > 0 ? listNames(names) : "no more elements";
}

/** The keys and indexes that lead from the owner to the last element's value. */
export function pathOf({ terms, rounds }: State): (string | number)[] {
  const path: (string | number)[] = [];
  terms.forEach(({ member }, index) => {
    if (member) path.push(member.key);
    if (member?.repeated) path.push(rounds[index]! - 1);
  });
  return path;
}
