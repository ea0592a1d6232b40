import type { DataHandler } from "../core/data-handler.js";
import { WebServiceError } from "../core/errors.js";
import { checkWritable } from "./characters.js";
import { checkAttribute, checkName } from "./name-checks.js";
import { SPELLED } from "./names.js";
import type { XmlName } from "./names.js";
import { NamespaceBinder } from "./namespace-binder.js";
import type { XmlWriter } from "./writer.js";

/** A name with the prefix that a `BinaryXmlWriter` gave it. */
export interface PrefixedName extends XmlName {
  /** The prefix to write. */
  readonly prefix: string;
  /** The prefix that the name asked for. */
  readonly hint: string | undefined;
  /** The writer's `stamp` under which the prefix is right. */
  stamp: number;
}

/**
 * The base of a writer for a binary form of XML. It checks names, chooses their
 * prefixes and collects each start tag. A subclass encodes the tag in `startContent`.
 */
export abstract class BinaryXmlWriter<
  Name extends PrefixedName,
> implements XmlWriter {
  /** The element whose start tag is being collected. Whoever encodes the tag clears it. */
  protected starting: Name | undefined = undefined;
  /** The attribute names of `starting`, as far as `attributeCount`. */
  protected readonly names: Name[] = [];
  /** The values of the attributes in `names`. */
  protected readonly values: string[] = [];
  /** How many attributes `starting` has. */
  protected attributeCount = 0;
  /** How the element names of a contract were last written. */
  protected readonly elements: Map<XmlName, Name> = new Map();
  private readonly attributes = new Map<XmlName, Name>();
  private readonly binder = new NamespaceBinder();

  /** Throws `INVALID_VALUE` for text that XML cannot carry. Attribute values are checked already. */
  static checkText(text: string): void {
    checkWritable(text);
  }

  abstract text(value: string): void;
  abstract binary(value: Uint8Array | DataHandler): void;
  abstract endElement(): void;
  abstract leaf(name: XmlName, text: string, plain?: boolean): void;

  /** Encodes `starting`, if there is one, since content follows. */
  protected abstract startContent(): void;

  /** Makes the record of a name. It is used again for that name, so it may hold an index into a table. */
  protected abstract newName(name: XmlName, prefix: string): Name;

  /** While this is unchanged, a prefix that was right for a name still is. */
  protected get stamp(): number {
    return this.binder.stamp;
  }

  /** The namespaces that the current element declares, by prefix. They may grow until it ends. */
  protected declarations(): ReadonlyMap<string, string> | undefined {
    return this.binder.declarations();
  }

  /** Takes the current element's declarations out of scope. `endElement` must call it. */
  protected leave(): void {
    this.binder.leave();
  }

  startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    const { binder, elements } = this;
    this.startContent();
    let bound = elements.get(name);
    if (bound?.stamp === binder.stamp && namespaces === undefined)
      binder.enter();
    else {
      if (!bound) checkName(name);
      bound = this.bind(name, binder.enterElement(name, namespaces), elements);
    }
    this.starting = bound;
    this.attributeCount = 0;
  }

  attribute(name: XmlName, value: string): void {
    const { binder, attributes } = this;
    this.startingElement();
    let bound = attributes.get(name);
    if (bound?.stamp !== binder.stamp) {
      if (!bound) checkName(name);
      bound = this.bind(name, binder.prefixFor(name), attributes);
    }
    checkAttribute(name, this.names, this.attributeCount);
    // The value is checked here, while the caller can still tell its path.
    checkWritable(value);
    this.names[this.attributeCount] = bound;
    this.values[this.attributeCount++] = value;
  }

  qualify(name: XmlName): string {
    const { binder } = this;
    const element = this.startingElement();
    const text = binder.qualify(name);
    if (element.prefix === "" && !binder.isDefault(element.namespace)) {
      const asked = { ...element, prefix: element.hint };
      this.starting = this.newName(asked, binder.prefixFor(asked));
    }
    return text;
  }

  hoistNamespaces(): void {
    this.startingElement();
    this.binder.hoist();
  }

  private startingElement(): Name {
    if (this.starting) return this.starting;
    throw new WebServiceError(
      "INVALID_VALUE",
      "Attributes and prefixes must come before an element's content.",
    );
  }

  private bind(name: XmlName, prefix: string, known: Map<XmlName, Name>): Name {
    let bound = known.get(name);
    if (bound?.prefix === prefix) bound.stamp = this.binder.stamp;
    else {
      bound = this.newName(name, prefix);
      if (SPELLED in name) known.set(name, bound);
    }
    return bound;
  }
}
