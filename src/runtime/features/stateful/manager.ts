import { invalidOption, randomToken } from "../../spi.js";
import type { InstanceResolver } from "../../spi.js";
import {
  destinationUnreachable,
  endpointUnavailable,
  versionIn,
} from "../addressing/index.js";
import type {
  EndpointReference,
  EndpointReferenceInput,
} from "../addressing/index.js";
import { Locks } from "./locks.js";
import { memoryStore } from "./memory-store.js";
import { idOfReference, idOfRequest, referenceTo } from "./object-id.js";
import { checkStatefulOptions, prototypesOf } from "./options.js";
import type { Class, StatefulOptions } from "./options.js";
import { readState } from "./read-state.js";
import type { Locked, Outcome } from "./store.js";
import { Sweeper } from "./sweeper.js";
import { writeState } from "./write-state.js";

/** An endpoint's implementation that gives each call the instance which it names. */
export interface StatefulManager<T> extends InstanceResolver<T> {
  /**
   * Stores the instance's present state, and gives a reference to it. `at`
   * supplies the address, and may be a call's context.
   */
  export(
    instance: T,
    at?: { readonly address: string | URL },
  ): Promise<EndpointReference>;
  /**
   * Removes the instance, and tells whether it was stored. Within the
   * instance's own call, it is removed only if that call succeeds.
   */
  unexport(instance: T | EndpointReferenceInput): Promise<boolean>;
  /** A copy of the instance as it was last stored. Changes to it are not kept. */
  resolve(reference: EndpointReferenceInput): Promise<T | undefined>;
  /**
   * Restarts the instance's time-out, and tells whether the instance was
   * stored.
   */
  touch(instance: T | EndpointReferenceInput): Promise<boolean>;
  /** Stops looking for time-outs. Its endpoint's `dispose` calls this. */
  dispose(): Promise<void>;
}

/** What a method or a callback has asked for the instance that it holds. */
interface Use {
  removed: boolean;
  touched: boolean;
}

function printError(error: unknown): void {
  console.error("wsimport: The time-out of an instance failed:", error);
}

/**
 * Supplies `otherwise` for each method that the fallback lacks. It is a proxy,
 * since only the endpoint knows which methods exist.
 */
function completed<T>(fallback: Partial<T>, otherwise: () => never): T {
  return new Proxy({} as T & object, {
    get(_, name) {
      const method: unknown = fallback[name as keyof T];
      return typeof method === "function" ? method.bind(fallback) : otherwise;
    },
  });
}

/**
 * Makes an endpoint's implementation that keeps many instances of a class, each
 * reached through its own endpoint reference.
 *
 * @example
 * const carts = stateful(Cart, { address: "https://example.com/cart" });
 * const endpoint = createCartPortEndpoint(carts);
 * const reference = await carts.export(new Cart());
 */
export function stateful<T extends object>(
  type: Class<T>,
  options: StatefulOptions<NoInfer<T>> = {},
): StatefulManager<T> {
  checkStatefulOptions(type, options);
  const { store = memoryStore(), name: space = type.name } = options;
  const { timeoutMs = Infinity, waitMs = 30_000, fallback } = options;
  const { onTimeout, onError = printError } = options;
  const prototypes = prototypesOf(type, options.classes);
  const locks = new Locks(store, space);
  const ids = new WeakMap<object, string>();
  const inUse = new WeakMap<object, Use>();
  const touched: Outcome = { timeoutMs };

  const save = (instance: T): string =>
    writeState(instance, prototypes, type.name);
  function load(id: string, state: string): T {
    const instance = readState(state, prototypes) as T;
    ids.set(instance, id);
    return instance;
  }
  const idOf = (it: T | EndpointReferenceInput): string | undefined =>
    it instanceof type
      ? ids.get(it)
      : idOfReference(it as EndpointReferenceInput);

  /**
   * Runs work on a copy of the instance, so that a failure leaves nothing
   * behind.
   */
  async function work<R>(
    id: string,
    { state }: Locked,
    action: (instance: T, use: Use) => Promise<R>,
  ): Promise<[Outcome, R]> {
    const instance = load(id, state);
    const use = { removed: false, touched: false };
    inUse.set(instance, use);
    const result = await action(instance, use).finally(() =>
      inUse.delete(instance),
    );
    if (use.removed) return ["removed", result];
    const changed = save(instance);
    return [
      changed === state ? touched : { state: changed, timeoutMs },
      result,
    ];
  }

  function report(error: unknown): void {
    (async () => onError(error))().catch(printError);
  }

  async function timeOut(id: string, locked: Locked): Promise<Outcome> {
    if (!locked.due) return "unchanged";
    if (!onTimeout) return "expired";
    try {
      const [outcome, ended] = await work(id, locked, async (instance, use) => {
        const kept = (await onTimeout(instance)) === true || use.touched;
        return !use.removed && (use.removed = !kept);
      });
      return ended ? "expired" : outcome;
    } catch (error) {
      // What the callback should have saved is not lost: it runs again later.
      report(error);
      return touched;
    }
  }

  async function expire(id: string): Promise<boolean> {
    const attempt = await locks.run(
      id,
      0,
      async (locked) => [await timeOut(id, locked), undefined],
      "unchanged",
    );
    return attempt !== "busy";
  }

  const sweeper =
    timeoutMs < Infinity
      ? new Sweeper(store, space, timeoutMs, expire, report)
      : undefined;
  sweeper?.start();

  return {
    $commits: true,

    async $resolve(use, _context, request) {
      // Another endpoint that shared this manager may have stopped it.
      sweeper?.start();
      const message = request.message!;
      const { soapVersion } = message;
      const dialect = { version: versionIn(message) ?? "w3c", soapVersion };
      const id = idOfRequest(message, dialect);
      const attempt = id
        ? await locks.run(
            id,
            waitMs,
            (locked) => work(id, locked, use),
            touched,
          )
        : "missing";
      if (typeof attempt === "object") return attempt.result;
      if (attempt === "busy")
        throw endpointUnavailable(dialect, "The instance is busy. Try again.");
      const refuse = (): never => {
        throw destinationUnreachable(
          dialect,
          "The request's objectId header names no instance. It may have ended.",
        );
      };
      return fallback ? use(completed(fallback, refuse)) : refuse();
    },

    async export(instance, at) {
      const address = at?.address ?? options.address;
      if (!(instance instanceof type))
        throw invalidOption(`export takes an instance of ${type.name}.`);
      if (address === undefined) {
        throw invalidOption(
          "A reference needs an address. Give export the call's context, or the manager an address.",
        );
      }
      sweeper?.start();
      let id = ids.get(instance);
      if (!id || !(await store.touch({ space, id }, timeoutMs))) {
        id = randomToken();
        await store.create({ space, id }, save(instance), timeoutMs);
        ids.set(instance, id);
      }
      return referenceTo(String(address), id);
    },

    async unexport(instance) {
      const use = inUse.get(instance as object);
      if (use) return (use.removed = true);
      const id = idOf(instance);
      return !!id && store.remove({ space, id });
    },

    async resolve(reference) {
      const id = idOfReference(reference);
      const state = id && (await store.read({ space, id }));
      return id && state ? load(id, state) : undefined;
    },

    async touch(instance) {
      const use = inUse.get(instance as object);
      if (use) return (use.touched = true);
      const id = idOf(instance);
      return !!id && store.touch({ space, id }, timeoutMs);
    },

    dispose: async () => sweeper?.stop(),
  };
}
