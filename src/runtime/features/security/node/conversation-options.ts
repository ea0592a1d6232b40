// The `secureConversation` option of `wsSecurity`, and its rules.
import { checkOptions, invalidOption, optionRule } from "../../../spi.js";
import type { Rule, Rules } from "../../../spi.js";
import type { StateStore } from "../../stateful/index.js";
import type { TrustVersion } from "../ws-trust/versions.js";

/** How `wsSecurity` holds a secure conversation: one login, and then a key for the calls. */
export interface SecureConversationOptions {
  /** For clients: the protocol's version. Default `"2005/02"`. An endpoint takes either. */
  readonly version?: TrustVersion | undefined;
  /** For clients: the bits of the key, which the service's algorithm suite sets. Default 256. */
  readonly keySize?: 128 | 192 | 256 | undefined;
  /** For clients: how calls are signed. Default `hmac-sha1`, as in WCF's default suite. */
  readonly algorithm?: "hmac-sha1" | "hmac-sha256" | undefined;
  /** For clients: signs each call with a key derived from the context's. Default `false`. */
  readonly derivedKeys?: boolean | undefined;
  /** For endpoints: how long a key lasts, and so how often a caller logs in. Default 3,600,000. */
  readonly lifetimeMs?: number | undefined;
  /**
   * For endpoints: the most contexts that one process keeps open. Beyond that, the caller
   * who has the most loses the one that was idle longest. Default 10,000.
   */
  readonly maxContexts?: number | undefined;
  /** For endpoints: where contexts are kept, such as a `redisStore()`. Default: in memory. */
  readonly store?: StateStore | undefined;
  /** Required with `store`. Endpoints that have one store and one name accept each other's contexts. */
  readonly name?: string | undefined;
}

const ONLY_FOR = {
  client: ["version", "keySize", "algorithm", "derivedKeys"],
  server: ["lifetimeMs", "maxContexts", "store", "name"],
} as const;

export const conversationRule: Rule = [
  "true, false or an object",
  (it: unknown): boolean =>
    typeof it === "boolean" || (typeof it === "object" && it !== null),
];

/** Checks the option's own values. */
export function checkConversationOptions(
  given: boolean | SecureConversationOptions | undefined,
): void {
  if (typeof given !== "object") return;
  const rules: Rules<SecureConversationOptions> = {
    version: optionRule.either("2005/02", "1.3"),
    keySize: [
      "128, 192 or 256",
      (it) => it === 128 || it === 192 || it === 256,
    ],
    algorithm: optionRule.either("hmac-sha1", "hmac-sha256"),
    derivedKeys: optionRule.is("boolean"),
    lifetimeMs: optionRule.delay(1),
    maxContexts: [
      "a whole number from 1",
      (it) => Number.isInteger(it) && Number(it) >= 1,
    ],
    store: [
      "a memoryStore() or a redisStore()",
      (it) => typeof (it as StateStore | null)?.unlock === "function",
    ],
    name: [
      "a string that is not empty",
      (it) => typeof it === "string" && !!it,
    ],
  };
  checkOptions(given, rules, "secureConversation.");
  if (given.store && given.name === undefined)
    throw invalidOption(
      "secureConversation.store needs a name, so that a login at one service does not open another that shares the store.",
    );
}

/** Refuses the values that belong to the other side. */
export function checkConversationSide(
  options: SecureConversationOptions,
  side: "client" | "server",
): void {
  const other = side === "client" ? "server" : "client";
  const misplaced = ONLY_FOR[other].find((key) => options[key] !== undefined);
  if (misplaced)
    throw invalidOption(`secureConversation.${misplaced} is for ${other}s.`);
}
