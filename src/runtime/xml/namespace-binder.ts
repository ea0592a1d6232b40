import { WebServiceError } from "../core/errors.js";
import { checkWritable, excerpt, unwritable } from "./characters.js";
import { bindingFault, checkName, checkNamespace } from "./name-checks.js";
import { XML_NS } from "./names.js";
import type { XmlName } from "./names.js";
import type { Spelling } from "./writer.js";

/** An open element that declares namespaces, or may come to. */
interface Frame {
  readonly parent: Frame | undefined;
  readonly depth: number;
  readonly declarations: Map<string, string>;
  /** What each declaration hides, to be put back. */
  readonly hidden: [string, string | undefined][];
  readonly outerStamp: number;
  /** The innermost frame that takes its descendants' declarations. */
  hoist: Frame | undefined;
  /** The default namespace was given explicitly, so text may rely on it. */
  pinned: boolean;
}

/** It never changes, since no other prefix can be bound to that namespace. */
const XML_PREFIXES = /* @__PURE__ */ new Set(["xml"]);

/**
 * A tree that was read out of a SOAP envelope holds all that was in scope there,
 * which one of these namespaces gives away. Those declarations are not its own.
 */
const ENVELOPES = [
  "http://schemas.xmlsoap.org/soap/envelope/",
  "http://www.w3.org/2003/05/soap-envelope",
];

let lastStamp = 0;

/**
 * Chooses prefixes, and the elements that declare them, for any writer. A
 * prefix that it picks never hides another, so values keep their meaning.
 */
export class NamespaceBinder {
  depth = 0;
  /** While this is unchanged, a prefix that was right for a name still is. No two binders share one. */
  stamp: number = ++lastStamp;
  private frame: Frame | undefined = undefined;
  private readonly namespaces = new Map<string, string>()
    .set("", "")
    .set("xml", XML_NS);
  /** The reverse of `namespaces`, less the default namespace. */
  private readonly prefixes = new Map<string, Set<string>>().set(
    XML_NS,
    XML_PREFIXES,
  );
  private readonly wanted: ReadonlyMap<string, string> | undefined;
  private readonly reserved: ReadonlySet<string> | undefined;
  private invented: Map<string, string> | undefined = undefined;
  private inventedCount = 0;

  constructor(spelling?: Spelling) {
    if (!spelling?.prefixes) return;
    this.wanted = new Map(Object.entries(spelling.prefixes));
    this.reserved = new Set(this.wanted.values());
    for (const [namespace, prefix] of this.wanted) {
      const fault = bindingFault(prefix, namespace);
      if (!fault) continue;
      throw new WebServiceError(
        "INVALID_OPTION",
        `The prefix chosen for ${excerpt(namespace)} cannot be used: ${fault}.`,
      );
    }
  }

  /** Opens an element whose prefix is known to be in scope. */
  enter(): void {
    this.depth++;
  }

  /** Opens an element, and returns its prefix. */
  enterElement(
    name: XmlName,
    explicit?: Readonly<Record<string, string>>,
  ): string {
    this.depth++;
    if (explicit) this.declareAll(explicit);
    const settled = this.elementPrefix(name);
    if (settled !== undefined) return settled;
    const { namespace } = name;
    if (namespace !== "" && !this.becomesDefault(name))
      return this.prefixFor(name);
    checkNamespace(namespace);
    this.addDeclaration(this.ownFrame(), "", namespace);
    return "";
  }

  /** The prefix that `enterElement` would give, if that takes no declaration. */
  elementPrefix(name: XmlName): string | undefined {
    const { namespace } = name;
    const isDefault = this.isDefault(namespace);
    if (namespace === "") return isDefault ? "" : undefined;
    const wanted = this.wanted?.get(namespace);
    if (
      isDefault &&
      (wanted === undefined ? !this.hintHolds(name) : wanted === "")
    )
      return "";
    return this.becomesDefault(name) ? undefined : this.boundPrefix(name);
  }

  private becomesDefault({ namespace, prefix }: XmlName): boolean {
    if (this.frame?.pinned) return false;
    const wanted = this.wanted?.get(namespace);
    return wanted === undefined
      ? prefix === "" && !this.prefixes.get(namespace)?.size
      : wanted === "";
  }

  leave(): void {
    const { frame } = this;
    if (frame?.depth === this.depth--) this.drop(frame);
  }

  hoist(): void {
    const frame = this.ownFrame();
    frame.hoist = frame;
  }

  /** Prefix → namespace for the current element. It may grow until the element ends. */
  declarations(): ReadonlyMap<string, string> | undefined {
    const { frame } = this;
    return frame?.depth === this.depth ? frame.declarations : undefined;
  }

