import {
  BinaryXmlReader,
  END_DOCUMENT,
  END_ELEMENT,
  excerpt,
  isBlank,
  START_ELEMENT,
  TEXT,
  TextBuilder,
} from "../../spi.js";
import type { Limits, NamespaceScope, XmlEvent, XmlReader } from "../../spi.js";
import {
  contentText,
  familyOf,
  innerText,
  isOfFamily,
  joinRecords,
  recordText,
} from "./read-text.js";
import { RecordInput } from "./record-input.js";
import type { BinaryDocument } from "./record-input.js";
import {
  ARRAY_RECORD,
  arrayItemSize,
  ATTRIBUTE_RECORDS,
  BYTES_TEXT,
  COMMENT_RECORD,
  ELEMENT_RECORDS,
  END_ELEMENT_RECORD,
  FLOAT_TEXT,
  FROM_DICTIONARY,
  LAST_ELEMENT_RECORD,
  PREFIX_LETTERS,
  WITH_END,
  WITH_PREFIX,
  XMLNS_RECORD,
  ZERO_TEXT,
} from "./records.js";
import type { NameRecords } from "./records.js";
import { spellDouble } from "./spell.js";

/** The characters that XML text spends around a name, as in `<></>`. */
const MARKUP_CHARACTERS = 5;

interface ReadName {
  readonly prefix: string;
  readonly localName: string;
  namespace: string;
}

/** What the items of an array record have in common: their start tag, and the type of their text. */
interface ArrayItems extends Readonly<ReadName> {
  readonly type: number;
  readonly scope: NamespaceScope;
  readonly names: readonly ReadName[];
  readonly values: readonly string[];
  /** About how long the tags of one item would be as text. */
  readonly characters: number;
}

/** A reader of [MC-NBFX] with the dictionary of [MC-NBFS], before the document's root. */
export function openBinaryXml(
  bytes: Uint8Array,
  limits: Limits,
  onForbidden?: BinaryDocument["onForbidden"],
): XmlReader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new RecordReader(
    new RecordInput({ bytes, view, limits, names: [], onForbidden }),
  );
}

/** Reads only what could also be written as XML 1.0 with namespaces. */
class RecordReader extends BinaryXmlReader {
  private readonly input: RecordInput;
  /** The last text record also ended its element, and that end is yet to be given. */
  private ending = false;
  /** The array that is being read, until its last item has ended. */
  private array: ArrayItems | undefined = undefined;
  /** The items of `array` that have not started. */
  private itemsLeft = 0;

  constructor(input: RecordInput, original?: RecordReader) {
    const { bytes, limits } = input.document;
    super(original ?? { length: bytes.length, limits });
    this.input = input;
  }

  next(): XmlEvent {
    if (this.depth === 0) return this.outsideRoot();
    const text = this.characters();
    if (text === "") return this.tag();
    this.text = text;
    return (this.event = TEXT);
  }

  override readText(): string | undefined {
    const text = this.characters();
    return this.tag() === END_ELEMENT ? text : this.stopAtChild(text);
  }

  /** .NET sends a double as a float where that loses nothing, but a float's shortest digits would. */
  readDoubleText(): string | undefined {
    const { input } = this;
    if (this.array || input.peek() !== FLOAT_TEXT + WITH_END)
      return this.readText();
    const value = input.document.view.getFloat32(input.skip(5) + 1, true);
    this.endTag();
    return spellDouble(value);
  }

  readBytes(): Uint8Array | undefined {
    const { input } = this;
    const { at } = input;
    if (this.ending || this.array || !isOfFamily(input.peek(), BYTES_TEXT))
      return undefined;
    const [bytes, last] = joinRecords(input, input.byte(), BYTES_TEXT);
    // Empty content is left to `readText`, since it may stand for a default.
    if (
      bytes.length > 0 &&
      (last & WITH_END || input.byte() === END_ELEMENT_RECORD)
    ) {
      this.endTag();
      return bytes;
    }
    input.at = at;
    return undefined;
  }

