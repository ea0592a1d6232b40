import { limitExceeded } from "../core/limits.js";
import { excerpt } from "./characters.js";
import { limitName, MAX_LENGTH } from "./name-table.js";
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
  SPACE,
} from "./text-syntax.js";
import { spells } from "./utf8-text.js";

/** Reused from tag to tag. */
interface Attribute {
  name: SpelledName;
  namespace: string;
  /** Where the name starts. */
  at: number;
  /** The bytes of a value in ASCII that stands for itself. Any other ends at -1. */
  start: number;
  end: number;
  /** Such a value becomes a string only when it is asked for. */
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
    let previous = element;
    for (let total = 1; ; total++) {
      let at = bytes[from] === SPACE ? from + 1 : from;
      let code = bytes[at]!;
      if (code <= SPACE) code = bytes[(at = scanner.skipSpace(at))]!;
      if (code === GREATER || code === SLASH) {
        this.empty = code === SLASH;
        if (code === SLASH && bytes[++at] !== GREATER)
          throw scanner.expected('"/>"', at - 1);
        this.end = at + 1;
        break;
      }
      if (at === from) throw scanner.expected('white space or ">"', at);
      if (total > document.limits.maxAttributes) throw this.tooMany(at);
      let name = previous.nextAttribute;
      if (!name || !document.isAt(name, at)) {
        name = document.name(at);
        if (name.index >= 0) previous.nextAttribute = name;
      }
      previous = name;
      const attribute = (attributes[count] ??= newAttribute(name));
      attribute.name = name;
      attribute.namespace = "";
      attribute.at = at;
      from = this.readValue(attribute, at + name.byteLength);
      if (name.declares === undefined) count++;
      else if (declarations) declarations.push(this.declaration(attribute));
      else declarations = [this.declaration(attribute)];
    }
    if (declarations)
      scope = this.bindPrefixes(element, declarations, scope, from);
    this.count = count;
    if (count > 1 || previous.prefix !== "" || declarations)
      this.resolveAttributes(scope);
    return scope;
  }

  private tooMany(at: number): Error {
    const { scanner, limits } = this.document;
    const what = `The number of attributes at ${scanner.place(at)}`;
    return limitExceeded(what, limits, "maxAttributes");
  }

  private declaration(attribute: Attribute): [string, string] {
    const { scanner, limits } = this.document;
    const { name, start, end } = attribute;
    const { declared } = name;
    if (declared && spells(scanner.bytes, start, end, declared[1]))
      return declared;
    const namespace = limitName(this.value(attribute), limits);
    const fault = declarationFault(name.declares!, namespace);
    if (fault) throw scanner.error(fault, attribute.at);
    const made: [string, string] = [name.declares!, namespace];
    // The name outlives this document.
    return namespace.length > MAX_LENGTH ? made : (name.declared = made);
  }

  private bindPrefixes(
    element: SpelledName,
    declarations: [string, string][],
    outer: NamespaceScope,
    at: number,
  ): NamespaceScope {
    const scope = this.document.knownScope(outer, declarations);
    if (scope) return scope;
    if (new Map(declarations).size === declarations.length)
      return this.document.scopeOf(outer, declarations);
    const cause = `${excerpt(element.raw)} declares a prefix twice`;
    throw this.document.scanner.error(cause, at);
  }

  /** Reads `="…"` and returns where it ends. */
  private readValue(attribute: Attribute, from: number): number {
    const { bytes } = this.document.scanner;
    const quote = bytes[from + 1];
    if (bytes[from] === EQUALS && (quote === QUOTE || quote === APOSTROPHE)) {
      const end = findStop(bytes, from + 2, IN_VALUE | IN_ASCII);
      if (bytes[end] === quote) {
        attribute.start = from + 2;
        attribute.end = end;
        attribute.value = undefined;
        return end + 1;
      }
    }
    return this.readAnyValue(attribute, from);
  }

  private readAnyValue(attribute: Attribute, from: number): number {
    const { scanner } = this.document;
    const { bytes } = scanner;
    const equals = scanner.skipSpace(from);
    if (bytes[equals] !== EQUALS) throw scanner.expected('"="', equals);
    const opening = scanner.skipSpace(equals + 1);
    const quote = bytes[opening];
    if (quote !== QUOTE && quote !== APOSTROPHE)
      throw scanner.expected("a value in quotes", opening);
    attribute.end = -1;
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
