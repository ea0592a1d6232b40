// Names for a writer that copies whole elements, which declare no namespace, to the output.
import { markupBytes } from "./markup-bytes.js";
import type { MarkupBytes } from "./markup-bytes.js";
import type { NamespaceBinder } from "./namespace-binder.js";
import { withPrefix } from "./names.js";
import type { XmlName } from "./names.js";
import { isNCName } from "./qname.js";

/** The prefix that a namespace had when the binder's stamp was `stamp`. */
interface Binding {
  stamp: number;
  prefix: string | undefined;
}

/** Names that get the same prefix share a binding, so a message looks each namespace up once. */
const bindings = /* @__PURE__ */ new Map<string, Binding>();

/** A name of a contract, spelled with the prefix that is in scope. */
export class BoundName {
  /** It is right after `bind` has returned true. */
  bytes: MarkupBytes;
  /** `null` for a name that XML forbids, which never binds. */
  private prefix: string | null;
  private readonly binding: Binding;
  private readonly name: XmlName;
  /** Only an element's name can use the default namespace. */
  private readonly isElement: boolean;

  constructor(name: XmlName, isElement: boolean) {
    const key = `${isElement} ${name.prefix} ${name.namespace}`;
    if (!bindings.has(key)) bindings.set(key, { stamp: 0, prefix: undefined });
    this.bytes = markupBytes(name.localName);
    this.prefix = isNCName(name.localName) ? "" : null;
    this.binding = bindings.get(key)!;
    this.name = name;
    this.isElement = isElement;
  }

  /** Returns false where the namespace must be declared first, or the name is invalid. */
  bind(binder: NamespaceBinder): boolean {
    const { binding } = this;
    return (
      (binding.stamp === binder.stamp && binding.prefix === this.prefix) ||
      this.rebind(binder)
    );
  }

  private rebind(binder: NamespaceBinder): boolean {
    const { name, binding } = this;
    const prefix = this.isElement
      ? binder.elementPrefix(name)
      : binder.boundPrefix(name);
    if (prefix === undefined || this.prefix === null) return false;
    binding.stamp = binder.stamp;
    binding.prefix = prefix;
    if (prefix !== this.prefix)
      this.bytes = markupBytes(withPrefix(prefix, name.localName));
    this.prefix = prefix;
    return true;
  }
}
