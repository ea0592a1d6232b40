// Canonical XML 1.0 and Exclusive XML Canonicalization 1.0 of one element with
// all that is in it. Readers report no comments or processing instructions.
import { attributesAt, limitExceeded, XML_NS } from "../../../spi.js";
import type { Limits, XmlAttribute, XmlReader } from "../../../spi.js";
import { prefixOf, typeOf } from "../value-prefixes.js";

/** What sets one canonical form apart from another. */
export interface CanonicalForm {
  /** Whether a prefix is declared where it is in scope, and not only where a name uses it. */
  isInclusive(prefix: string): boolean;
  /** The `xml:*` attributes that the top element takes from its ancestors, nearest first. */
  readonly inherited: readonly XmlAttribute[];
  /** Declares the prefix of each `xsi:type` too. No signature is made over this form. */
  readonly declaresTypes?: boolean;
}

/** The characters that are gathered before they are encoded. */
const CHUNK_LENGTH = 32_768;
/** Comparing namespaces up to this length is not counted as work. */
const SHORT_NAMESPACE = 256;

const IN_TEXT = /[&<>\r]/g;
const IN_ATTRIBUTE = /[&<"\t\n\r]/g;
const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};
const escape = (character: string): string => ESCAPES[character]!;

/**
 * Compares by code point. JavaScript's own order is by UTF-16 unit, which puts
 * U+10000 before U+E000.
 */
function byCodePoint(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let at = 0; at < length; at++)
    if (a.charCodeAt(at) !== b.charCodeAt(at))
      return a.codePointAt(at)! - b.codePointAt(at)!;
  return a.length - b.length;
}

const spell = (prefix: string | undefined, localName: string): string =>
  prefix ? `${prefix}:${localName}` : localName;

/** Takes a reader's events, and gives UTF-8 in chunks. */
export class CanonicalWriter {
  /** The output so far. The caller may take chunks out as they come. */
  readonly chunks: Buffer[] = [];
  private pending = "";
  private readonly form: CanonicalForm;
  private readonly limits: Limits;
  /** The names of the open elements. */
  private readonly open: string[] = [];
  /** Prefix → namespace, as the output has declared them. */
  private readonly declared = new Map<string, string | undefined>([["", ""]]);
  /** What each declaration in the output hides until its element ends. */
  private readonly hidden: {
    depth: number;
    prefix: string;
    namespace: string | undefined;
  }[] = [];
  /** The characters of namespaces that were written or compared. */
  private work = 0;

  constructor(form: CanonicalForm, limits: Limits) {
    this.form = form;
    this.limits = limits;
  }

  startElement(reader: XmlReader): void {
    const { form, open, hidden } = this;
    const isTop = open.length === 0;
    const name = spell(reader.prefix, reader.localName);
    open.push(name);
    this.write(`<${name}`);

    const firstNew = hidden.length;
    const namespaces = isTop
      ? reader.namespacesInScope()
      : reader.declaredNamespaces();
    if (namespaces)
      for (const [prefix, namespace] of Object.entries(namespaces))
        if (form.isInclusive(prefix)) this.addDeclaration(prefix, namespace);
    this.addDeclaration(reader.prefix, reader.namespace);
    const attributes = attributesAt(reader);
    for (const { prefix, namespace } of attributes)
      if (prefix) this.addDeclaration(prefix, namespace);
    const type = form.declaresTypes ? typeOf(reader) : undefined;
    if (type !== undefined) {
      const prefix = prefixOf(type);
      const namespace = reader.resolvePrefix(prefix);
      if (namespace !== undefined) this.addDeclaration(prefix, namespace);
    }
    if (hidden.length > firstNew) this.writeDeclarations(firstNew);

    if (isTop) inherit(attributes, form.inherited);
    if (attributes.length > 1) attributes.sort((a, b) => this.compare(a, b));
    for (const it of attributes)
      this.writeAttribute(spell(it.prefix, it.localName), it.value);
    this.pending += ">";
  }

  text(value: string): void {
    this.writeEscaped(value, IN_TEXT);
  }

  endElement(): void {
    const { open, hidden, declared } = this;
    while (hidden.at(-1)?.depth === open.length) {
      const { prefix, namespace } = hidden.pop()!;
      if (namespace === undefined) declared.delete(prefix);
      else declared.set(prefix, namespace);
    }
    this.write(`</${open.pop()!}>`);
    if (open.length === 0) this.flush();
  }

  private addDeclaration(prefix: string, namespace: string): void {
    const outer = this.declared.get(prefix);
    if (outer === namespace || prefix === "xml") return;
    this.spend(namespace.length);
    this.hidden.push({ depth: this.open.length, prefix, namespace: outer });
    this.declared.set(prefix, namespace);
  }

  private writeDeclarations(firstNew: number): void {
    const prefixes = this.hidden.slice(firstNew).map((it) => it.prefix);
    for (const prefix of prefixes.sort(byCodePoint))
      this.writeAttribute(
        prefix ? `xmlns:${prefix}` : "xmlns",
        this.declared.get(prefix)!,
      );
  }

  private compare(a: XmlAttribute, b: XmlAttribute): number {
    if (a.prefix === b.prefix) return byCodePoint(a.localName, b.localName);
    const length = Math.min(a.namespace.length, b.namespace.length);
    if (length > SHORT_NAMESPACE) this.spend(length);
    return (
      byCodePoint(a.namespace, b.namespace) ||
      byCodePoint(a.localName, b.localName)
    );
  }

  /**
   * Counts work against the limit. A namespace is sent once, but each element
   * that uses it may cost its length again.
   */
  private spend(characters: number): void {
    if ((this.work += characters) > this.limits.maxXmlBytes)
      throw limitExceeded(
        "The work of making canonical XML",
        this.limits,
        "maxXmlBytes",
      );
  }

  private writeAttribute(name: string, value: string): void {
    this.pending += ` ${name}="`;
    this.writeEscaped(value, IN_ATTRIBUTE);
    this.write('"');
  }

  /** Long text goes in pieces, since escaping can make it six times as long. */
  private writeEscaped(value: string, special: RegExp): void {
    for (let start = 0, end; start < value.length; start = end) {
      end = Math.min(start + CHUNK_LENGTH, value.length);
      // Half of a surrogate pair cannot be encoded.
      if (value.codePointAt(end - 1)! > 0xffff) end++;
      const piece = value.slice(start, end);
      this.write(
        piece.search(special) < 0 ? piece : piece.replace(special, escape),
      );
    }
  }

  private write(text: string): void {
    if ((this.pending += text).length >= CHUNK_LENGTH) this.flush();
  }

  private flush(): void {
    this.chunks.push(Buffer.from(this.pending));
    this.pending = "";
  }
}

function inherit(own: XmlAttribute[], offered: readonly XmlAttribute[]): void {
  const taken = new Set(
    own.filter((it) => it.namespace === XML_NS).map((it) => it.localName),
  );
  for (const it of offered) {
    if (!taken.has(it.localName)) own.push({ ...it, prefix: "xml" });
    taken.add(it.localName);
  }
}
