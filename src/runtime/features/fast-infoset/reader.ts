import {
  BinaryXmlReader,
  END_DOCUMENT,
  END_ELEMENT,
  excerpt,
  formatName,
  limitExceeded,
  START_ELEMENT,
  TEXT,
  TextBuilder,
} from "../../spi.js";
import type { Limits, NamespaceScope, XmlEvent, XmlReader } from "../../spi.js";
import {
  CHUNK,
  DECLARATION,
  DOCTYPE,
  ELEMENT_INDEX,
  ENTITY_REFERENCE,
  HAS_ATTRIBUTES,
  HAS_DECLARATIONS,
  INDEX,
  LITERAL_ATTRIBUTE,
  LITERAL_ELEMENT,
  TERMINATOR,
  TWO_TERMINATORS,
} from "./format.js";
import { ItemInput } from "./item-input.js";
import { readHeader } from "./read-header.js";
import { ReadVocabulary } from "./read-vocabulary.js";
import type { TableName } from "./read-vocabulary.js";

/** A reader before the document's root. It adds to the vocabulary as it goes. */
export function openFastInfoset(
  bytes: Uint8Array,
  limits: Limits,
  vocabulary: ReadVocabulary = new ReadVocabulary(),
): XmlReader {
  return new FastInfosetReader(new ItemInput(bytes, limits, vocabulary));
}

/** Reads only what could also be written as XML 1.0 with namespaces and no DOCTYPE. */
class FastInfosetReader extends BinaryXmlReader {
  private readonly input: ItemInput;
  /** The last byte held two terminators, and the second is yet to count. */
  private ending = false;

  constructor(input: ItemInput, original?: FastInfosetReader) {
    super(original ?? { length: input.bytes.length, limits: input.limits });
    this.input = input;
  }

  next(): XmlEvent {
    if (this.depth === 0) return this.outsideRoot();
    if (!this.atTag()) {
      const text = this.characters();
      if (text !== "") {
        this.text = text;
        return (this.event = TEXT);
      }
    }
    return this.tag();
  }

  override readText(): string | undefined {
    const text = this.atTag() ? "" : this.characters();
    return this.tag() === END_ELEMENT ? text : this.stopAtChild(text);
  }

  readBytes(): Uint8Array | undefined {
    if (this.ending) return undefined;
    const { input } = this;
    const { at } = input;
    const bytes = input.binary();
    if (bytes && input.peek() >= TERMINATOR) {
      this.tag();
      return bytes;
    }
    input.at = at;
    return undefined;
  }

  fork(): XmlReader {
    const fork = new FastInfosetReader(this.input.fork(), this);
    fork.ending = this.ending;
    return fork;
  }

  protected error(reason: string): Error {
    return this.input.error(reason);
  }

  private outsideRoot(): XmlEvent {
    const { input, event } = this;
    if (event === END_DOCUMENT) return event;
    if (event === 0) readHeader(input);
    if (!this.ending) {
      let first = input.byte();
      while (input.aside(first)) first = input.byte();
      if ((first & 0xfc) === DOCTYPE)
        throw input.error("a DOCTYPE is not allowed");
      if (event === 0) {
        if (first < CHUNK) return this.startTag(first);
        throw input.unexpected(first, "an element");
      }
      if (first !== TERMINATOR)
        throw input.unexpected(first, "the document's end");
    }
    if (input.at < input.bytes.length)
      throw input.error("bytes follow the document's end");
    return (this.event = END_DOCUMENT);
  }

  private atTag(): boolean {
    if (this.ending) return true;
    const first = this.input.peek();
    return first < CHUNK || first >= TERMINATOR;
  }

  /** Reads all the text up to the next tag. */
  private characters(): string {
    const text = this.piece();
    if (this.atTag()) return text;
    const joined = new TextBuilder();
    joined.add(text);
    while (!this.atTag()) {
      this.input.count(1);
      joined.add(this.piece());
    }
    return joined.finish("");
  }

  private piece(): string {
    const { input } = this;
    const first = input.byte();
    if ((first & 0xc0) === CHUNK) return input.chunk(first);
    if (input.aside(first)) return "";
    throw (first & 0xfc) === ENTITY_REFERENCE
      ? input.error("a reference to an entity is not allowed")
      : input.unexpected(first, "an element's content");
  }

