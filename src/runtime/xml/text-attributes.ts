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
  value: string;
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
    for (const { name, namespace, at, value } of this.attributes.slice(
      0,
      count,
    ))
      other.attributes.push({ name, namespace, at, value });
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
      const attribute = (attributes[count] ??= {
        name,
        namespace: "",
        at,
        value: "",
      });
      attribute.name = name;
      attribute.at = at;
      from = this.readValue(attribute, at + name.byteLength);
      if (name.declares === undefined) {
        count++;
        continue;
      }
      const namespace = limitName(attribute.value, document.limits);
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
    const end = findStop(bytes, opening + 1, IN_VALUE);
    if (bytes[end] === quote) {
      attribute.value = scanner.text(opening + 1, end);
      return end + 1;
    }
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
