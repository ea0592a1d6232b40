import { formatName } from "../../xml/names.js";
import { START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlEvent, XmlReader } from "../../xml/reader.js";
import type { ElementMember, Member, Shape, Struct } from "../plan.js";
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

/** Reads siblings into `target`, from `event` to their parent's end. */
export function readContent(
  reader: XmlReader,
  event: XmlEvent,
  shape: Shape,
  target: Struct,
  reading: Reading,
  keepsText = false,
): void {
  const frame = newFrame(shape, target);
  let required = 0;
  // No member after this one has a value yet. References may fill in any.
  let furthest = reading.encoded ? Infinity : -1;
  for (; ; event = reader.nextTag()) {
    if (event === START_ELEMENT) {
      const member = soleMember(frame, reader);
      if (member) {
        const fresh = member.first > furthest;
        if (fresh) furthest = member.first;
        const value =
          fresh && member.form && reading.quick && reader.attributeCount === 0
            ? reader.readForm?.(member.form)
            : undefined;
        if (value !== undefined) {
          target[member.key] = value;
          frame.cursor = member.first;
          if (!member.emptiable) required++;
          continue;
        }
        const first = fresh || getProperty(target, member) === undefined;
        if (first || member.repeated) {
          if (frame.round) closeRound(frame, reading);
          frame.cursor = member.first;
          const stored = readMember(reader, frame, member, reading);
          if (stored && first && !member.emptiable) required++;
          continue;
        }
      }
      furthest = Infinity;
      readByPosition(reader, frame, reading);
    } else if (event === TEXT) {
      if (!keepsText) skipUnexpected(reader, reading);
      else
        target["$text"] =
          ((target["$text"] as string | undefined) ?? "") + reader.text;
    } else {
      break;
    }
  }
  if (frame.round) closeRound(frame, reading);
  if (required !== shape.required || reading.validate)
    checkComplete(frame, reading);
}

/**
 * Reads the rest of content whose start is in `frame`. It is apart from
 * `readContent`, which V8 runs a sixth slower when its frame may come from outside.
 */
export function resumeContent(
  reader: XmlReader,
  frame: Frame,
  reading: Reading,
): void {
  for (let { event } = reader; ; event = reader.nextTag()) {
    if (event === START_ELEMENT) readByPosition(reader, frame, reading);
    else if (event === TEXT) skipUnexpected(reader, reading);
    else break;
  }
  closeRound(frame, reading);
  checkComplete(frame, reading);
}

/** The common case: the name says all, and is most likely the next one. */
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
