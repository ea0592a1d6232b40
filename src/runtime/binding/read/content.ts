import { formatName } from "../../xml/names.js";
import { END_ELEMENT, START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlEvent, XmlReader } from "../../xml/reader.js";
import type { ElementMember, Member, Shape, Step, Struct } from "../plan.js";
import { getProperty, setProperty } from "../properties.js";
import { checkComplete } from "./completeness.js";
import {
  candidates,
  canStart,
  matchInOrder,
  matchOutOfOrder,
  newFrame,
} from "./matching.js";
import type { Frame, Query } from "./matching.js";
import type { Reading } from "./reading.js";
import { renamedMember } from "./renamed.js";
import { skipUnexpected } from "./simple.js";
import { skipAndKeep } from "./skipped.js";
import { firstStep, stepAfter } from "./steps.js";

/**
 * Reads siblings into `target`, from `event` to their parent's end. Returns how
 * many members came in order.
 */
export function readContent(
  reader: XmlReader,
  event: XmlEvent,
  shape: Shape,
  target: Struct,
  reading: Reading,
  keepsText = false,
): number {
  let count = 0;
  let step = firstStep(shape);
  let excused: Set<string> | undefined;
  // In SOAP encoding, references may have filled in any member.
  while (event === START_ELEMENT && !reading.encoded) {
    let { next } = step;
    if (!next || !isAt(reader, next)) next = stepAfter(shape, step, reader);
    if (!next) break;
    step = next;
    const { key, repeated } = step;
    const value = repeated
      ? readItems(reader, step, reading)
      : readStep(reader, step, -1, reading);
    event = repeated ? reader.event : reader.nextTag(step);
    if (value === undefined) {
      excused = new Set([key]);
      break;
    }
    target[key] = value;
    count++;
  }
  if (event === END_ELEMENT && step.final && !excused && !reading.validate)
    return count;
  const frame = newFrame(shape, target);
  frame.cursor = step.index;
  frame.excused = excused;
  resumeContent(reader, frame, reading, keepsText);
  return count;
}

/** Like `sameName`, which sees too many kinds of object to be quick. */
function isAt(reader: XmlReader, step: Step): boolean {
  return (
    reader.localName === step.localName && reader.namespace === step.namespace
  );
}

/** Reads the value of a step's member, or its item at `index` unless that is -1. */
function readStep(
  reader: XmlReader,
  { form, key, slot }: Step,
  index: number,
  reading: Reading,
): unknown {
  let value =
    form && reading.quick && reader.attributeCount === 0
      ? reader.readForm?.(form)
      : undefined;
  if (value !== undefined) return value;
  const { path } = reading;
  path.push(key);
  if (index >= 0) path.push(index);
  value = reading.value(reader, slot, reading);
  if (index >= 0) path.pop();
  path.pop();
  return value;
}

/** Reads a run of items, and moves to the event after it. `undefined` if none had a value. */
function readItems(
  reader: XmlReader,
  step: Step,
  reading: Reading,
): unknown[] | undefined {
  // An array that grows takes room for 16 more, so the items gather on a stack.
  const { items, itemCount: start } = reading;
  let count = 0;
  do {
    const value = readStep(reader, step, count, reading);
    if (value === undefined) continue;
    items[reading.itemCount++] = value;
    if (++count === 2) reading.charge(reader);
  } while (reader.nextTag(step) === START_ELEMENT && isAt(reader, step));
  reading.itemCount = start;
  return count > 0 ? items.slice(start, start + count) : undefined;
}

/** Reads the rest of content whose start is in `frame`, in whatever order it comes. */
export function resumeContent(
  reader: XmlReader,
  frame: Frame,
  reading: Reading,
  keepsText = false,
): void {
  const { shape, value } = frame;
  let required = 0;
  for (let { event } = reader; ; event = reader.nextTag()) {
    if (event === START_ELEMENT) {
      const member = soleMember(frame, reader);
      const first = member && getProperty(value, member) === undefined;
      if (member && (first || member.repeated)) {
        if (frame.round) closeRound(frame, reading);
        frame.cursor = member.first;
        const stored = readMember(reader, frame, member, reading);
        if (stored && first && !member.emptiable) required++;
      } else readByPosition(reader, frame, reading);
    } else if (event !== TEXT) break;
    else if (!keepsText) skipUnexpected(reader, reading);
    else
      value["$text"] =
        ((value["$text"] as string | undefined) ?? "") + reader.text;
  }
  closeRound(frame, reading);
  if (required !== shape.required || reading.validate)
    checkComplete(frame, reading);
}

