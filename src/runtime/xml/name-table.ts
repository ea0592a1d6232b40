import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { excerpt } from "./characters.js";
import { packName } from "./names.js";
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
  readonly byteLength: number = 0;
  /** Its first four bytes of UTF-8, and the next ones, four to a number, but for the last one to four. */
  private readonly head: number = 0;
  private readonly middle: number[];
  /** Its last four bytes, or all of a shorter name; `shift` drops what is before those. */
  private readonly tail: number = 0;
  private readonly shift: number = 0;
  readonly prefix: string;
  readonly localName: string;
  /** Whether it is in the table, and so may be another name's guess. */
  readonly kept: boolean;
  /** As an attribute: the prefix that it declares, if it is a declaration. */
  readonly declares: string | undefined;
  /** The namespace of `prefix`, as last resolved, and the id of that scope. */
  namespace = "";
  scopeId = 0;
  firstChild: SpelledName | undefined = undefined;
  nextSibling: SpelledName | undefined = undefined;
  nextAttribute: SpelledName | undefined = undefined;

  constructor(raw: string, prefix: string, localName: string, kept: boolean) {
    this.raw = raw;
    const { words, byteLength } = packName("", raw);
    const rest = byteLength % 4;
    const last = words.at(-1) ?? 0;
    this.byteLength = byteLength;
    this.head = words[0] ?? 0;
    this.middle = words.slice(1, -1);
    this.tail =
      rest > 0 && byteLength > 4
        ? (last << (32 - 8 * rest)) | (words.at(-2)! >>> (8 * rest))
        : last;
    this.shift = 8 * Math.max(0, 4 - byteLength);
    this.prefix = prefix;
    this.localName = localName;
    this.kept = kept;
    this.declares =
      prefix === "xmlns" ? localName : raw === "xmlns" ? "" : undefined;
  }

  /** It must end within the view, and not before its fourth byte. */
  standsAt(view: DataView, at: number): boolean {
    const { byteLength } = this;
    const tail = view.getInt32(at + byteLength - 4, true);
    if (((tail >>> this.shift) | 0) !== this.tail) return false;
    if (byteLength <= 4) return true;
    if (view.getInt32(at, true) !== this.head) return false;
    for (let index = 0; index < (byteLength - 5) >> 2; index++)
      if (view.getInt32(at + 4 + 4 * index, true) !== this.middle[index])
        return false;
    return true;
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
  readonly root: SpelledName = new SpelledName("", "", "", false);
  readonly names: Map<string, SpelledName> = new Map();
  /** The name that last had each `hashOf`, which is found without making a string. */
  readonly byHash: (SpelledName | undefined)[] = Array<undefined>(MAX_NAMES);

  /** `undefined` if `raw` is not a qualified name. */
  get(raw: string): SpelledName | undefined {
    let name = this.names.get(raw);
    if (name) return name;
    const parts = splitQName(raw);
    if (!parts) return undefined;
    const [prefix, localName] = parts;
    if (this.names.size >= MAX_NAMES || raw.length > MAX_LENGTH)
      return new SpelledName(raw, prefix, localName, false);
    name = new SpelledName(
      intern(raw),
      intern(prefix),
      intern(localName),
      true,
    );
    this.names.set(name.raw, name);
    return name;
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
