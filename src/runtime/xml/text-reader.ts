import { limitExceeded } from "../core/limits.js";
import { BaseXmlReader } from "./base-reader.js";
import type { ByteForm } from "./byte-form.js";
import { excerpt } from "./characters.js";
import type { SpelledName } from "./name-table.js";
import { END_DOCUMENT, END_ELEMENT, START_ELEMENT, TEXT } from "./reader.js";
import type { TagMemo, XmlEvent, XmlReader } from "./reader.js";
import { TextAttributes } from "./text-attributes.js";
import { TextDocument } from "./text-document.js";
import type { XmlTextReaderOptions } from "./text-document.js";
import type { TextScanner } from "./text-scanner.js";
import {
  BANG,
  findTextStop,
  GREATER,
  LESS,
  QUESTION,
  SLASH,
} from "./text-syntax.js";

/**
 * A pull parser for XML 1.0 with namespaces and no DOCTYPE. It works on UTF-8,
 * and makes strings only of what is asked for. Tags and simple text are read
 * here; the scanner reads all else.
 */
export class XmlTextReader extends BaseXmlReader {
  private readonly document: TextDocument;
  private readonly scanner: TextScanner;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private position = 0;
  /** Elements and attributes so far. A fork counts on by itself. */
  private nodes = 0;
  /** The current start tag ended with `/>`. */
  private empty = false;
  /** By depth, the open elements; 0 stands for the document. */
  private open: SpelledName[];
  /** The element that ended last, if no start tag has come since. */
  private closed: SpelledName | undefined = undefined;
  private readonly lastTag: TextAttributes;

  constructor(
    source: Uint8Array | string | TextDocument,
    options: XmlTextReaderOptions = {},
  ) {
    const document =
      source instanceof TextDocument
        ? source
        : new TextDocument(source, options);
    super(document.rootScope);
    this.document = document;
    this.scanner = document.scanner;
    this.bytes = document.scanner.bytes;
    this.view = document.view;
    this.lastTag = new TextAttributes(document);
    this.open = [document.names.root];
  }

  next(): XmlEvent {
    if (this.empty) return this.close();
    if (this.depth === 0) return this.outsideRoot();
    if (!this.isTag(this.position)) {
      const text = this.characters();
      if (text !== "") {
        this.text = text;
        return (this.event = TEXT);
      }
    }
    return this.tag(this.position);
  }

  override nextTag(memo?: TagMemo): XmlEvent {
    if (this.empty) return this.close();
    if (this.depth > 0) {
      const { bytes } = this;
      let at = this.position;
      if (bytes[at] !== LESS) at = this.scanner.skipSpace(at);
      if (bytes[at] === LESS) {
        const byte = bytes[at + 1];
        if (byte === SLASH) return this.endTag(at);
        if (byte !== BANG && byte !== QUESTION) return this.startTag(at, memo);
      }
    }
    return super.nextTag();
  }

  override readText(): string | undefined {
    if (this.empty) {
      this.close();
      return "";
    }
    const text = this.characters();
    return this.tag(this.position) === END_ELEMENT
      ? text
      : this.stopAtChild(text);
  }

  readForm(form: ByteForm): unknown {
    const { bytes, position } = this;
    const end = this.empty ? position : this.textEnd();
    if (end === position || bytes[end] !== LESS || bytes[end + 1] !== SLASH)
      return undefined;
    const value = form.read(bytes, position, end);
    if (value !== undefined) this.endTag(end);
    return value;
  }

  attributeLocalName(index: number): string {
    return this.lastTag.attributes[index]!.name.localName;
  }

  attributeNamespace(index: number): string {
    return this.lastTag.attributes[index]!.namespace;
  }

  attributePrefix(index: number): string {
    return this.lastTag.attributes[index]!.name.prefix;
  }

  attributeValue(index: number): string {
    return this.lastTag.value(this.lastTag.attributes[index]!);
  }

  attributeForm(index: number, form: ByteForm): unknown {
    const { start, end } = this.lastTag.attributes[index]!;
    return end > start ? form.read(this.bytes, start, end) : undefined;
  }

  override namespacesInScope(): Readonly<Record<string, string>> {
    return this.document.flatten(this.scope());
  }

  spend(limit: "maxNodes" | "maxTreeNodes", nodes: number): void {
    this.document.spend(limit, nodes);
  }

  fork(): XmlReader {
    const fork = new XmlTextReader(this.document);
    this.copyPlaceTo(fork);
    fork.position = this.position;
    fork.nodes = this.nodes;
    fork.empty = this.empty;
    fork.open = this.open.slice(0, this.depth + 1);
    fork.closed = this.closed;
    this.lastTag.copyTo(fork.lastTag, this.attributeCount);
    return fork;
  }

