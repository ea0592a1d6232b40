import { formatName } from "../../xml/names.js";
import { isXmlElement, writeElement } from "../../xml/tree.js";
import type { XmlWriter } from "../../xml/writer.js";
import {
  describeBounds,
  describeConflict,
  describeNoBranch,
  isGroup,
  presentMembers,
  selectBranch,
} from "../groups.js";
import type {
  ElementMember,
  Group,
  Member,
  Node,
  Shape,
  Struct,
  WildcardMember,
} from "../plan.js";
import { getProperty, isStruct } from "../properties.js";
import { admits, leaves } from "../shape.js";
import { describeValue } from "../simple/describe.js";
import { writeUndeclaredElements } from "./undeclared.js";
import type { Writing } from "./writing.js";

/** Writes an object's elements in schema order. */
export function writeContent(
  writer: XmlWriter,
  shape: Shape,
  value: Struct,
  writing: Writing,
): void {
  const { children } = shape.root;
  for (let index = 0; index < children.length; index++)
    writeNode(writer, children[index]!, value, writing);
}

/**
 * Writes an object that has properties which the contract lacks. Each of those
 * follows the declared ones that come before it in the object, and takes the
 * namespace of the last declared element, or else `namespace`.
 */
export function writeWithExtras(
  writer: XmlWriter,
  shape: Shape,
  value: Struct,
  extras: readonly string[],
  writing: Writing,
  namespace: string,
): void {
  for (const member of leaves(shape))
    if (member.kind === "element") ({ namespace } = member.slot.name);
  const { children } = shape.root;
  let next = 0;
  const writeThrough = (member: number): void => {
    while (next < children.length && children[next]!.first <= member)
      writeNode(writer, children[next++]!, value, writing);
  };
  for (const key in value) {
    if (extras.includes(key))
      writeUndeclaredElements(
        writer,
        { namespace, localName: key },
        value[key],
        writing,
      );
    else if (value[key] !== undefined)
      writeThrough(shape.members.findIndex((it) => it.key === key));
  }
  writeThrough(Infinity);
}

/** Writes an object that has no element of its own: a message's parts, or one round of a group. */
export function writeMembers(
  writer: XmlWriter,
  shape: Shape,
  keys: ReadonlySet<string>,
  value: Struct,
  writing: Writing,
): void {
  let extras: string[] | undefined;
  for (const key in value) {
    if (keys.has(key) || value[key] === undefined) continue;
    if (!writing.sendsUnknown(key))
      throw writing.unknownKey(key, keys, "", true);
    (extras ??= []).push(key);
  }
  if (extras) writeWithExtras(writer, shape, value, extras, writing, "");
  else writeContent(writer, shape, value, writing);
}

export function writeNode(
  writer: XmlWriter,
  node: Node,
  owner: Struct,
  writing: Writing,
): void {
  if (isGroup(node)) return writeGroup(writer, node, owner, writing);
  const value = getProperty(owner, node);
  if (value === undefined) {
    if (!node.emptiable) writing.refuse("required", "is required", node.key);
    return;
  }
  const { path } = writing;
  path.push(node.key);
  if (node.repeated) {
    const items = writing.array(value);
    const flaw = writing.validate && describeBounds(node, items.length);
    if (flaw && items.length > node.max) throw writing.error(flaw);
    if (flaw) writing.refuse("required", flaw);
    for (let i = 0; i < items.length; i++) {
      path.push(i);
      writeOne(writer, node, items[i], writing);
      path.pop();
    }
  } else {
    writeOne(writer, node, value, writing);
  }
  path.pop();
}

function writeOne(
  writer: XmlWriter,
  member: Member,
  value: unknown,
  writing: Writing,
): void {
  if (member.kind === "element") {
    writing.value(writer, member.slot, value, writing);
  } else if (member.kind === "any") {
    writeWildcard(writer, [member], value, writing);
  } else {
    const round = writing.struct(value);
    writeMembers(writer, member.shape, member.keys, round, writing);
  }
}

function writeGroup(
  writer: XmlWriter,
  group: Group,
  owner: Struct,
  writing: Writing,
): void {
  const present = presentMembers(group, owner);
  if (present.length === 0 && group.emptiable) return;
  if (group.kind === "sequence") {
    for (const node of group.children) writeNode(writer, node, owner, writing);
    return;
  }
  if (present.length === 0)
    return writing.refuse("required", describeNoBranch(group));
  const branch = selectBranch(group, present, owner);
  if (branch) return writeNode(writer, branch, owner, writing);
  writing.refuse("required", describeConflict(present));
  for (const member of present) writeNode(writer, member, owner, writing);
}

export function writeWildcard(
  writer: XmlWriter,
  wildcards: readonly WildcardMember[],
  value: unknown,
  writing: Writing,
): void {
  if (!isXmlElement(value))
    throw writing.error(`expected an XmlElement, got ${describeValue(value)}`);
  const allowed = (w: WildcardMember) => admits(w.namespaces, value.namespace);
  if (writing.validate && !wildcards.some(allowed))
    throw writing.error(
      `the namespace of ${formatName(value)} is not allowed here`,
    );
  writeElement(writer, value);
}

/** Writes `$content` as it is ordered. */
export function writeMixed(
  writer: XmlWriter,
  shape: Shape,
  content: unknown,
  writing: Writing,
): void {
  const { path } = writing;
  const members = leaves(shape);
  const wildcards = members.filter((m) => m.kind === "any");
  const elements = members.filter((m) => m.kind === "element");
  writer.keepSpace?.();
  path.push("$content");
  for (const [index, item] of writing.array(content).entries()) {
    path.push(index);
    if (typeof item === "string") writer.text(item);
    else if (wildcards.length > 0 && isXmlElement(item))
      writeWildcard(writer, wildcards, item, writing);
    else writeDeclared(writer, elements, item, writing);
    path.pop();
  }
  path.pop();
}

function writeDeclared(
  writer: XmlWriter,
  elements: readonly ElementMember[],
  item: unknown,
  writing: Writing,
): void {
  const given = isStruct(item) ? Object.entries(item) : [];
  const [entry, extra] = given.filter(([, value]) => value !== undefined);
  if (!entry || extra) {
    throw writing.error(
      `expected text or an object with one element, got ${describeValue(item)}`,
    );
  }
  const [key, value] = entry;
  const member = elements.find((element) => element.key === key);
  if (!member)
    throw writing.unknownKey(
      key,
      elements.map((m) => m.key),
    );
  writing.path.push(key);
  writing.value(writer, member.slot, value, writing);
  writing.path.pop();
}
