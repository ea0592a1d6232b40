interface Entry<T> {
  readonly item: T;
  before: Entry<T> | undefined;
  after: Entry<T> | undefined;
}

/**
 * The things that are under way, in the order in which they began. A `Set` or
 * `Map` would do, but in V8 its outgrown tables keep every short-lived member
 * alive until a full garbage collection.
 */
export class Roster<T> {
  #last: Entry<T> | undefined;

  /** Adds an item. The result removes it, and must be called only once. */
  add(item: T): () => void {
    const entry: Entry<T> = { item, before: this.#last, after: undefined };
    if (entry.before) entry.before.after = entry;
    this.#last = entry;
    return () => {
      const { before, after } = entry;
      if (before) before.after = after;
      if (after) after.before = before;
      else this.#last = before;
      entry.before = entry.after = undefined;
    };
  }

  list(): T[] {
    const items: T[] = [];
    for (let it = this.#last; it; it = it.before) items.push(it.item);
    return items.reverse();
  }
}
