import { checkOptions, optionRule } from "../../spi.js";
import type { Rule } from "../../spi.js";
import type { NonceCache } from "../security/index.js";
import type { RedisClient } from "./redis-client.js";
import { RedisConnection } from "./redis-connection.js";
import type { InstanceKey, StateStore } from "./store.js";

/** The options of `redisStore`. */
export interface RedisStoreOptions {
  /** The start of every key in Redis. Default `"wsimport:"`. */
  readonly prefix?: string | undefined;
  /** The longest wait for an answer from Redis. Default 2,000. */
  readonly timeoutMs?: number | undefined;
  /** How long an instance stays locked by a process that has died. Default 5,000. */
  readonly leaseMs?: number | undefined;
}

interface Arguments {
  readonly token?: string;
  readonly ms?: number;
  readonly mode?: string;
  readonly text?: string | undefined;
}

/**
 * Shares instances, and the nonces and contexts of WS-Security, among processes.
 *
 * @example
 * const carts = stateful(Cart, { store: redisStore(new Redis()) });
 */
export function redisStore(
  client: RedisClient,
  options: RedisStoreOptions = {},
): StateStore & NonceCache {
  const duration: Rule = optionRule.delay(1);
  checkOptions(options, {
    prefix: optionRule.is("string"),
    timeoutMs: duration,
    leaseMs: duration,
  });
  const { prefix = "wsimport:", timeoutMs = 2000, leaseMs = 5000 } = options;
  const redis = new RedisConnection(client, timeoutMs);

  function step(
    name: string,
    { space, id }: InstanceKey,
    { token = "", ms = Infinity, mode = "", text = "" }: Arguments = {},
  ): Promise<[string, string]> {
    // The braces keep one manager's keys in one slot of a cluster.
    const start = `${prefix}1:{${space}}:`;
    const keys = [`state:${id}`, `lock:${id}`, `turn:${id}`, "deadlines"];
    return redis.step(
      name,
      space,
      keys.map((key) => start + key),
      [id, token, ms === Infinity ? "" : `${Math.ceil(ms)}`, mode, text],
    );
  }
  const isDone = async (reply: Promise<[string, string]>): Promise<boolean> =>
    (await reply)[0] === "yes";

  return {
    leaseMs,
    async create(key, text, ms) {
      await step("create", key, { text, ms });
    },
    async read(key) {
      const [result, state] = await step("read", key);
      return result === "yes" ? state : undefined;
    },
    touch: (key, ms) => isDone(step("touch", key, { ms })),
    remove: (key) => isDone(step("remove", key)),
    async lock(key, token) {
      const [result, state] = await step("lock", key, { token, ms: leaseMs });
      if (result === "busy" || result === "missing") return result;
      return { state, due: result === "due" };
    },
    async renew(key, token) {
      await step("renew", key, { token, ms: leaseMs });
    },
    unlock(key, token, outcome) {
      if (typeof outcome === "string")
        return isDone(step("unlock", key, { token, mode: outcome }));
      const { state: text, timeoutMs: ms } = outcome;
      const mode = text === undefined ? "touched" : "changed";
      return isDone(step("unlock", key, { token, mode, text, ms }));
    },
    async due(space, limit) {
      const [, ids] = await step(
        "due",
        { space, id: "" },
        { text: `${limit}` },
      );
      return ids ? ids.split(" ") : [];
    },
    async add(key, untilMs) {
      // The expiry is sent as a duration, since Redis's clock may be ahead of
      // the one that judges messages.
      const ms = `${Math.max(1, Math.ceil(untilMs - Date.now()))}`;
      const name = `${prefix}1:nonce:${key}`;
      return !!(await redis.command("SET", name, "1", "NX", "PX", ms));
    },
  };
}
