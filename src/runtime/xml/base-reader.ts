import { isBlank } from "./characters.js";
import { END_DOCUMENT, END_ELEMENT, START_ELEMENT, TEXT } from "./reader.js";
import type { XmlEvent, XmlReader } from "./reader.js";
import type { NamespaceScope } from "./scope.js";

/**
 * What every reader can do in terms of `next()`.
 *
 * @inline
 */
export abstract class BaseXmlReader implements XmlReader {
  event: XmlEvent = 0;
  depth = 0;
  localName = "";
  namespace = "";
  prefix = "";
  text = "";
  attributeCount = 0;
  /** By depth. An element that declares nothing shares its parent's. */
  protected scopes: NamespaceScope[];

  constructor(root: NamespaceScope) {
    this.scopes = [root];
  }

  abstract next(): XmlEvent;
  abstract attributeLocalName(index: number): string;
  abstract attributeNamespace(index: number): string;
  abstract attributePrefix(index: number): string;
  abstract attributeValue(index: number): string;
  abstract fork(): XmlReader;

  nextTag(): XmlEvent {
    const event = this.next();
    return event === TEXT && isBlank(this.text) ? this.next() : event;
  }

  readText(): string | undefined {
    let text = "";
    if (this.next() === TEXT) {
      text = this.text;
      this.next();
    }
    return this.event === START_ELEMENT ? this.stopAtChild(text) : text;
  }

  /** What `readText` gives when it meets a child after this text. */
  protected stopAtChild(text: string): undefined {
    this.text = text;
    return undefined;
  }

  skipElement(): void {
    const { depth } = this;
    while (this.nextTag() !== END_DOCUMENT && this.depth >= depth);
  }

  attribute(namespace: string, localName: string): string | undefined {
    for (let index = 0; index < this.attributeCount; index++) {
      if (
        this.attributeLocalName(index) === localName &&
        this.attributeNamespace(index) === namespace
      )
        return this.attributeValue(index);
    }
    return undefined;
  }

  resolvePrefix(prefix: string): string | undefined {
    return this.scope().resolve(prefix);
  }

  declaredNamespaces(): Readonly<Record<string, string>> | undefined {
    const scope = this.scope();
    return this.event === START_ELEMENT && scope !== this.scopes[this.depth - 1]
      ? scope.declared()
      : undefined;
  }

  namespacesInScope(): Readonly<Record<string, string>> {
    return this.scope().all();
  }

  /** The prefixes in scope at the current event. */
  protected scope(): NamespaceScope {
    return this.scopes[this.depth + (this.event === END_ELEMENT ? 1 : 0)]!;
  }

  /** Puts a new fork at the current event. */
  protected copyPlaceTo(fork: BaseXmlReader): void {
    fork.event = this.event;
    fork.depth = this.depth;
    fork.localName = this.localName;
    fork.namespace = this.namespace;
    fork.prefix = this.prefix;
    fork.text = this.text;
    fork.attributeCount = this.attributeCount;
    fork.scopes = this.scopes.slice(0, this.depth + 2);
  }
}
