import { decodeText } from "../core/charset.js";
import { WebServiceError } from "../core/errors.js";
import { replaceInPieces } from "../core/long-text.js";
import { excerpt, formatCodePoint, isSpace } from "./characters.js";
import { isNCName } from "./qname.js";
import {
  AMPERSAND,
  APOSTROPHE,
  findStop,
  GREATER,
  IN_SECTION,
  IN_TEXT,
  IN_VALUE,
  LESS,
  QUOTE,
  SLASH,
} from "./text-syntax.js";
import { TextJoiner } from "./text-joiner.js";
import { utf8Text } from "./utf8-text.js";

const DECLARATION =
  /^<\?xml[ \t\r\n]+version[ \t\r\n]*=[ \t\r\n]*(["'])1\.\d+\1(?:[ \t\r\n]+encoding[ \t\r\n]*=[ \t\r\n]*(["'])[A-Za-z][\w.-]*\2)?(?:[ \t\r\n]+standalone[ \t\r\n]*=[ \t\r\n]*(["'])(?:yes|no)\3)?[ \t\r\n]*\?>$/;
/** The byte-order mark's three bytes. */
const MARK = "\xef\xbb\xbf";
const RETURN = 0x0d;
const HASH = 0x23;
const SEMICOLON = 0x3b;
/** The bytes of `lt`, `gt`, `amp`, `quot` and `apos`. */
const ENTITY_NAMES = [0x6c74, 0x6774, 0x616d70, 0x71756f74, 0x61706f73];

/** Reads all of a UTF-8 document but its tags. Each method moves `position` past what it read. */
export class TextScanner {
  readonly bytes: Uint8Array;
  position = 0;
  private readonly onForbidden: ((code: number) => void) | undefined;

  constructor(bytes: Uint8Array, onForbidden?: (code: number) => void) {
    this.bytes = bytes;
    this.onForbidden = onForbidden;
  }

  /** `bytes` are the document's, or were copied from it. */
  text(start: number, end: number, bytes: Uint8Array = this.bytes): string {
    // Decoding all of it fails with the place of the first bad byte.
    return utf8Text(bytes, start, end) ?? this.decodeAll();
  }

  error(cause: string, at: number): WebServiceError {
    // A wrong encoding, if there is one, is the cause to report.
    this.decodeAll();
    return new WebServiceError(
      "MALFORMED_XML",
      `Malformed XML at ${this.place(at)}: ${cause}.`,
    );
  }

  /** The error for finding something else where `what` must be. */
  expected(what: string, at: number): WebServiceError {
    const found = this.ahead(at, 20);
    return this.error(
      `expected ${what}, but ${found ? `found ${excerpt(found)}` : "the document ends"}`,
      at,
    );
  }

  forbidden(code: number, at: number): WebServiceError {
    return this.error(`XML forbids the character ${formatCodePoint(code)}`, at);
  }

  place(at: number): string {
    const { bytes } = this;
    let line = 1;
    let column = 1;
    for (let i = this.has(MARK, 0) ? 3 : 0; i < at; i++) {
      const byte = bytes[i]!;
      if (byte === 0x0a || (byte === RETURN && bytes[i + 1] !== 0x0a)) {
        line++;
        column = 1;
      } else if (byte >> 6 !== 2) column++;
    }
    return `line ${line}, column ${column}`;
  }

  skipSpace(from: number): number {
    const { bytes } = this;
    while (from < bytes.length && isSpace(bytes[from]!)) from++;
    return from;
  }

  /** Moves to the root element's `<`. */
  prolog(): void {
    let at = 0;
    // Servers that print before the document put blanks and marks in any order.
    while (this.has(MARK, (at = this.skipSpace(at)))) at += 3;
    if (
      this.has("<?xml", at) &&
      (this.skipSpace(at + 5) > at + 5 || this.has("?", at + 5))
    ) {
      const end = this.bytes.indexOf(GREATER, at) + 1;
      if (end === 0 || !DECLARATION.test(this.text(at, end)))
        throw this.error("the XML declaration is not valid", at);
      at = end;
    }
    at = this.skipMisc(at);
    if (this.has("<!", at) && this.ahead(at, 9).toUpperCase() === "<!DOCTYPE")
      throw this.error("a DOCTYPE is not allowed", at);
    if (!this.has("<", at) || this.has("</", at))
      throw this.expected("the root element", at);
    this.position = at;
  }

