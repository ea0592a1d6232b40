// Tells a cutter which elements lead to a path's array, and which are its items.
import { concatBytes } from "../../core/bytes.js";
import type { Guide, Role } from "../../xml/cutter.js";
import type { QName } from "../../xml/names.js";
import { START_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { XmlTextReader } from "../../xml/text-reader.js";
import type { Group, Member, Shape, Slot } from "../plan.js";
import { isNil } from "../read/attributes.js";
import { candidates } from "../read/matching.js";
import type { Reading } from "../read/reading.js";
import { actualType } from "../read/value.js";
import type { Root } from "../root.js";
import { isReference, soapId, wcfKey } from "../shared/markup.js";
import { UNCLEAR_ITEM } from "./waiting.js";

/** Ancestors' tags are read again for each batch, so the items below a longer one wait. */
const MAX_ANCESTOR_BYTES = 16_384;

/** The reason why items wait from a shared object on. */
export const SHARED = "the XML shares objects by id";

/** The members that may take an element. Among several, its position would have to decide. */
export function membersFor(
  shape: Shape,
  { localName, namespace }: QName,
): readonly Member[] {
  for (const query of [
    { localName, namespace },
    { localName: undefined, namespace },
    { localName, namespace: undefined },
  ]) {
    const found = candidates(shape, query);
    if (found.length > 0) return found;
  }
  return [];
}

/** Whether an element refers to another, or has an id that serves only to be referred to. */
export function isShared(
  reader: XmlReader,
  slot: Slot,
  reading: Reading,
): boolean {
  if (wcfKey(reader, "Id") || isReference(reader, slot.type)) return true;
  if (!soapId(reader)) return false;
  const type = actualType(reader, slot.type, reading);
  if (type.kind !== "complex") return type.kind !== "any";
  const { id, anyAttribute } = type.plan();
  return !id && !anyAttribute;
}

/** Whether each round of a repeating group is one element. */
function isOneElement({ kind, children }: Group): boolean {
  return (
    (kind === "choice" || children.length === 1) &&
    children.every((it) =>
      "children" in it
        ? isOneElement(it)
        : it.kind === "element" && !it.repeated,
    )
  );
}

/** Whether an element's name is enough to make it one item of this array. */
function standsAlone(member: Member, { named, wild }: Shape): boolean {
  // A wildcard takes the elements for which their own member has no room.
  if (member.kind === "any") return named.size === 0 && member.max === Infinity;
  if (member.max < Infinity && wild.length > 0) return false;
  return member.kind === "element" || isOneElement(member.shape.root);
}

/** Follows a path through the XML. Whatever it is unsure of is kept, for the reader of the whole to decide. */
export class PathGuide implements Guide {
  namesSuffice = false;
  /** The array's member, once an item has been seen. */
  member: Member | undefined;
  /** Why the items have to wait, once the XML has shown that. */
  obstacle: string | undefined;
  readonly #root: Root;
  readonly #keys: readonly string[];
  readonly #outer: readonly string[];
  readonly #scout: Reading;
  /** The shape of each entered element on the path. */
  readonly #shapes: Shape[] = [];

  /** `outer` names the elements around the root. `scout` is a reading whose warnings go nowhere. */
  constructor(
    root: Root,
    keys: readonly string[],
    outer: readonly string[],
    scout: Reading,
  ) {
    this.#root = root;
    this.#keys = keys;
    this.#outer = root.bare ? outer.slice(0, -1) : outer;
    this.#scout = scout;
  }

  roleOf(tags: readonly Uint8Array[]): Role {
    try {
      const { limits } = this.#scout;
      const reader = new XmlTextReader(concatBytes(tags), { limits });
      while (reader.depth < tags.length && reader.next() === START_ELEMENT);
      const role = this.#roleAt(reader, tags.length - 1 - this.#outer.length);
      return role === "enter" && tags.at(-1)!.length > MAX_ANCESTOR_BYTES
        ? this.#stop("a start tag above the array is longer than 16 kB")
        : role;
    } catch {
      // A flawed tag is reported by whoever reads it, which for an item must not wait for the end.
      return this.member ? "cut" : "stop";
    }
  }

  #stop(reason: string = UNCLEAR_ITEM): Role {
    this.obstacle = reason;
    return "stop";
  }

  #roleAt(reader: XmlReader, level: number): Role {
    const { localName } = reader;
    if (level < 0)
      return localName === this.#outer.at(level) ? "enter" : "keep";
    let { slot } = this.#root;
    if (level === 0) {
      if (localName !== slot.name.localName) return "keep";
    } else {
      const shape = this.#shapes[level - 1]!;
      const members = membersFor(shape, reader);
      const member = members.find((it) => it.key === this.#keys[level - 1]);
      if (!member) return "keep";
      if (members.length > 1) return this.#stop();
      if (member.repeated) {
        if (!standsAlone(member, shape)) return this.#stop();
        this.member = member;
        return "cut";
      }
      if (member.kind !== "element") return this.#stop();
      ({ slot } = member);
    }
    const type = actualType(reader, slot.type, this.#scout);
    if (isNil(reader)) return "stop";
    if (type.kind !== "complex") return this.#stop();
    if (wcfKey(reader, "Id")) return this.#stop(SHARED);
    const { shape, mixed, keepsText, byModel } = type.plan();
    if (mixed || keepsText || byModel === "always") return this.#stop();
    this.#shapes[level] = shape;
    this.namesSuffice =
      shape.wild.length === 0 &&
      [...shape.named.values()].every((it) => it.length === 1);
    return "enter";
  }
}