  /** A prefix that does not depend on the default namespace, as attributes and values need. */
  prefixFor(name: XmlName): string {
    const bound = this.boundPrefix(name);
    if (bound !== undefined) return bound;
    const { namespace, prefix: hint } = name;
    const wanted = this.wanted?.get(namespace);
    const prefix =
      wanted && !this.namespaces.has(wanted)
        ? wanted
        : hint && this.isFree(hint)
          ? hint
          : this.invent(namespace);
    checkNamespace(namespace);
    this.addDeclaration(
      this.frame?.hoist ?? this.ownFrame(),
      prefix,
      namespace,
    );
    return prefix;
  }

  /** The prefix that `prefixFor` would give, if that takes no declaration. */
  boundPrefix(name: XmlName): string | undefined {
    const { namespace } = name;
    if (namespace === "") return "";
    const wanted = this.wanted?.get(namespace);
    if (wanted && this.namespaces.get(wanted) === namespace) return wanted;
    if (wanted && !this.namespaces.has(wanted)) return undefined;
    if (this.hintHolds(name)) return name.prefix;
    for (const inScope of this.prefixes.get(namespace) ?? []) return inScope;
    return undefined;
  }

  /**
   * Spells a name for a value of the current element. A name in no namespace
   * undeclares the default one; if the element relied on that, it needs `prefixFor`.
   */
  qualify(name: XmlName): string {
    checkName(name);
    const prefix = this.prefixFor(name);
    if (prefix !== "") return `${prefix}:${name.localName}`;
    if (!this.isDefault("")) this.addDeclaration(this.ownFrame(), "", "");
    return name.localName;
  }

  /** Whether a name in this namespace can go without a prefix. */
  isDefault(namespace: string): boolean {
    return this.namespaces.get("") === namespace;
  }

  private hintHolds({ prefix, namespace }: XmlName): boolean {
    return !!prefix && this.namespaces.get(prefix) === namespace;
  }

  private isFree(prefix: string): boolean {
    return (
      !this.namespaces.has(prefix) &&
      !this.reserved?.has(prefix) &&
      prefix !== "xmlns"
    );
  }

  private invent(namespace: string): string {
    this.invented ??= new Map();
    let prefix = this.invented.get(namespace);
    while (prefix === undefined || !this.isFree(prefix))
      prefix = `ns${++this.inventedCount}`;
    this.invented.set(namespace, prefix);
    return prefix;
  }

  /** A document's own declarations are kept even if redundant, since its receiver may cut it out as text. */
  private declareAll(explicit: Readonly<Record<string, string>>): void {
    const entries = Object.entries(explicit);
    const inherited = entries.some((it) => ENVELOPES.includes(it[1]));
    for (const [prefix, namespace] of entries) {
      if (prefix === "" && !this.frame?.pinned) this.ownFrame().pinned = true;
      if (
        (inherited || namespace === "" || namespace === XML_NS) &&
        this.namespaces.get(prefix) === namespace
      )
        continue;
      const fault = bindingFault(prefix, namespace);
      if (fault)
        throw unwritable(
          `The prefix ${excerpt(prefix)} cannot be declared: ${fault}.`,
        );
      checkWritable(namespace);
      this.addDeclaration(this.ownFrame(), prefix, namespace);
    }
  }

  private ownFrame(): Frame {
    const { frame: parent, depth, stamp } = this;
    if (parent?.depth === depth) return parent;
    this.stamp = ++lastStamp;
    return (this.frame = {
      parent,
      depth,
      declarations: new Map(),
      hidden: [],
      outerStamp: stamp,
      hoist: parent?.hoist,
      pinned: parent?.pinned ?? false,
    });
  }

  private addDeclaration(
    frame: Frame,
    prefix: string,
    namespace: string,
  ): void {
    const hidden = this.namespaces.get(prefix);
    if (hidden !== undefined) this.stamp = ++lastStamp;
    if (!frame.declarations.has(prefix)) frame.hidden.push([prefix, hidden]);
    frame.declarations.set(prefix, namespace);
    this.bind(prefix, namespace);
  }

  private drop(frame: Frame): void {
    for (const [prefix, namespace] of frame.hidden)
      this.bind(prefix, namespace);
    this.frame = frame.parent;
    this.stamp = frame.outerStamp;
  }

  private bind(prefix: string, namespace: string | undefined): void {
    const { namespaces, prefixes } = this;
    const before = namespaces.get(prefix);
    if (before !== undefined) prefixes.get(before)?.delete(prefix);
    if (namespace === undefined) return void namespaces.delete(prefix);
    namespaces.set(prefix, namespace);
    if (prefix !== "")
      prefixes.set(
        namespace,
        (prefixes.get(namespace) ?? new Set<string>()).add(prefix),
      );
  }
}
