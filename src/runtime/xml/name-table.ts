import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { excerpt } from "./characters.js";
import { splitQName } from "./qname.js";

/** Past these, names are not remembered, so a hostile document gains nothing. */
const MAX_NAMES = 4096;
export const MAX_LENGTH = 256;

/**
 * V8 hashes a string of over 16,383 characters by its length alone, so a table
 * of such names or namespaces takes quadratic time.
 */
export function limitName(text: string, limits: Limits): string {
  if (text.length <= limits.maxNameLength) return text;
  const what = `The length of the name ${excerpt(text)}`;
  throw limitExceeded(what, limits, "maxNameLength");
}

/** A name as a document spells it, with guesses at what follows it. */
export class SpelledName {
  readonly raw: string;
  byteLength: number = 0;
  /** Its last four bytes, or all of a shorter name; `shift` drops what is before those. */
  private tail: number = 0;
  private shift: number = 0;
  /** Its first four bytes, if it has five to eight. */
  private head: number = 0;
  /**
   * The bytes of a longer name, eight to a number; the last eight may overlap
   * those before. No name's bytes spell NaN or a zero, so equal numbers are equal bytes.
   */
  private readonly doubles: number[] = [];
  readonly prefix: string;
  readonly localName: string;
  /** Its place in the table's `list`, or -1 if it is not kept, and so may be no guess. */
  readonly index: number = -1;
  /** As an attribute: the prefix that it declares, if it is a declaration. */
  readonly declares: string | undefined;
  /** As a declaration: the prefix and the namespace that it last had. */
  declared: [string, string] | undefined = undefined;
  /** The namespace of `prefix`, as last resolved, and the id of that scope. */
  namespace = "";
  scopeId = 0;
  firstChild: SpelledName | undefined = undefined;
  nextSibling: SpelledName | undefined = undefined;
  nextAttribute: SpelledName | undefined = undefined;

  constructor(raw: string, prefix: string, localName: string, index: number) {
    this.raw = raw;
    this.prefix = prefix;
    this.localName = localName;
    this.index = index;
    this.declares =
      prefix === "xmlns" ? localName : raw === "xmlns" ? "" : undefined;
  }

  /** Takes its bytes from where it first stands. */
  learn(view: DataView, start: number, end: number): this {
    const length = (this.byteLength = end - start);
    this.shift = 8 * Math.max(0, 4 - length);
    for (let at = end - 1; at >= Math.max(start, end - 4); at--)
      this.tail = (this.tail << 8) | view.getUint8(at);
    if (length > 8)
      for (let at = start; at < end; at += 8)
        this.doubles.push(view.getFloat64(Math.min(at, end - 8), true));
    else if (length > 4) this.head = view.getInt32(start, true);
    return this;
  }

  /** It must end within the view, and not before its fourth byte. */
  standsAt(view: DataView, start: number): boolean {
    const { byteLength } = this;
    const end = start + byteLength;
    const tail = view.getInt32(end - 4, true);
    if (((tail >>> this.shift) | 0) !== this.tail) return false;
    if (byteLength <= 8)
      return byteLength <= 4 || view.getInt32(start, true) === this.head;
    const { doubles } = this;
    let index = 0;
    for (let at = start; at < end - 8; at += 8)
      if (view.getFloat64(at, true) !== doubles[index++]) return false;
    return view.getFloat64(end - 8, true) === doubles[index];
  }
}

/** A number below `MAX_NAMES` for the bytes of a name. */
export function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  while (start < end) hash = (hash * 31 + bytes[start++]!) | 0;
  return hash & (MAX_NAMES - 1);
}

let shared: NameTable | undefined;

/** Messages repeat each other's names, so they share a table while it has room. */
export function nameTableFor(limits: Limits): NameTable {
  // A name that is guessed is not measured again.
  if (limits.maxNameLength < MAX_LENGTH) return new NameTable();
  if (!shared || shared.names.size > MAX_NAMES / 2) shared = new NameTable();
  return shared;
}

/** Names, each checked and split once. It holds on to no document. */
export class NameTable {
  /** Stands for the parent of root elements. */
  readonly root: SpelledName = new SpelledName("", "", "", -1);
  readonly names: Map<string, SpelledName> = new Map();
  readonly list: SpelledName[] = [];
  /** The name that last had each `hashOf`, which is found without making a string. */
  readonly byHash: (SpelledName | undefined)[] = Array<undefined>(MAX_NAMES);

  /** The name `raw`, which stands in `view` from `start` to `end`; `undefined` if it is not a qualified name. */
  get(
    raw: string,
    view: DataView,
    start: number,
    end: number,
  ): SpelledName | undefined {
    let name = this.names.get(raw);
    if (name) return name;
    const parts = splitQName(raw);
    if (!parts) return undefined;
    const [prefix, localName] = parts;
    const { list } = this;
    if (list.length >= MAX_NAMES || raw.length > MAX_LENGTH)
      name = new SpelledName(raw, prefix, localName, -1);
    else {
      name = new SpelledName(
        intern(raw),
        intern(prefix),
        intern(localName),
        list.length,
      );
      this.names.set(name.raw, name);
      list.push(name);
    }
    return name.learn(view, start, end);
  }
}

/**
 * The engine's one copy of a string, as used for property keys. It compares
 * with literals by identity, and does not keep the whole document alive.
 */
export function intern(text: string): string {
  const holder = Object.create(null) as Record<string, true>;
  holder[text] = true;
  return Object.keys(holder)[0]!;
}
