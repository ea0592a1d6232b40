/** An instance's place: the name of its manager, and its id. */
export interface InstanceKey {
  /** The name of the instance's manager. */
  readonly space: string;
  /** The instance's id within that space. */
  readonly id: string;
}

/** The instance that `StateStore.lock` has locked. */
export interface Locked {
  /** The instance's stored state. */
  readonly state: string;
  /** Whether the instance's time-out has passed. */
  readonly due: boolean;
}

/** What becomes of an instance whose lock is given up. */
export type Outcome =
  | "unchanged"
  | "removed"
  /** Removed, unless it was touched while it was locked. */
  | "expired"
  /** Its time-out starts again. With no `state`, that is all. */
  | { readonly state?: string | undefined; readonly timeoutMs: number };

/**
 * Keeps instances as text. Each method is one atomic step, and rejects soon if
 * the store cannot be reached. A `timeoutMs` may be `Infinity`.
 */
export interface StateStore {
  /** How long a lock lasts unless it is renewed. */
  readonly leaseMs: number;
  /** Stores a new instance, and starts its time-out. */
  create(key: InstanceKey, state: string, timeoutMs: number): Promise<void>;
  /**
   * Gives an instance's state, or `undefined` if the instance is not stored.
   */
  read(key: InstanceKey): Promise<string | undefined>;
  /**
   * Restarts an instance's time-out, locked or not, and tells whether the
   * instance was stored.
   */
  touch(key: InstanceKey, timeoutMs: number): Promise<boolean>;
  /** Removes an instance, locked or not, and tells whether it was stored. */
  remove(key: InstanceKey): Promise<boolean>;
  /**
   * Locks an instance and gives its state. Each holder brings a new `token`.
   */
  lock(key: InstanceKey, token: string): Promise<Locked | "busy" | "missing">;
  /** Extends the lock that `token` holds by another lease. */
  renew(key: InstanceKey, token: string): Promise<void>;
  /**
   * Applies the outcome and frees the lock. If `token` has lost the lock, it
   * does nothing and gives `false`. It never revives a removed instance.
   */
  unlock(key: InstanceKey, token: string, outcome: Outcome): Promise<boolean>;
  /** Gives the ids of at most `limit` instances whose time-out has passed. */
  due(space: string, limit: number): Promise<string[]>;
}
