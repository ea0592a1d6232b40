// Finds where elements end in bytes that are still arriving. It checks nothing, since a reader sees every byte later.
import { concatBytes } from "../core/bytes.js";
import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { isSpace } from "./characters.js";
import {
  APOSTROPHE,
  BANG,
  findStop,
  GREATER,
  IN_NAME,
  LESS,
  QUESTION,
  QUOTE,
  SLASH,
} from "./text-syntax.js";
import { utf8Text } from "./utf8-text.js";

/** What becomes of an element: it is cut out, is entered to find items in it, or is kept in the rest. "stop" keeps all that follows too. */
export type Role = "cut" | "enter" | "keep" | "stop";

/** Decides the roles of the root, and of the children of each element that it enters. */
export interface Guide {
  /** `tags` has the start tags of the entered elements, and last the element's own. */
  roleOf(tags: readonly Uint8Array[]): Role;
  /** Whether siblings that are spelled alike have the same role, whatever their namespaces. */
  readonly namesSuffice: boolean;
}

// The states of the scan. Within an attribute's value the state is its quote,
// and within other markup it is the byte that comes before the closing `>`.
const IN_TEXT = 0;
const IN_START_TAG = 1;
const IN_END_TAG = 2;
const DASH = 0x2d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
/** The most roles that are remembered, and the longest key of one. */
const MAX_KNOWN = 1000;

/** A run of bytes that grows at its end. One byte beyond `length` is always there. */
class Growing {
  bytes: Uint8Array = new Uint8Array(1024);
  length = 0;

  add(more: Uint8Array): void {
    const length = this.length + more.length;
    if (length >= this.bytes.length) {
      const larger = new Uint8Array(length + (length >> 1));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
    }
    this.bytes.set(more, this.length);
    this.length = length;
  }
}

/** Cuts the elements that a guide picks out of UTF-8, and keeps all else as the rest. */
export class Cutter {
  /** The start tags of the elements that were entered and have not ended. */
  readonly open: Uint8Array[] = [];
  private readonly guide: Guide;
  private readonly limits: Limits;
  private readonly input = new Growing();
  private readonly kept = new Growing();
  /** The bytes of the rest that do not count against its limit. */
  private exempt = 0;
  /** Where the bytes begin that are neither given out nor kept yet. */
  private mark = 0;
  /** Where the current child, comment or end tag begins, with the text before it. */
  private piece = 0;
  /** Where the markup begins that is being scanned. */
  private tag = 0;
  private at = 0;
  private state = IN_TEXT;
  /** The open elements below those that were entered. */
  private depth = 0;
  private cutting = false;
  private finished = false;
  /** The last batch's start, and the end of each of its items. */
  private bounds: number[] = [];
  private lastName: Uint8Array = new Uint8Array();
  private readonly roles = new Map<string | undefined, Role>();

  constructor(guide: Guide, limits: Limits) {
    this.guide = guide;
    this.limits = limits;
  }

  /** Whether the input so far stops within an element. */
  get isCutShort(): boolean {
    return this.depth + this.open.length > 0;
  }

  /** Whether more items may follow those that were given. */
  get isInList(): boolean {
    return !this.finished;
  }

  /** Adds input, which makes the last batch unusable. */
  push(chunk: Uint8Array): void {
    const { input, mark } = this;
    if (mark > 0) input.bytes.copyWithin(0, mark, input.length);
    input.length -= mark;
    this.at -= mark;
    this.tag -= mark;
    this.piece -= mark;
    this.mark = 0;
    input.add(chunk);
  }

  /** Gives the next items that are complete and stand side by side, or nothing if more input is needed. */
  next(maxItems: number): Uint8Array | undefined {
    const bounds = (this.bounds = [this.mark]);
    const { bytes, length } = this.input;
    while (bounds.length <= maxItems && this.scan()) {
      const { at, tag, piece } = this;
      const byte = bytes[tag + 1];
      const isAside = byte === BANG || byte === QUESTION;
      if (!this.cutting) {
        const isStart = byte !== SLASH && !isAside;
        const role = isStart && this.depth <= 1 ? this.roleAt(tag) : "keep";
        const joins =
          (role === "cut" || (isAside && bytes[tag + 2] !== OPEN_BRACKET)) &&
          (this.open.length === 0 || isBlankRun(bytes, piece, tag));
        if (!joins && bounds.length > 1) {
          // The items go first, and this piece is then scanned again.
          this.at = this.piece = bounds.at(-1)!;
          this.depth = 0;
          break;
        }
        if (role === "cut") {
          this.cutting = true;
          if (!joins) this.keep((bounds[0] = this.piece = tag));
        } else if (role === "enter" && this.depth === 1) {
          this.open.push(bytes.slice(tag, at));
          this.roles.clear();
          this.depth = 0;
        } else if (role !== "keep") this.finished = true;
        else if (this.depth < 0) {
          this.depth = 0;
          // A list stands in one place only, so no item follows the end of one of its ancestors.
          if (this.open.pop()) this.finished = true;
        }
        if (!this.cutting && this.depth === 0) {
          this.piece = at;
          if (!joins) this.keep((bounds[0] = at));
        }
      }
      if (this.cutting && this.depth === 0) {
        if (at - bounds.at(-1)! > this.limits.maxXmlBytes) {
          // An item that is too large is refused below, after those before it were given.
          this.at = tag;
          this.depth = byte === SLASH ? 1 : 0;
          break;
        }
        this.cutting = false;
        bounds.push((this.piece = at));
      }
    }
    this.mark = bounds.at(-1)!;
    if (bounds.length > 1) return bytes.subarray(bounds[0], this.mark);
    if (length - this.mark > this.limits.maxXmlBytes)
      throw this.tooLarge(this.cutting);
    return undefined;
  }

