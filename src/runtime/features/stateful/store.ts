/** An instance's place: the name of its manager, and its id. */
export interface InstanceKey {
  readonly space: string;
  readonly id: string;
}

export interface Locked {
  readonly state: string;
  /** Its time-out has passed. */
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
  create(key: InstanceKey, state: string, timeoutMs: number): Promise<void>;
  read(key: InstanceKey): Promise<string | undefined>;
  /** These two tell whether the instance was there. Neither looks at its lock. */
  touch(key: InstanceKey, timeoutMs: number): Promise<boolean>;
  remove(key: InstanceKey): Promise<boolean>;
  /** `token` is new for each holder. */
  lock(key: InstanceKey, token: string): Promise<Locked | "busy" | "missing">;
  renew(key: InstanceKey, token: string): Promise<void>;
  /** Does nothing, and gives `false`, if the lock is no longer the token's. It revives nothing that was removed. */
  unlock(key: InstanceKey, token: string, outcome: Outcome): Promise<boolean>;
  /** Ids whose time-out has passed. */
  due(space: string, limit: number): Promise<string[]>;
}