  /** Checks what follows the root element. */
  epilog(): void {
    const at = this.skipMisc(this.position);
    if (at < this.bytes.length)
      throw this.expected("nothing after the root element", at);
    this.position = at;
  }

  /** All the characters up to the next tag, or to the end of the document. */
  characters(): string {
    const { bytes } = this;
    const text = new TextJoiner(this);
    let start = this.position;
    for (let at = start; ;) {
      at = findStop(bytes, at, IN_TEXT);
      const byte = at < bytes.length ? bytes[at] : LESS;
      if (byte === GREATER) {
        if (at - 2 >= start && this.has("]]", at - 2))
          throw this.error('"]]>" must be written "]]&gt;" in text', at - 2);
        at++;
        continue;
      }
      if (byte === AMPERSAND) {
        text.add(start, at, this.reference(at, text));
        at = this.position;
      } else if (byte === RETURN) {
        text.add(start, at, 0x0a);
        at += this.has("\r\n", at) ? 2 : 1;
      } else if (byte === LESS) {
        const end = bytes[at + 1] === SLASH ? at : this.skipIgnorable(at);
        if (end > at) {
          text.addText(start, at, "");
          at = end;
        } else if (this.has("<![CDATA[", at)) {
          const data = this.until("]]>", at + 9, "CDATA section");
          text.addText(
            start,
            at,
            data.includes("\r") ? replaceInPieces(data, /\r\n?/g, "\n") : data,
          );
          at = this.position;
        } else {
          this.position = at;
          return text.finish(start, at);
        }
      } else {
        at = this.skipAllowed(at);
        continue;
      }
      start = at;
    }
  }

  /** The normalised value that starts after the quote at `opening`. */
  attributeValue(opening: number): string {
    const { bytes } = this;
    const text = new TextJoiner(this);
    let start = opening + 1;
    for (let at = start; ;) {
      at = findStop(bytes, at, IN_VALUE);
      if (at === bytes.length)
        throw this.error("the attribute's value is not closed", opening);
      const byte = bytes[at]!;
      if (byte === bytes[opening]) {
        this.position = at + 1;
        return text.finish(start, at);
      } else if (byte === AMPERSAND) {
        text.add(start, at, this.reference(at, text));
        start = at = this.position;
      } else if (isSpace(byte)) {
        text.add(start, at, 0x20);
        start = at += this.has("\r\n", at) ? 2 : 1;
      } else if (byte === LESS) {
        throw this.error('"<" must be written "&lt;" in an attribute', at);
      } else at = this.skipAllowed(at);
    }
  }

  /** Whether the bytes at `at` are the codes of `expected`. */
  private has(expected: string, at: number): boolean {
    const { bytes } = this;
    if (at + expected.length > bytes.length) return false;
    for (let index = 0; index < expected.length; index++)
      if (bytes[at + index] !== expected.charCodeAt(index)) return false;
    return true;
  }

  /** Some characters for a message, whether or not they are valid. */
  private ahead(at: number, count: number): string {
    return new TextDecoder("utf-8", { ignoreBOM: true })
      .decode(this.bytes.subarray(at, at + 4 * count))
      .slice(0, count);
  }

  private decodeAll(): string {
    return decodeText(this.bytes, "utf-8", "MALFORMED_XML");
  }

  /** Passes a byte that may begin a forbidden character. */
  private skipAllowed(at: number): number {
    const byte = this.bytes[at]!;
    if (byte < 0x20) throw this.forbidden(byte, at);
    if (this.has("\xef\xbf\xbe", at)) throw this.forbidden(0xfffe, at);
    if (this.has("\xef\xbf\xbf", at)) throw this.forbidden(0xffff, at);
    return at + 1;
  }

