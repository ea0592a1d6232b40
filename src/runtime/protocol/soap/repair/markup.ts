// Rewrites the characters and references that keep an envelope from being well-formed.
import type { Limits } from "../../../core/limits.js";
import { formatCodePoint } from "../../../xml/characters.js";
import { PrefixTracker } from "./prefixes.js";
import { giveUp } from "./repairs.js";
import type { Repairs } from "./repairs.js";

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;
const SUSPECT = new RegExp(`[&<]|\\]\\]>|${FORBIDDEN.source}`, "g");
/** An entity such as `&eacute;` matches too. It is left to fail, since it is no bare `&`. */
const REFERENCE =
  /&(?:#(\d{1,20})|#x([\da-fA-F]{1,20})|[A-Za-z_][\w.-]{0,40});/y;
/** A `<` that nothing but a comparison can mean is left out. */
const MARKUP = /<(?![\s\d=<>])/g;
const NAME = /<([^\s<>/]+)/y;
const ATTRIBUTE = /\s+([^\s<>/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const TAG_END = /\s*(\/?)>/y;

function matchAt(
  pattern: RegExp,
  text: string,
  at: number,
): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The code that a reference gives, which is `NaN` for an entity or for no reference. */
function codeOf(reference: RegExpExecArray | null): number {
  return reference?.[1]
    ? Number(reference[1])
    : parseInt(reference?.[2] ?? "", 16);
}

/** One pass over an envelope, which copies it with its flaws replaced. */
class Rewriter {
  readonly #xml: string;
  readonly #repairs: Repairs;
  readonly #limits: Limits;
  readonly #prefixes = new PrefixTracker();
  readonly #pieces: string[] = [];
  #copied = 0;

  constructor(xml: string, repairs: Repairs, limits: Limits) {
    this.#xml = xml;
    this.#repairs = repairs;
    this.#limits = limits;
  }

  run(): string {
    const xml = this.#xml;
    for (let at = 0; at < xml.length;) {
      const start = matchAt(MARKUP, xml, at)?.index ?? giveUp();
      this.#text(at, start, false);
      at = this.#markup(start);
    }
    const text = this.#pieces.join("") + xml.slice(this.#copied);
    const [root] = matchAt(NAME, text, 0) ?? giveUp();
    const declarations = this.#prefixes.declarations(xml, this.#repairs);
    return root + declarations + text.slice(root.length);
  }

  #replace(at: number, length: number, text: string, flaw: string): void {
    this.#repairs.add(flaw);
    this.#pieces.push(this.#xml.slice(this.#copied, at), text);
    this.#copied = at + length;
  }

  /** Passes the markup at `start`, and gives its end. */
  #markup(start: number): number {
    const xml = this.#xml;
    if (xml.startsWith("<![CDATA[", start))
      return this.#section(start + 9, "]]>", (it) => `]]>&#${it};<![CDATA[`);
    if (xml.startsWith("<!--", start))
      return this.#section(start + 4, "-->", () => " ");
    if (xml.startsWith("<?", start))
      return this.#section(start + 2, "?>", () => " ");
    if (!xml.startsWith("</", start)) return this.#startTag(start);
    this.#prefixes.leave();
    return xml.indexOf(">", start) + 1 || giveUp();
  }

  #startTag(start: number): number {
    const xml = this.#xml;
    const { maxAttributes, maxDepth } = this.#limits;
    const [opening, name] = matchAt(NAME, xml, start) ?? giveUp();
    const attributes: string[] = [];
    let at = start + opening.length;
    for (let found; (found = matchAt(ATTRIBUTE, xml, at));) {
      if (attributes.push(found[1]!) > maxAttributes) giveUp();
      at += found[0].length;
      this.#text(at - 1 - (found[2] ?? found[3]!).length, at - 1, true);
    }
    const [closing, isEmpty] = matchAt(TAG_END, xml, at) ?? giveUp();
    this.#prefixes.enter(name!, attributes);
    if (this.#prefixes.depth > maxDepth) giveUp();
    if (isEmpty) this.#prefixes.leave();
    return at + closing.length;
  }

  #section(
    start: number,
    delimiter: string,
    escape: (code: number) => string,
  ): number {
    const end = this.#xml.indexOf(delimiter, start);
    if (end < 0) giveUp();
    const text = this.#xml.slice(start, end);
    for (
      let at = 0, found;
      (found = matchAt(FORBIDDEN, text, at));
      at = found.index + 1
    )
      this.#forbidden(start + found.index, escape);
    return end + delimiter.length;
  }

  #forbidden(at: number, escape: (code: number) => string): void {
    const code = this.#xml.charCodeAt(at);
    const flaw = `the character ${formatCodePoint(code)}, which XML 1.0 forbids`;
    this.#replace(at, 1, escape(code), flaw);
  }

  #text(start: number, end: number, inAttribute: boolean): void {
    const text = this.#xml.slice(start, end);
    for (let from = 0, found; (found = matchAt(SUSPECT, text, from));) {
      const at = start + found.index;
      from = found.index + 1;
      if (found[0] === "&") from = this.#ampersand(at) - start;
      else if (found[0] === "]]>") {
        if (!inAttribute) this.#replace(at, 3, "]]&gt;", 'a bare "]]>"');
      } else if (found[0] !== "<") this.#forbidden(at, (it) => `&#${it};`);
      // In an attribute, a "<" may mean that a closing quote was lost.
      else if (inAttribute) giveUp();
      else this.#replace(at, 1, "&lt;", 'a bare "<"');
    }
  }

  /** Passes the `&` at `at` with the reference that it may begin, and gives their end. */
  #ampersand(at: number): number {
    const first = matchAt(REFERENCE, this.#xml, at);
    if (!first) {
      this.#replace(at, 1, "&amp;", 'a bare "&"');
      return at + 1;
    }
    const end = at + first[0].length;
    const high = codeOf(first);
    if (!(high >= 0xd800 && high < 0xdc00)) return end;
    const second = matchAt(REFERENCE, this.#xml, end) ?? giveUp();
    const low = codeOf(second);
    if (!(low >= 0xdc00 && low < 0xe000)) giveUp();
    const length = first[0].length + second[0].length;
    this.#replace(
      at,
      length,
      String.fromCharCode(high, low),
      "a surrogate pair as two references",
    );
    return at + length;
  }
}

/** An envelope with its flaws of syntax repaired. No tag is added or dropped, so one that is cut short stays so. */
export function repairMarkup(
  xml: string,
  repairs: Repairs,
  limits: Limits,
): string {
  return new Rewriter(xml, repairs, limits).run();
}