/** The member whose name says all. It is most likely the next one. */
function soleMember(
  { shape, cursor }: Frame,
  { localName, namespace }: XmlReader,
): ElementMember | undefined {
  let member: Member | undefined = shape.members[cursor + 1];
  if (member?.kind !== "element" || member.slot.name.localName !== localName)
    member = shape.named.get(localName)?.[0];
  return member?.kind === "element" &&
    member.sole &&
    member.slot.name.namespace === namespace
    ? member
    : undefined;
}

/** Returns whether there was a value to store. */
function readMember(
  reader: XmlReader,
  frame: Frame,
  member: ElementMember,
  reading: Reading,
): boolean {
  const { path } = reading;
  path.push(member.key);
  let value: unknown;
  if (member.repeated) {
    const items = getProperty(frame.value, member) as unknown[] | undefined;
    path.push(items ? items.length : 0);
    value = reading.value(reader, member.slot, reading);
    path.pop();
    if (value !== undefined) {
      if (!items) setProperty(frame.value, member, [value]);
      // An array that grows takes room for 16 more.
      else if (items.push(value) === 2) reading.charge(reader);
    }
  } else {
    value = reading.value(reader, member.slot, reading);
    if (value !== undefined) setProperty(frame.value, member, value);
  }
  path.pop();
  if (value === undefined) (frame.excused ??= new Set()).add(member.key);
  return value !== undefined;
}

function readByPosition(
  reader: XmlReader,
  frame: Frame,
  reading: Reading,
): void {
  const { localName, namespace } = reader;
  const exact = { localName, namespace };
  const wild = { localName: undefined, namespace };
  const near = { localName, namespace: undefined };
  // A declared name goes to its property before a wildcard can claim it.
  for (const query of [exact, wild]) {
    const member = matchInOrder(frame, query) ?? matchOutOfOrder(frame, query);
    if (member) return readInto(reader, frame, member, query, reading);
  }
  for (const query of [exact, wild, near]) {
    const member = matchAnyhow(frame, query);
    if (member) return readInto(reader, frame, member, query, reading);
  }
  const member = renamedMember(reader, frame, reading);
  if (!member) return skipUnexpected(reader, reading);
  // One warning serves all the items of a list.
  if (frame.cursor < 0) {
    reading.warnAt(
      member.key,
      "UNKNOWN_ELEMENT",
      `expected ${formatName(member.slot.name)}, but found ${formatName(reader)}, which is read in its place`,
    );
  }
  frame.cursor = member.first;
  readMember(reader, frame, member, reading);
}

function matchAnyhow(frame: Frame, query: Query): Member | undefined {
  return (
    matchInOrder(frame, query) ??
    matchOutOfOrder(frame, query) ??
    candidates(frame.shape, query).at(-1)
  );
}

function readInto(
  reader: XmlReader,
  frame: Frame,
  member: Member,
  query: Query,
  reading: Reading,
): void {
  const { round } = frame;
  const sameRound =
    round !== undefined &&
    member.first === frame.cursor &&
    (matchInOrder(round, query) !== undefined ||
      (!canStart(round.shape, query) && !!matchOutOfOrder(round, query)));
  if (round && !sameRound) closeRound(frame, reading);
  frame.cursor = member.first;

  if (member.kind === "element") {
    const { name } = member.slot;
    if (name.namespace !== reader.namespace && !reading.encoded) {
      reading.warnAt(
        member.key,
        "WRONG_NAMESPACE",
        `expected ${formatName(name)}, but found ${formatName(reader)}`,
      );
    }
    if (member.repeated || getProperty(frame.value, member) === undefined) {
      readMember(reader, frame, member, reading);
    } else {
      reading.warnAt(
        member.key,
        "REPEATED_ELEMENT",
        "may occur once, but was sent again",
        skipAndKeep(reader, reading),
      );
    }
    return;
  }

  const items = (frame.value[member.key] ??= []) as unknown[];
  if (items.length === 0) reading.charge(reader);
  if (member.kind === "any") {
    items.push(reading.raw(reader));
    return;
  }
  if (!frame.round) {
    frame.round = newFrame(member.shape, {});
    items.push(frame.round.value);
    reading.charge(reader);
  }
  reading.path.push(member.key, items.length - 1);
  const inner = matchAnyhow(frame.round, query) as Member;
  readInto(reader, frame.round, inner, query, reading);
  reading.path.length -= 2;
}

export function closeRound(frame: Frame, reading: Reading): void {
  const { round } = frame;
  const member = frame.shape.members[frame.cursor];
  if (!round || !member) return;
  frame.round = undefined;
  const items = frame.value[member.key] as unknown[];
  reading.path.push(member.key, items.length - 1);
  closeRound(round, reading);
  checkComplete(round, reading);
  reading.path.length -= 2;
}
