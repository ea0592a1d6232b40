import { XML_NS } from "./names.js";

/**
 * Namespaces by prefix.
 *
 * @inline
 */
type Namespaces = Readonly<Record<string, string>>;

let lastId = 0;

/** The prefixes in scope at a place being read. It never changes, so forks share it. */
export class NamespaceScope {
  /** No other scope has this number. */
  readonly id: number = ++lastId;
  /** The declarations here and above, shadowed ones included. */
  readonly size: number;
  /** Like `size`, but a long declaration counts as several. */
  readonly weight: number;
  private readonly parent: NamespaceScope | undefined;
  private readonly declarations: readonly (readonly [string, string])[];
  /** The declarations, and what was looked up through them. */
  private readonly known: Map<string, string>;
  private own: Namespaces | undefined = undefined;
  private flat: Namespaces | undefined = undefined;

  constructor(
    parent?: NamespaceScope,
    declarations: readonly (readonly [string, string])[] = [],
  ) {
    this.parent = parent;
    this.declarations = declarations;
    this.size = (parent?.size ?? 0) + declarations.length;
    this.weight = declarations.reduce(
      (sum, [prefix, name]) => sum + 1 + ((prefix.length + name.length) >> 7),
      parent?.weight ?? 0,
    );
    this.known = new Map(declarations);
    if (!parent) this.known.set("", "").set("xml", XML_NS);
  }

  /** The namespace of a prefix, if it is declared. */
  resolve(prefix: string): string | undefined {
    let namespace = this.known.get(prefix);
    if (namespace !== undefined) return namespace;
    for (let scope = this.parent; scope; scope = scope.parent) {
      namespace = scope.known.get(prefix);
      if (namespace === undefined) continue;
      this.known.set(prefix, namespace);
      break;
    }
    return namespace;
  }

  /** Whether it is what `new NamespaceScope(parent, declarations)` would be. */
  matches(
    parent: NamespaceScope,
    declarations: readonly (readonly [string, string])[],
  ): boolean {
    const own = this.declarations;
    if (this.parent !== parent || own.length !== declarations.length)
      return false;
    for (let i = 0; i < own.length; i++)
      if (
        own[i]![0] !== declarations[i]![0] ||
        own[i]![1] !== declarations[i]![1]
      )
        return false;
    return true;
  }

  /** The declarations of this element alone. */
  declared(): Namespaces {
    return (this.own ??= Object.freeze(Object.fromEntries(this.declarations)));
  }

  /** Whether `all()` has its answer already. */
  get flattened(): boolean {
    return this.flat !== undefined;
  }

  /** Every prefix in scope, with its namespace. */
  all(): Namespaces {
    if (this.flat) return this.flat;
    const chain = [this.declarations];
    for (let scope = this.parent; scope; scope = scope.parent)
      chain.push(scope.declarations);
    const all = new Map(chain.reverse().flat());
    if (all.get("") === "") all.delete("");
    return (this.flat = Object.freeze(Object.fromEntries(all)));
  }
}