  fork(): XmlReader {
    const fork = new RecordReader(this.input.fork(), this);
    fork.ending = this.ending;
    fork.array = this.array;
    fork.itemsLeft = this.itemsLeft;
    return fork;
  }

  protected error(reason: string): Error {
    return this.input.error(reason);
  }

  private outsideRoot(): XmlEvent {
    const { input, event } = this;
    if (event === END_DOCUMENT) return event;
    if (this.array) throw input.error("an array has several root elements");
    while (event === 0 || input.at < input.bytes.length) {
      const { at } = input;
      const type = input.byte();
      if (type === COMMENT_RECORD) this.comment();
      else if (type < ZERO_TEXT && event === 0) return this.startRecord(type);
      else if (
        type < ZERO_TEXT ||
        type & WITH_END ||
        !isBlank(recordText(input, type))
      )
        throw input.error("content stands outside the root element", at);
      else input.count(1);
    }
    return (this.event = END_DOCUMENT);
  }

  private atText(): boolean {
    if (this.ending) return false;
    const type = this.input.peek();
    return type >= ZERO_TEXT || type === COMMENT_RECORD;
  }

  /** Reads all the text up to the next tag. */
  private characters(): string {
    const { array, input } = this;
    if (array) {
      if (this.event !== START_ELEMENT) return "";
      this.ending = true;
      return recordText(input, array.type);
    }
    if (!this.atText()) return "";
    const text = this.piece();
    if (!this.atText()) return text;
    const joined = new TextBuilder();
    joined.add(text);
    while (this.atText()) {
      input.count(1);
      joined.add(this.piece());
    }
    return joined.finish("");
  }

  private piece(): string {
    const { input } = this;
    const type = input.byte();
    if (type === COMMENT_RECORD) return this.comment();
    const family = type & WITH_END ? 0 : familyOf(type);
    if (!family) {
      this.ending = (type & WITH_END) !== 0;
      return recordText(input, type);
    }
    const { at } = input;
    const [content, last] = joinRecords(input, type, family);
    this.ending = (last & WITH_END) !== 0;
    return contentText(input, content, family, at);
  }

  private comment(): "" {
    const { input } = this;
    input.count(1);
    input.skip(input.varint());
    return "";
  }

  private tag(): XmlEvent {
    if (this.ending) return this.endTag();
    if (this.array) return this.startItem(this.array);
    const type = this.input.byte();
    return type === END_ELEMENT_RECORD ? this.endTag() : this.startRecord(type);
  }

  private endTag(): XmlEvent {
    this.ending = false;
    if (this.itemsLeft === 0) this.array = undefined;
    this.attributeCount = 0;
    this.depth--;
    return (this.event = END_ELEMENT);
  }

  private startRecord(type: number): XmlEvent {
    return type === ARRAY_RECORD ? this.startArray() : this.startTag(type);
  }

  private startTag(type: number): XmlEvent {
    const { input, depth } = this;
    if (type < ELEMENT_RECORDS.first || type > LAST_ELEMENT_RECORD)
      throw input.unexpected("an element");
    if (depth >= input.document.limits.maxDepth)
      throw input.exceeded("The nesting depth", "maxDepth");
    this.prefix = this.prefixIn(type, ELEMENT_RECORDS);
    this.localName = this.localNameIn(type, ELEMENT_RECORDS);
    const scope = this.attributes(this.scopes[depth]!);
    this.namespace = this.namespaceOf(this.prefix, scope);
    input.count(1 + this.attributeCount);
    this.scopes[(this.depth = depth + 1)] = scope;
    return (this.event = START_ELEMENT);
  }

  private prefixIn(type: number, records: NameRecords): string {
    if (type >= records.letterAndKey)
      return PREFIX_LETTERS[(type - records.letterAndKey) % 26]!;
    return type & WITH_PREFIX ? this.input.name(false) : "";
  }