  /** Few bookmarks are used, so the place is found again by reading up to it. */
  bookmark(): () => XmlReader {
    const { document, position, event } = this;
    return () => {
      const reader = new XmlTextReader(document);
      while (reader.position < position || reader.event !== event)
        reader.next();
      return reader;
    };
  }

  private outsideRoot(): XmlEvent {
    const { scanner } = this;
    if (this.event === 0) {
      scanner.prolog();
      return this.startTag(scanner.position);
    }
    scanner.position = this.position;
    scanner.epilog();
    this.position = scanner.position;
    return (this.event = END_DOCUMENT);
  }

  private isTag(at: number): boolean {
    if (this.bytes[at] !== LESS) return false;
    const byte = this.bytes[at + 1];
    return byte !== BANG && byte !== QUESTION;
  }

  private characters(): string {
    const { bytes, position, scanner } = this;
    const end = this.textEnd();
    if (this.isTag(end)) {
      this.position = end;
      return scanner.text(position, end);
    }
    scanner.position = position;
    const text = scanner.characters();
    this.position = scanner.position;
    if (this.position === bytes.length) throw this.unclosed(bytes.length);
    return text;
  }

  private textEnd(): number {
    return findTextStop(this.bytes, this.view, this.position);
  }

  private tag(at: number): XmlEvent {
    return this.bytes[at + 1] === SLASH ? this.endTag(at) : this.startTag(at);
  }

  private endTag(at: number): XmlEvent {
    const { bytes } = this;
    const name = this.open[this.depth]!;
    let end = at + 2 + name.byteLength;
    if (end >= bytes.length || !name.standsAt(this.view, at + 2))
      throw this.unclosed(at);
    if (bytes[end] !== GREATER) {
      end = this.scanner.skipSpace(end);
      if (bytes[end] !== GREATER) throw this.unclosed(at);
    }
    this.position = end + 1;
    return this.close();
  }

  private unclosed(at: number): Error {
    const tag = excerpt(`</${this.open[this.depth]!.raw}>`);
    return this.scanner.expected(tag, at);
  }

  private close(): XmlEvent {
    this.empty = false;
    this.attributeCount = 0;
    this.closed = this.open[this.depth--];
    return (this.event = END_ELEMENT);
  }

  private startTag(at: number, memo?: TagMemo): XmlEvent {
    const { closed, depth, document } = this;
    // Documents repeat themselves, so what came here last time is tried first.
    let name = memo
      ? document.names.list[memo.lastTag]
      : closed
        ? closed.nextSibling
        : this.open[depth]!.firstChild;
    if (!name || !document.isAt(name, at + 1))
      name = this.unexpectedName(at, memo);
    const { limits } = document;
    if (depth >= limits.maxDepth) throw this.tooDeep(at);

    const end = at + 1 + name.byteLength;
    let scope = this.scopes[depth]!;
    if (this.bytes[end] === GREATER) {
      this.position = end + 1;
      this.attributeCount = 0;
    } else {
      const { lastTag } = this;
      scope = lastTag.read(name, end, scope);
      this.position = lastTag.end;
      this.empty = lastTag.empty;
      this.attributeCount = lastTag.count;
    }
    if ((this.nodes += 1 + this.attributeCount) > limits.maxNodes)
      this.spend("maxNodes", this.nodes);
    this.namespace = document.resolve(name, scope, at + 1);
    this.localName = name.localName;
    this.prefix = name.prefix;
    this.closed = undefined;
    this.depth = depth + 1;
    this.open[depth + 1] = name;
    this.scopes[depth + 1] = scope;
    return (this.event = START_ELEMENT);
  }

  /** Reads the name of the start tag at `at`, and makes it the next guess. */
  private unexpectedName(at: number, memo: TagMemo | undefined): SpelledName {
    const { closed, document } = this;
    // A repeat leaves the guess at what comes after the list.
    if (memo && closed && document.isAt(closed, at + 1)) return closed;
    const name = document.name(at + 1);
    if (name.index < 0) return name;
    if (memo) memo.lastTag = name.index;
    else if (closed) closed.nextSibling = name;
    else this.open[this.depth]!.firstChild = name;
    return name;
  }

  private tooDeep(at: number): Error {
    const what = `The nesting depth at ${this.scanner.place(at)}`;
    return limitExceeded(what, this.document.limits, "maxDepth");
  }
}