  /** Puts a copy of an item of the last batch into the rest, where it holds the list's place. */
  keepCopy(index: number): void {
    const { bounds } = this;
    const item = this.input.bytes.subarray(bounds[index], bounds[index + 1]);
    this.exempt += item.length;
    this.kept.add(item);
  }

  /** Keeps the last batch from this item on in the rest, and cuts nothing more. */
  keepFrom(index: number): void {
    const { mark } = this;
    this.mark = this.bounds[index]!;
    this.keep(mark);
    this.cutting = false;
    this.finished = true;
  }

  /** What was kept so far, with the open elements ended. */
  head(): Uint8Array {
    const { bytes, length } = this.kept;
    return concatBytes([bytes.subarray(0, length), ...endTags(this.open)]);
  }

  /** All that was not cut out, once the input has ended. */
  rest(): Uint8Array {
    this.keep(this.input.length);
    return this.kept.bytes.subarray(0, this.kept.length);
  }

  private keep(end: number): void {
    const size = this.kept.length - this.exempt + end - this.mark;
    if (size > this.limits.maxXmlBytes) throw this.tooLarge(false);
    this.kept.add(this.input.bytes.subarray(this.mark, end));
    this.mark = end;
  }

  private tooLarge(isItem: boolean): Error {
    const what = isItem ? "one item" : "the XML that is not streamed";
    return limitExceeded(`The size of ${what}`, this.limits, "maxXmlBytes");
  }

  private roleAt(tag: number): Role {
    if (this.finished) return "keep";
    const { bytes } = this.input;
    const { lastName, roles, guide } = this;
    let same = 0;
    while (same < lastName.length && bytes[tag + same] === lastName[same])
      same++;
    const end = findStop(bytes, tag + same, IN_NAME);
    if (same === lastName.length && end === tag + same) return "cut";
    // Where namespaces matter, a tag that declares one is known only by all its text.
    const text = guide.namesSuffice ? "" : utf8Text(bytes, tag, this.at);
    const key = text?.includes("xmlns") ? text : utf8Text(bytes, tag, end);
    const role =
      roles.get(key) ??
      guide.roleOf([...this.open, bytes.subarray(tag, this.at)]);
    if (Math.max(roles.size, key?.length ?? 0) < MAX_KNOWN)
      roles.set(key, role);
    if (role === "cut" && guide.namesSuffice)
      this.lastName = bytes.slice(tag, end);
    return role;
  }

  /** Moves past a child's start tag or end, or other markup beside the children. It is false if the input ends first. */
  private scan(): boolean {
    const { bytes, length } = this.input;
    let { at, tag, state, depth } = this;
    let found = false;
    // Each search below stops at this byte, and so needs no test of the length.
    bytes[length] = LESS;
    scanning: while (!found) {
      if (state === IN_TEXT) {
        while (bytes[at] !== LESS) at++;
        if (at + 1 >= length) break;
        const byte = bytes[at + 1]!;
        tag = at;
        if (byte > QUESTION || byte === 0x3a) state = IN_START_TAG;
        else if (byte === SLASH) {
          if (depth > 1) depth--;
          else state = IN_END_TAG;
        } else if (byte === QUESTION) state = QUESTION;
        else if (byte === BANG) {
          if (at + 2 >= length) break;
          if (bytes[at + 2] === DASH) state = DASH;
          else if (bytes[at + 2] === OPEN_BRACKET) state = CLOSE_BRACKET;
        }
        at++;
        if (state === IN_TEXT) continue;
      }
      for (; ; at++) {
        let byte = bytes[at]!;
        while (byte > GREATER) byte = bytes[++at]!;
        if (at >= length) break scanning;
        if (state === IN_START_TAG) {
          if (byte === GREATER) {
            found = depth === 0;
            if (bytes[at - 1] !== SLASH) depth++;
            break;
          }
          if (byte === QUOTE || byte === APOSTROPHE) state = byte;
        } else if (state === QUOTE || state === APOSTROPHE) {
          if (byte === state) state = IN_START_TAG;
        } else if (byte === GREATER) {
          if (state === IN_END_TAG) depth--;
          else if (!endsSection(bytes, tag, at, state)) continue;
          found = depth <= 0;
          break;
        }
      }
      at++;
      state = IN_TEXT;
    }
    this.at = at;
    this.tag = tag;
    this.state = state;
    this.depth = depth;
    return found;
  }
}

/** Whether the `>` at `at` ends the comment, CDATA section or processing instruction at `tag`. */
function endsSection(
  bytes: Uint8Array,
  tag: number,
  at: number,
  closer: number,
): boolean {
  return (
    bytes[at - 1] === closer &&
    (closer === QUESTION || (bytes[at - 2] === closer && at - tag >= 6))
  );
}

function isBlankRun(bytes: Uint8Array, start: number, end: number): boolean {
  while (start < end && isSpace(bytes[start]!)) start++;
  return start === end;
}

/** The end tags for these start tags, innermost first. */
export function endTags(open: readonly Uint8Array[]): Uint8Array[] {
  return open
    .map((tag) => {
      const name = tag.subarray(1, findStop(tag, 1, IN_NAME));
      return Uint8Array.of(LESS, SLASH, ...name, GREATER);
    })
    .reverse();
}