  private localNameIn(type: number, records: NameRecords): string {
    return this.input.name(
      type >= records.letterAndKey
        ? type < records.letterAndName
        : (type & FROM_DICTIONARY) !== 0,
    );
  }

  private namespaceOf(prefix: string, scope: NamespaceScope): string {
    const namespace = scope.resolve(prefix);
    if (namespace !== undefined) return namespace;
    throw this.error(`the prefix ${excerpt(prefix)} is not declared`);
  }

  /** Reads a start tag's attributes and declarations, in any order, and gives its scope. */
  private attributes(outer: NamespaceScope): NamespaceScope {
    const { input, values } = this;
    const names = this.names as ReadName[];
    let declared: Map<string, string> | undefined;
    let count = 0;
    for (;;) {
      const type = input.peek();
      if (type < ATTRIBUTE_RECORDS.first || type >= ELEMENT_RECORDS.first)
        break;
      if (count + (declared?.size ?? 0) >= input.document.limits.maxAttributes)
        throw input.exceeded("The number of attributes", "maxAttributes");
      input.at++;
      const prefix = this.prefixIn(type, ATTRIBUTE_RECORDS);
      if ((type & ~(WITH_PREFIX | FROM_DICTIONARY)) === XMLNS_RECORD) {
        const namespace = input.namespace((type & FROM_DICTIONARY) !== 0);
        this.addDeclaration((declared ??= new Map()), prefix, namespace);
        continue;
      }
      const localName = this.localNameIn(type, ATTRIBUTE_RECORDS);
      if (prefix === "" && localName === "xmlns")
        throw this.error('"xmlns" cannot be an attribute');
      names[count] = { prefix, localName, namespace: "" };
      values[count++] = innerText(input);
    }
    const scope = declared ? this.scopeWith(outer, declared) : outer;
    for (let index = 0; index < count; index++) {
      const name = names[index]!;
      if (name.prefix) name.namespace = this.namespaceOf(name.prefix, scope);
    }
    if (count > 1) this.checkDistinct(count);
    this.attributeCount = count;
    return scope;
  }

  /** An array record is an empty element, a type, a count and that many values. */
  private startArray(): XmlEvent {
    const { input } = this;
    const { at } = input;
    this.startTag(input.byte());
    const { prefix, localName, namespace, attributeCount } = this;
    const tagBytes = input.at - at;
    if (input.byte() !== END_ELEMENT_RECORD)
      throw input.unexpected("the end of an array's element");
    const type = input.byte();
    const size = arrayItemSize(type);
    if (!size) throw input.unexpected("a type that an array may have");
    const count = input.varint();
    if (count === 0) throw input.error("an array has no items");
    input.at = input.skip(count * size);

    const names = this.names.slice(0, attributeCount);
    const values = this.values.slice(0, attributeCount);
    const scope = this.scopes[this.depth]!;
    // The bytes of the tag cover its declarations, and its other strings may come from the dictionary.
    let characters = tagBytes + localName.length + MARKUP_CHARACTERS;
    for (const [index, name] of names.entries())
      characters += name.localName.length + values[index]!.length;
    this.array = {
      prefix,
      localName,
      namespace,
      type,
      scope,
      names,
      values,
      characters,
    };
    this.itemsLeft = count - 1;
    return START_ELEMENT;
  }

  private startItem(array: ArrayItems): XmlEvent {
    const { input } = this;
    const { names, values } = array;
    this.itemsLeft--;
    input.expand(array.characters);
    input.count(1 + names.length);
    this.prefix = array.prefix;
    this.localName = array.localName;
    this.namespace = array.namespace;
    this.attributeCount = names.length;
    for (let index = 0; index < names.length; index++) {
      this.names[index] = names[index]!;
      this.values[index] = values[index]!;
    }
    this.scopes[++this.depth] = array.scope;
    return (this.event = START_ELEMENT);
  }
}
