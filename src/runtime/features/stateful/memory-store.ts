import { checkOptions, WebServiceError } from "../../spi.js";
import type { Rule } from "../../spi.js";
import type { InstanceKey, StateStore } from "./store.js";

/** The options of `memoryStore`. */
export interface MemoryStoreOptions {
  /** The most instances that the store holds. Default 100,000. */
  readonly maxInstances?: number | undefined;
  /**
   * The most bytes of all stored state together, at two bytes a character.
   * Default 256 MiB.
   */
  readonly maxBytes?: number | undefined;
}

interface Entry extends InstanceKey {
  state: string;
  deadline: number;
}

export const positive: Rule = [
  "a positive number",
  (it: unknown): boolean => typeof it === "number" && it > 0,
];

const keyOf = ({ space, id }: InstanceKey): string => `${id} ${space}`;

/** Keeps instances in this process. When it is full it refuses more, and drops none. */
export function memoryStore(options: MemoryStoreOptions = {}): StateStore {
  checkOptions(options, { maxInstances: positive, maxBytes: positive });
  const { maxInstances = 100_000, maxBytes = 256 * 2 ** 20 } = options;
  const entries = new Map<string, Entry>();
  const locks = new Map<string, string>();
  let bytes = 0;

  const full = (option: string, limit: number): Error =>
    new WebServiceError(
      "LIMIT_EXCEEDED",
      `The store of instances is full: ${option} is ${limit}. Raise it, or give the manager a timeoutMs.`,
    );
  function resize(from: string, to: string): void {
    const total = bytes + 2 * (to.length - from.length);
    if (total > maxBytes) throw full("maxBytes", maxBytes);
    bytes = total;
  }
  function remove(key: InstanceKey): boolean {
    resize(entries.get(keyOf(key))?.state ?? "", "");
    return entries.delete(keyOf(key));
  }
  function update(
    key: InstanceKey,
    timeoutMs: number,
    state?: string,
  ): boolean {
    const entry = entries.get(keyOf(key));
    if (!entry) return false;
    resize(entry.state, state ?? entry.state);
    entry.state = state ?? entry.state;
    entry.deadline = performance.now() + timeoutMs;
    return true;
  }

  return {
    // A lock never expires, since its holder cannot die without this store
    // dying too.
    leaseMs: Infinity,
    async create(key, state, timeoutMs) {
      if (entries.size >= maxInstances)
        throw full("maxInstances", maxInstances);
      resize("", state);
      const deadline = performance.now() + timeoutMs;
      entries.set(keyOf(key), { ...key, state, deadline });
    },
    read: async (key) => entries.get(keyOf(key))?.state,
    touch: async (key, timeoutMs) => update(key, timeoutMs),
    remove: async (key) => remove(key),
    async lock(key, token) {
      const entry = entries.get(keyOf(key));
      if (!entry) return "missing";
      if (locks.has(keyOf(key))) return "busy";
      locks.set(keyOf(key), token);
      return { state: entry.state, due: entry.deadline <= performance.now() };
    },
    async renew() {},
    async unlock(key, token, outcome) {
      if (locks.get(keyOf(key)) !== token) return false;
      locks.delete(keyOf(key));
      const due = (entries.get(keyOf(key))?.deadline ?? 0) <= performance.now();
      if (typeof outcome === "object")
        update(key, outcome.timeoutMs, outcome.state);
      else if (outcome === "removed" || (outcome === "expired" && due))
        remove(key);
      return true;
    },
    async due(space, limit) {
      const now = performance.now();
      const ids: string[] = [];
      for (const entry of entries.values()) {
        if (entry.space !== space || entry.deadline > now) continue;
        if (ids.push(entry.id) === limit) break;
      }
      return ids;
    },
  };
}
