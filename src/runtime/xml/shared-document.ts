import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { intern } from "./name-table.js";
import { NamespaceScope } from "./scope.js";

const RECENT_SCOPES = 16;
/** A heavier scope is not kept beyond its document. */
const MAX_SHARED_WEIGHT = 64;

let rootScope: NamespaceScope | undefined;
/** Messages repeat each other's declarations. The latest come first. */
const sharedScopes: NamespaceScope[] = [];

/** What a reader shares with its forks, whatever the encoding. */
export class SharedDocument {
  readonly limits: Limits;
  readonly rootScope: NamespaceScope = (rootScope ??= new NamespaceScope());
  private readonly heavyScopes: NamespaceScope[] = [];
  private copiesLeft: number;
  private readonly spent = { maxNodes: 0, maxTreeNodes: 0 };

  constructor(length: number, limits: Limits) {
    this.limits = limits;
    this.copiesLeft = length + 100 * limits.maxAttributes;
  }

  /** Many servers repeat the same declarations on every record. */
  knownScope(
    parent: NamespaceScope,
    declarations: [string, string][],
  ): NamespaceScope | undefined {
    for (const it of sharedScopes)
      if (it.matches(parent, declarations)) return it;
    for (const it of this.heavyScopes)
      if (it.matches(parent, declarations)) return it;
    return undefined;
  }

  /** The declarations must be of distinct prefixes. */
  scopeOf(
    parent: NamespaceScope,
    declarations: [string, string][],
  ): NamespaceScope {
    let scope = this.knownScope(parent, declarations);
    if (scope) return scope;
    scope = new NamespaceScope(
      parent,
      declarations.map(([prefix, name]) => [intern(prefix), intern(name)]),
    );
    const recent =
      scope.weight > MAX_SHARED_WEIGHT ? this.heavyScopes : sharedScopes;
    if (recent.unshift(scope) > RECENT_SCOPES) recent.pop();
    return scope;
  }

  spend(limit: "maxNodes" | "maxTreeNodes", nodes: number): void {
    if ((this.spent[limit] += nodes) > this.limits[limit])
      throw limitExceeded("The number of XML nodes", this.limits, limit);
  }

  /** Each tree takes a copy of its scope; the copies stay in proportion to the input. */
  flatten(scope: NamespaceScope): Readonly<Record<string, string>> {
    // Even a shared copy is written out for each tree, if they are sent on.
    this.spend("maxTreeNodes", scope.weight);
    if (!scope.flattened && (this.copiesLeft -= scope.size) < 0) {
      throw limitExceeded(
        "The work of keeping the namespaces in scope of each element",
        this.limits,
        "maxAttributes",
      );
    }
    return scope.all();
  }
}
