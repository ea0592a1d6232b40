// An endpoint's security contexts, in a store that other processes may share.
import { randomUUID } from "node:crypto";
import { randomToken } from "../../../../spi.js";
import { memoryStore, Sweeper } from "../../../stateful/index.js";
import type { Outcome, StateStore } from "../../../stateful/index.js";
import type { SecureConversationOptions } from "../../node/conversation-options.js";
import type { SecurityPrincipal } from "../../node/signatory.js";
import { ContextQuota } from "../context-quota.js";
import { readContext, writeContext } from "./stored-context.js";
import type { StoredContext } from "./stored-context.js";

/** The form of our identifiers. Whatever else a stranger sends is kept from the store. */
const IDENTIFIER = /^urn:uuid:[\da-f-]{36}$/;

export function newIdentifier(): string {
  return `urn:uuid:${randomUUID()}`;
}

/** What is equal for two logins exactly if one caller made both. */
export function callerKey({
  username,
  certificate,
}: SecurityPrincipal): string {
  return JSON.stringify([username, certificate?.fingerprint256]);
}

const endOf = ({ keys }: StoredContext): number =>
  Math.max(...keys.map((it) => it.expiresAt));

const lifeOf = (context: StoredContext): number =>
  Math.max(1, endOf(context) - Date.now());

/** Keeps contexts until they expire, are cancelled, or must make room. */
export class Contexts {
  readonly #store: StateStore;
  readonly #space: string;
  readonly #quota: ContextQuota;
  readonly #sweeper: Sweeper;

  constructor(
    { store, name = "", maxContexts = 10_000 }: SecureConversationOptions,
    lifetimeMs: number,
    report: (error: unknown) => void,
  ) {
    // The quota is the bound, so the store need not refuse anything.
    this.#store =
      store ?? memoryStore({ maxInstances: Infinity, maxBytes: Infinity });
    this.#space = `secureConversation:${name}`;
    this.#quota = new ContextQuota(maxContexts);
    const expire = (id: string): Promise<boolean> =>
      this.#change(id, "expired");
    this.#sweeper = new Sweeper(
      this.#store,
      this.#space,
      lifetimeMs,
      expire,
      report,
    );
  }

  /** Stores a new context, and gives its identifier. */
  async open(context: StoredContext): Promise<string> {
    const id = newIdentifier();
    this.#sweeper.start();
    await this.#store.create(
      this.#key(id),
      writeContext(context),
      lifeOf(context),
    );
    await this.#count(id, context);
    return id;
  }

  async read(id: string): Promise<StoredContext | undefined> {
    if (!IDENTIFIER.test(id)) return undefined;
    const text = await this.#store.read(this.#key(id));
    if (text !== undefined) return readContext(text);
    this.#quota.delete(id);
    return undefined;
  }

  /** Notes a call whose signature was good. */
  used(id: string): void {
    this.#quota.used(id);
  }

  /** Replaces a context's content, and tells whether it could. A context that has ended stays ended. */
  async renew(id: string, context: StoredContext): Promise<boolean> {
    const outcome = {
      state: writeContext(context),
      timeoutMs: lifeOf(context),
    };
    this.#sweeper.start();
    if (!(await this.#change(id, outcome))) return false;
    await this.#count(id, context);
    return true;
  }

  async remove(id: string): Promise<void> {
    this.#quota.delete(id);
    await this.#store.remove(this.#key(id));
  }

  stop(): Promise<void> {
    return this.#sweeper.stop();
  }

  #key(id: string): { space: string; id: string } {
    return { space: this.#space, id };
  }

  /** The lock keeps a sweep and a renewal in another process from undoing each other. */
  async #change(id: string, outcome: Outcome): Promise<boolean> {
    const [key, token] = [this.#key(id), randomToken()];
    const locked = await this.#store.lock(key, token);
    return (
      typeof locked === "object" && this.#store.unlock(key, token, outcome)
    );
  }

  async #count(id: string, context: StoredContext): Promise<void> {
    const evicted = this.#quota.add(
      id,
      callerKey(context.principal),
      endOf(context),
    );
    if (evicted) await this.#store.remove(this.#key(evicted));
  }
}
