import type { Limits } from "../core/limits.js";
import { BaseXmlReader } from "./base-reader.js";
import { excerpt, forbiddenCharacterIn } from "./characters.js";
import { intern, limitName } from "./name-table.js";
import { declarationFault } from "./names.js";
import type { QName } from "./names.js";
import { isNCName } from "./qname.js";
import type { NamespaceScope } from "./scope.js";
import { SharedDocument } from "./shared-document.js";

/**
 * The base of a reader for a binary form of XML. It keeps the namespaces and the
 * attributes, and has the checks that hold a document to what XML text could say.
 * A subclass decodes the bytes in `next`, and sets the fields of the event.
 */
export abstract class BinaryXmlReader extends BaseXmlReader {
  /** The attribute names of the current start tag, as far as `attributeCount`. */
  protected names: (QName & { readonly prefix: string })[] = [];
  /** The values of the attributes in `names`. */
  protected values: string[] = [];
  private readonly document: SharedDocument;

  /** `source` is a new document's length in bytes and its limits, or the reader to fork. */
  constructor(source: { length: number; limits: Limits } | BinaryXmlReader) {
    const document =
      source instanceof BinaryXmlReader
        ? source.document
        : new SharedDocument(source.length, source.limits);
    super(document.rootScope);
    this.document = document;
    if (!(source instanceof BinaryXmlReader)) return;
    source.copyPlaceTo(this);
    this.names = source.names.slice(0, source.attributeCount);
    this.values = source.values.slice(0, source.attributeCount);
  }

  /** Whether a string may be a prefix or a local name. */
  static isName(text: string): boolean {
    return isNCName(text);
  }

  /** Holds a name or a namespace to `maxNameLength`, and gives the copy to keep, which is quick to compare. */
  static keepName(text: string, limits: Limits): string {
    return intern(limitName(text, limits));
  }

  /** Names the first character in a text that XML 1.0 forbids, as in `U+001B`, if there is one. */
  static forbiddenIn(text: string): string | undefined {
    return forbiddenCharacterIn(text);
  }

  /** Makes the error for malformed input at the current place. */
  protected abstract error(reason: string): Error;

  attributeLocalName(index: number): string {
    return this.names[index]!.localName;
  }

  attributeNamespace(index: number): string {
    return this.names[index]!.namespace;
  }

  attributePrefix(index: number): string {
    return this.names[index]!.prefix;
  }

  attributeValue(index: number): string {
    return this.values[index]!;
  }

  override namespacesInScope(): Readonly<Record<string, string>> {
    return this.document.flatten(this.scope());
  }

  /** Counts nodes against a limit, for this reader and its forks together. */
  spend(limit: "maxNodes" | "maxTreeNodes", nodes: number): void {
    this.document.spend(limit, nodes);
  }

  /** Checks a start tag's next declaration, and adds it to those before it. */
  protected addDeclaration(
    declared: Map<string, string>,
    prefix: string,
    namespace: string,
  ): void {
    const fault = declared.has(prefix)
      ? "an element declares a prefix twice"
      : declarationFault(prefix, namespace);
    if (fault) throw this.error(fault);
    declared.set(prefix, namespace);
  }

  /** The scope of an element with these declarations, to be put in `scopes`. */
  protected scopeWith(
    outer: NamespaceScope,
    declared: ReadonlyMap<string, string>,
  ): NamespaceScope {
    return declared.size > 0
      ? this.document.scopeOf(outer, [...declared])
      : outer;
  }

  /** Refuses a start tag if two of its first `count` attributes have one name. */
  protected checkDistinct(count: number): void {
    const { names } = this;
    // Comparing each with each is quickest for a few, but not linear.
    const seen = count > 8 ? new Map<string, Set<string>>() : undefined;
    for (let index = 0; index < count; index++) {
      const { namespace, localName } = names[index]!;
      let repeated = false;
      if (seen) {
        const locals = seen.get(namespace) ?? new Set();
        repeated = locals.has(localName);
        seen.set(namespace, locals.add(localName));
      } else {
        for (let before = 0; before < index; before++)
          repeated ||=
            names[before]!.localName === localName &&
            names[before]!.namespace === namespace;
      }
      if (repeated)
        throw this.error(`the attribute ${excerpt(localName)} is repeated`);
    }
  }
}
