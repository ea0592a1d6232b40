/** Counts the contexts that one process has opened or renewed, and chooses which must end when there are too many. */
export class ContextQuota {
  readonly #max: number;
  /** In the order of their ends, since all have one lifetime. */
  readonly #entries = new Map<string, { caller: string; expiresAt: number }>();
  /** The same contexts by caller, from the one that was idle longest. */
  readonly #byCaller = new Map<string, Set<string>>();

  constructor(max: number) {
    this.#max = max;
  }

  /** Counts a context, and gives the one that must end to make room, if any. */
  add(id: string, caller: string, expiresAt: number): string | undefined {
    this.delete(id);
    const now = Date.now();
    for (const [old, entry] of this.#entries) {
      if (entry.expiresAt > now) break;
      this.delete(old);
    }
    const evicted =
      this.#entries.size >= this.#max ? this.#evict(caller) : undefined;
    this.#entries.set(id, { caller, expiresAt });
    this.#byCaller.set(
      caller,
      (this.#byCaller.get(caller) ?? new Set<string>()).add(id),
    );
    return evicted;
  }

  /** Makes a context the last of its caller's to be evicted. */
  used(id: string): void {
    const entry = this.#entries.get(id);
    const own = entry && this.#byCaller.get(entry.caller);
    if (own?.delete(id)) own.add(id);
  }

  delete(id: string): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    this.#entries.delete(id);
    const own = this.#byCaller.get(entry.caller)!;
    own.delete(id);
    if (own.size === 0) this.#byCaller.delete(entry.caller);
  }

  /**
   * Takes from the caller who has the most, so that one who never closes its
   * clients neither locks the others out nor ends their contexts.
   */
  #evict(newcomer: string): string {
    let most = this.#byCaller.get(newcomer);
    for (const ids of this.#byCaller.values())
      if (ids.size > (most?.size ?? 0)) most = ids;
    const [idlest] = most!;
    this.delete(idlest!);
    return idlest!;
  }
}
