// Finds the envelope in a reply that has other text around it.
import { giveUp } from "./repairs.js";
import type { Repairs } from "./repairs.js";

const ENVELOPE_TAG = /<(\/?)(?:[^\s<>:]{1,100}:)?Envelope(?=[\s>])/g;
/** What may stand around a well-formed document's root. */
const MISC = /\s+|<\?[^<>]*\?>|<!--[^<>]*-->/y;
/** The start of something that quotes what follows it. */
const QUOTING = /<(?:!doctype|html|body|!\[CDATA\[)/i;
/** The size of a chunk, left in by a proxy that did not undo HTTP's chunking. */
const CHUNK_SIZE = /(?:^|\r\n)[\da-f]{1,8}\r\n/i;

/** An envelope that has been cut out of its reply. */
export interface FoundEnvelope {
  readonly xml: string;
  /** Whether there was more than padding around it, so that it may be a quotation. */
  readonly isSurrounded: boolean;
}

function isMisc(text: string): boolean {
  for (let at = 0; at < text.length; at = MISC.lastIndex) {
    MISC.lastIndex = at;
    if (!MISC.test(text)) return false;
  }
  return true;
}

/** Whether the text ends an element, comment or section that it has not begun. */
function closesSomething(text: string): boolean {
  const begun = new Set<string>();
  const marks = /<(\/?)([\w:.-]{1,100})|<!--|-->|\]\]>/g;
  for (const [mark, slash, name] of text.matchAll(marks)) {
    const key = name?.toLowerCase() ?? (mark === "]]>" ? mark : "--");
    if (slash === "" || mark === "<!--") {
      if (begun.add(key).size > 1000) giveUp();
    } else if (!begun.has(key)) return true;
  }
  return false;
}

/** Cuts out the reply's only envelope, unless it is unfinished or stands within a page. */
export function findEnvelope(text: string, repairs: Repairs): FoundEnvelope {
  let first: RegExpMatchArray | undefined;
  let last: RegExpMatchArray | undefined;
  let depth = 0;
  for (const tag of text.matchAll(ENVELOPE_TAG)) {
    // A second envelope leaves open which one is the reply.
    if (last) giveUp();
    first ??= tag;
    if ((depth += tag[1] ? -1 : 1) <= 0) last = tag;
  }
  if (!first || !last || first === last) return giveUp();
  const end = text.indexOf(">", last.index) + 1 || giveUp();
  const before = text.slice(0, first.index);
  const xml = text.slice(first.index, end);
  const after = text.slice(end);
  if (isMisc(before) && isMisc(after)) return { xml, isSurrounded: false };

  if (QUOTING.test(before) || closesSomething(after)) giveUp();
  if (CHUNK_SIZE.test(before) && CHUNK_SIZE.test(xml)) giveUp();
  if (!isMisc(before)) repairs.add("text before its envelope");
  if (!isMisc(after)) repairs.add("text after its envelope");
  const isPadded = isMisc(before) && !/[^\s\p{Cc}]/u.test(after);
  return { xml, isSurrounded: !isPadded };
}
