import {
  describeBounds,
  describeConflict,
  describeNoBranch,
  isGroup,
  presentMembers,
  selectBranch,
} from "../groups.js";
import type { Member, Node } from "../plan.js";
import { getProperty, setProperty } from "../properties.js";
import type { Frame } from "./matching.js";
import type { Reading } from "./reading.js";

/** Reports what a finished object lacks, or has too much of. */
export function checkComplete(frame: Frame, reading: Reading): void {
  for (const child of frame.shape.root.children) check(child, frame, reading);
}

function check(node: Node, frame: Frame, reading: Reading): void {
  if (!isGroup(node)) return checkMember(node, frame, reading);
  const present = presentMembers(node, frame.value);
  if (present.length === 0 && node.emptiable) return;
  if (node.kind === "sequence") {
    for (const child of node.children) check(child, frame, reading);
  } else if (present.length > 0) {
    const branch = selectBranch(node, present, frame.value);
    if (branch) check(branch, frame, reading);
    else reading.warn("CONFLICTING_CHOICE", describeConflict(present));
  } else if (!node.members.some(({ key }) => frame.excused?.has(key))) {
    reading.warn("MISSING_VALUE", describeNoBranch(node));
  } else {
    reading.requireValue();
  }
}

/** A required member was sent, but had no usable value. */
function fillExcused(member: Member, frame: Frame, reading: Reading): void {
  if (member.kind === "element" && member.slot.nillable && !member.repeated)
    return setProperty(frame.value, member, null);
  reading.path.push(member.key);
  reading.requireValue();
  reading.path.pop();
}

function checkMember(member: Member, frame: Frame, reading: Reading): void {
  const value = getProperty(frame.value, member);
  if (value === undefined) {
    if (member.emptiable) return;
    if (!frame.excused?.has(member.key))
      reading.warnAt(
        member.key,
        "MISSING_VALUE",
        "is required, but was not sent",
      );
    else fillExcused(member, frame, reading);
    // An empty array says the same, and keeps the declared type true.
    if (member.repeated) setProperty(frame.value, member, []);
  } else if (member.repeated && reading.validate) {
    const flaw = describeBounds(member, (value as unknown[]).length);
    if (flaw) reading.warnAt(member.key, "REPEATED_ELEMENT", flaw);
  }
}
