import { limitExceeded } from "../core/limits.js";
import { excerpt } from "./characters.js";
import { limitName } from "./name-table.js";
import type { SpelledName } from "./name-table.js";
import { declarationFault } from "./names.js";
import type { NamespaceScope } from "./scope.js";
import type { TextDocument } from "./text-document.js";
import {
  APOSTROPHE,
  EQUALS,
  findStop,
  GREATER,
  IN_ASCII,
  IN_VALUE,
  QUOTE,
  SLASH,
} from "./text-syntax.js";

/** Reused from tag to tag. */
interface Attribute {
  name: SpelledName;
  namespace: string;
  /** Where the name starts. */
  at: number;
  /** The bytes of a value that stands for itself. Any other has an empty range. */
  start: number;
  end: number;
  /** A value in plain ASCII becomes a string only when it is asked for. */
  value: string | undefined;
}

function newAttribute(name: SpelledName): Attribute {
  return { name, namespace: "", at: 0, start: 0, end: 0, value: undefined };
}

/** Reads the attributes and namespace declarations of start tags. */
export class TextAttributes {
  /** Those from `count` on are left from earlier tags. */
  readonly attributes: Attribute[] = [];
  count = 0;
  /** Where the tag ended, and whether with `/>`. */
  end = 0;
  empty = false;
  private readonly document: TextDocument;

  constructor(document: TextDocument) {
    this.document = document;
  }

  copyTo(other: TextAttributes, count: number): void {
    for (const it of this.attributes.slice(0, count))
      other.attributes.push(Object.assign(newAttribute(it.name), it));
  }

  value(attribute: Attribute): string {
    const { start, end } = attribute;
    return (attribute.value ??= this.document.scanner.text(start, end));
  }

  /** Reads from the end of the element's name to the end of the tag, and returns the element's scope. */
  read(
    element: SpelledName,
    from: number,
    scope: NamespaceScope,
  ): NamespaceScope {
    const { attributes, document } = this;
    const { scanner } = document;
    const { bytes } = scanner;
    let declarations: [string, string][] | undefined;
    let count = 0;
    for (let previous = element, total = 1; ; total++) {
      const at = scanner.skipSpace(from);
      const code = bytes[at];
      if (code === GREATER || code === SLASH) {
        this.empty = code === SLASH;
        if (this.empty && bytes[at + 1] !== GREATER)
          throw scanner.expected('"/>"', at);
        this.end = at + (this.empty ? 2 : 1);
        break;
      }
      if (at === from) throw scanner.expected('white space or ">"', at);
      if (total > document.limits.maxAttributes) {
        const what = `The number of attributes at ${scanner.place(at)}`;
        throw limitExceeded(what, document.limits, "maxAttributes");
      }
      const name = document.name(at, previous.nextAttribute);
      if (name.kept) previous.nextAttribute = name;
      previous = name;
      const attribute = (attributes[count] ??= newAttribute(name));
      attribute.name = name;
      attribute.at = at;
      from = this.readValue(attribute, at + name.byteLength);
      if (name.declares === undefined) {
        count++;
        continue;
      }
      const namespace = limitName(this.value(attribute), document.limits);
      const fault = declarationFault(name.declares, namespace);
      if (fault) throw scanner.error(fault, at);
      (declarations ??= []).push([name.declares, namespace]);
    }
    if (declarations) {
      if (
        declarations.length > 1 &&
        new Map(declarations).size < declarations.length
      )
        throw scanner.error(
          `${excerpt(element.raw)} declares a prefix twice`,
          from,
        );
      scope = document.scopeOf(scope, declarations);
    }
    this.count = count;
    this.resolveAttributes(scope);
    return scope;
  }

  /** Reads `="…"` and returns where it ends. */
  private readValue(attribute: Attribute, from: number): number {
    const { scanner } = this.document;
    const { bytes } = scanner;
    const equals = scanner.skipSpace(from);
    if (bytes[equals] !== EQUALS) throw scanner.expected('"="', equals);
    const opening = scanner.skipSpace(equals + 1);
    const quote = bytes[opening];
    if (quote !== QUOTE && quote !== APOSTROPHE)
      throw scanner.expected("a value in quotes", opening);
    const start = opening + 1;
    let end = findStop(bytes, start, IN_VALUE | IN_ASCII);
    const ascii = bytes[end] === quote;
    if (!ascii) end = findStop(bytes, end, IN_VALUE);
    attribute.start = start;
    if (bytes[end] === quote) {
      attribute.end = end;
      // Decoding is what checks that other bytes are UTF-8.
      attribute.value = ascii ? undefined : scanner.text(start, end);
      return end + 1;
    }
    attribute.end = start;
    attribute.value = scanner.attributeValue(opening);
    return scanner.position;
  }

  private resolveAttributes(scope: NamespaceScope): void {
    const { attributes, count } = this;
    // Comparing each with each is quickest for a few, but not linear.
    const seen = count > 8 ? new Map<string, Set<string>>() : undefined;
    for (let index = 0; index < count; index++) {
      const attribute = attributes[index]!;
      const { name, at } = attribute;
      let namespace = "";
      if (name.prefix !== "")
        namespace = this.document.resolve(name, scope, at);
      attribute.namespace = namespace;
      let repeated = false;
      if (seen) {
        const names = seen.get(namespace) ?? new Set();
        repeated = names.has(name.localName);
        seen.set(namespace, names.add(name.localName));
      } else {
        for (let before = 0; before < index; before++) {
          const other = attributes[before]!;
          repeated ||=
            other.name.localName === name.localName &&
            other.namespace === namespace;
        }
      }
      if (repeated)
        throw this.document.scanner.error(
          `the attribute ${excerpt(name.raw)} is repeated`,
          at,
        );
    }
  }
}
