// Reads content whose names alone do not say where each element belongs: a
// wildcard that admits a declared name, or counts inside a repeating group.
import type { QName } from "../../xml/names.js";
import { START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { Member, ComplexPlan, Shape, Struct } from "../plan.js";
import { getProperty, setProperty } from "../properties.js";
import { closeRound, resumeContent } from "../read/content.js";
import { newFrame } from "../read/matching.js";
import type { Frame } from "../read/matching.js";
import type { Reading } from "../read/reading.js";
import { admits, leaves } from "../shape.js";
import {
  advance,
  leafOf,
  mayEnd,
  pathOf,
  START,
  takes,
} from "./content-model.js";
import type { Leaf, State } from "./content-model.js";

/** An element that was read, and the states that it may have led to. */
interface Step {
  readonly states: readonly State[];
  readonly value: unknown;
}

/** `undefined` for a shape that names always settle. */
export function whenByModel(shape: Shape): ComplexPlan["byModel"] {
  if (shape.members.every(({ kind }) => kind === "element")) return undefined;
  return hasCountedRounds(shape, false) || hasEarlyWildcard(shape)
    ? "always"
    : "validating";
}

/** Whether filling each round to the brim may leave too little for a later one. */
function hasCountedRounds(shape: Shape, inRound: boolean): boolean {
  return shape.members.some(
    (member) =>
      (member.min > 1 && (inRound || member.kind === "items")) ||
      (member.kind === "items" && hasCountedRounds(member.shape, true)),
  );
}

/** Whether a wildcard admits an element that is declared to come after it. */
function hasEarlyWildcard(shape: Shape): boolean {
  // A second round follows the first.
  const all = shape.members.flatMap((member): Member[] =>
    member.kind === "items"
      ? [...leaves(member.shape), ...leaves(member.shape)]
      : [member],
  );
  return all.some(
    (early, index) =>
      early.kind === "any" &&
      all
        .slice(index)
        .some(
          (late) =>
            late.kind === "element" &&
            admits(early.namespaces, late.slot.name.namespace),
        ),
  );
}

/** Reads an element's children into `target`, from its start to its end. */
export function readByModel(
  reader: XmlReader,
  shape: Shape,
  target: Struct,
  reading: Reading,
): void {
  const frame = newFrame(shape, target);
  const { path } = reading;
  const pending: Step[] = [];
  const settle = (last: number): void => {
    const chosen: State[] = [];
    for (let i = pending.length - 1; i >= 0; i--)
      last = (chosen[i] = pending[i]!.states[last]!).origin;
    pending.forEach(({ value }, i) =>
      store(reader, frame, chosen[i]!, value, reading),
    );
    pending.length = 0;
  };

  let states = START;
  while (reader.nextTag() === START_ELEMENT) {
    const next = advance(shape, states, reader);
    const leaf = chooseLeaf(reader, shape, next.map(leafOf));
    if (!leaf) break;
    states = next.filter((state) => leafOf(state) === leaf);
    const { length } = path;
    path.push(...pathOf(states[0]!));
    const value =
      leaf.kind === "any"
        ? reading.raw(reader)
        : reading.value(reader, leaf.slot, reading);
    path.length = length;
    pending.push({ states, value });
    if (states.length === 1) settle(0);
    else reading.charge(reader, states.length);
  }
  const ended = reader.event !== START_ELEMENT && reader.event !== TEXT;
  settle(
    ended
      ? Math.max(
          states.findIndex((it) => mayEnd(shape, it)),
          0,
        )
      : 0,
  );
  // What does not fit the model is read by its name, as in any other content.
  resumeContent(reader, frame, reading);
}

/** Valid schemas offer one leaf at most, but vendors' schemas may offer more. */
function chooseLeaf(
  reader: XmlReader,
  shape: Shape,
  offered: readonly Leaf[],
): Leaf | undefined {
  const wildcard = offered.find(({ kind }) => kind === "any");
  const declared = offered.find(({ kind }) => kind === "element");
  if (!wildcard) return declared;
  const required = shape.named
    .get(reader.localName)
    ?.find(
      (member) =>
        member.kind === "element" &&
        member.parent === shape.root &&
        wildcard.parent === shape.root &&
        member.first > wildcard.first &&
        !member.emptiable &&
        takes(member, reader),
    );
  if (!required) return declared ?? wildcard;
  // The last element of its name is the required one, even if the wildcard stays empty.
  if (!comesAgain(reader.fork(), reader)) return declared;
  return required.repeated ? (declared ?? wildcard) : wildcard;
}

function comesAgain(
  reader: XmlReader,
  { namespace, localName }: QName,
): boolean {
  do reader.skipElement();
  while (
    reader.nextTag() === START_ELEMENT &&
    (reader.localName !== localName || reader.namespace !== namespace)
  );
  return reader.event === START_ELEMENT;
}

function store(
  reader: XmlReader,
  frame: Frame,
  { terms, from }: State,
  value: unknown,
  reading: Reading,
): void {
  const { path } = reading;
  const { length } = path;
  const append = (member: Member, item: unknown): void => {
    const items = getProperty(frame.value, member) as unknown[] | undefined;
    if (!items) setProperty(frame.value, member, [item]);
    else if (items.push(item) === 2) reading.charge(reader);
  };
  terms.forEach(({ member }, index) => {
    if (!member) return;
    if (index >= from) closeRound(frame, reading);
    frame.cursor = member.first;
    if (member.kind === "items") {
      if (!frame.round) {
        frame.round = newFrame(member.shape, {});
        append(member, frame.round.value);
        reading.charge(reader);
      }
      path.push(member.key, (frame.value[member.key] as unknown[]).length - 1);
      frame = frame.round;
    } else if (value === undefined)
      (frame.excused ??= new Set()).add(member.key);
    else if (member.repeated) append(member, value);
    else setProperty(frame.value, member, value);
  });
  path.length = length;
}