  /** The code point that the reference at `at` stands for. */
  private reference(at: number, text: TextJoiner): number {
    const { bytes } = this;
    if (bytes[at + 1] !== HASH) return this.entity(at);
    const radix = bytes[at + 2] === 0x78 ? 16 : 10;
    const first = at + (radix === 16 ? 3 : 2);
    let end = first;
    let code = 0;
    for (let digit; (digit = digitOf(bytes[end])) < radix; end++)
      code = code * radix + digit;
    if (end === first || bytes[end++] !== SEMICOLON)
      throw this.badReference(at);
    if (code > 0x10ffff || code >> 11 === 0x1b)
      throw this.error(`${excerpt(this.text(at, end))} is not a character`, at);
    if (code < 0x20 ? !isSpace(code) : code >> 1 === 0x7fff) {
      if (!this.onForbidden) throw this.forbidden(code, at);
      // The handler is a user's, and may read other XML.
      text.flush();
      this.onForbidden(code);
    }
    this.position = end;
    return code;
  }

  private entity(at: number): number {
    const { bytes } = this;
    let name = 0;
    let end = at + 1;
    while (end < at + 5 && bytes[end]! > SEMICOLON)
      name = (name << 8) | bytes[end++]!;
    const index = bytes[end] === SEMICOLON ? ENTITY_NAMES.indexOf(name) : -1;
    if (index < 0) throw this.badReference(at);
    this.position = end + 1;
    return "<>&\"'".charCodeAt(index);
  }

  private badReference(at: number): WebServiceError {
    const { bytes } = this;
    let end = at + 1;
    while (end < bytes.length && !endsReference(bytes[end++]!));
    const whole = this.text(at, end);
    return this.error(
      /^&[^\s#]+;/.test(whole)
        ? `the entity ${excerpt(whole)} is not defined`
        : '"&" must start a reference, or be written "&amp;"',
      at,
    );
  }

  private skipMisc(from: number): number {
    for (;;) {
      const at = this.skipSpace(from);
      from = this.skipIgnorable(at);
      if (from === at) return at;
    }
  }

  /** The end of the comment or processing instruction at `at`, if there is one. */
  private skipIgnorable(at: number): number {
    if (this.has("<!--", at)) {
      this.until("--", at + 4, "comment");
      if (this.has(">", this.position)) return this.position + 1;
      throw this.error(
        '"--" in a comment must be followed by ">"',
        this.position - 2,
      );
    }
    if (!this.has("<?", at)) return at;
    const content = this.until("?>", at + 2, "processing instruction");
    const target = content.split(/[ \t\r\n]/, 1)[0]!;
    if (target.toLowerCase() === "xml")
      throw this.error(
        'only the XML declaration, which comes first, may start with "<?xml"',
        at,
      );
    if (!isNCName(target))
      throw this.expected("the name of a processing instruction", at + 2);
    return this.position;
  }

  private until(delimiter: string, from: number, what: string): string {
    const { bytes } = this;
    for (let at = from; ; at = this.skipAllowed(at)) {
      at = findStop(bytes, at, IN_SECTION);
      if (at === bytes.length)
        throw this.error(`the ${what} is not closed`, from);
      if (!this.has(delimiter, at)) continue;
      this.position = at + delimiter.length;
      return this.text(from, at);
    }
  }
}

/** The value of a hexadecimal digit; 16 for anything else. */
function digitOf(byte = 0): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const letter = (byte | 0x20) - 0x61;
  return letter >= 0 && letter < 6 ? 10 + letter : 16;
}

function endsReference(byte: number): boolean {
  return (
    byte === SEMICOLON ||
    byte === AMPERSAND ||
    byte === LESS ||
    byte === GREATER ||
    byte === QUOTE ||
    byte === APOSTROPHE
  );
}