  private tag(): XmlEvent {
    if (this.ending) this.ending = false;
    else {
      const first = this.input.byte();
      if (first < CHUNK) return this.startTag(first);
      this.terminate(first);
    }
    this.attributeCount = 0;
    this.depth--;
    return (this.event = END_ELEMENT);
  }

  private terminate(byte: number): void {
    if (byte === TWO_TERMINATORS) this.ending = true;
    else if (byte !== TERMINATOR)
      throw this.input.unexpected(byte, "a terminator");
  }

  private startTag(first: number): XmlEvent {
    const { input, depth } = this;
    const { limits, vocabulary } = input;
    if (depth >= limits.maxDepth)
      throw limitExceeded(
        `The nesting depth at byte ${input.at}`,
        limits,
        "maxDepth",
      );
    const outer = this.scopes[depth]!;
    let scope = outer;
    let lead = first & 0x3f;
    if (lead === HAS_DECLARATIONS) {
      scope = this.declarations(outer);
      if ((lead = input.byte()) > 0x3f) throw input.unexpected(lead, "a name");
    }
    const name =
      lead >= LITERAL_ELEMENT
        ? input.literalName(vocabulary.elements, lead)
        : input.entry(vocabulary.elements, lead, ELEMENT_INDEX);
    input.expand(name.prefix.length + name.localName.length);
    if (name.scopeId !== scope.id) this.checkPrefix(name, scope);
    this.attributeCount =
      first & HAS_ATTRIBUTES
        ? this.attributes(scope, scope.size - outer.size)
        : 0;
    input.count(1 + this.attributeCount);
    this.localName = name.localName;
    this.namespace = name.namespace;
    this.prefix = name.prefix;
    this.scopes[(this.depth = depth + 1)] = scope;
    return (this.event = START_ELEMENT);
  }

  private declarations(outer: NamespaceScope): NamespaceScope {
    const { input } = this;
    const declared = new Map<string, string>();
    for (let first; (first = input.byte()) !== TERMINATOR;) {
      if ((first & 0xfc) !== DECLARATION)
        throw input.unexpected(first, "a namespace declaration");
      this.checkCount(declared.size);
      const prefix = input.prefix(first);
      this.addDeclaration(declared, prefix, input.namespace(first));
    }
    return this.scopeWith(outer, declared);
  }

  private attributes(scope: NamespaceScope, declarations: number): number {
    const { input, names, values } = this;
    const { vocabulary } = input;
    let count = 0;
    let first;
    for (; (first = input.byte()) < 0x80; count++) {
      this.checkCount(declarations + count);
      const name =
        (first & 0xfc) === LITERAL_ATTRIBUTE
          ? input.literalName(vocabulary.attributes, first)
          : input.entry(vocabulary.attributes, first, INDEX);
      input.expand(name.prefix.length + name.localName.length);
      if (name.prefix !== "") {
        if (name.scopeId !== scope.id) this.checkPrefix(name, scope);
      } else if (name.namespace !== "" || name.localName === "xmlns")
        throw input.error(
          `${excerpt(formatName(name))} with no prefix cannot be an attribute`,
        );
      names[count] = name;
      values[count] = input.value(vocabulary.values);
    }
    this.terminate(first);
    if (count > 1) this.checkDistinct(count);
    return count;
  }

  private checkCount(before: number): void {
    const { at, limits } = this.input;
    if (before >= limits.maxAttributes)
      throw limitExceeded(
        `The number of attributes at byte ${at}`,
        limits,
        "maxAttributes",
      );
  }

  /**
   * Checks that a name's prefix is declared. A name carries its namespace, but
   * values and signatures rely on the declarations.
   */
  private checkPrefix(name: TableName, scope: NamespaceScope): void {
    if (scope.resolve(name.prefix) !== name.namespace)
      throw this.input.error(
        `the prefix ${excerpt(name.prefix)} is not declared for ${excerpt(formatName(name))}`,
      );
    name.scopeId = scope.id;
  }
}
