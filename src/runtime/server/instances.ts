import { invalidOption, WebServiceError } from "../core/errors.js";
import type { Packet } from "../pipeline/packet.js";
import type { Awaitable, Context } from "./context.js";

/** Finds the instance for a call. No operation's name can begin with `$`. */
export interface InstanceResolver<T> {
  /** Runs `use`, and may load, lock, save or release the instance around it. */
  $resolve(
    use: (instance: T) => Promise<unknown>,
    context: Context,
    request: Packet,
  ): Promise<unknown>;
  /**
   * It stores what a call has done. So no 202 is sent before `$resolve` ends,
   * and `use` fails if the result does not fit the contract.
   */
  readonly $commits?: boolean;
  /** Runs when the endpoint is disposed. */
  dispose?(): void | Promise<void>;
}

/**
 * What serves an endpoint's calls: an object, or a resolver that finds one for
 * each call.
 */
export type Implementation<T> = T | InstanceResolver<T>;

/**
 * Frees an instance that is not needed any more.
 *
 * @inline
 */
type Release<T> = (instance: T) => unknown;

function checkFactory(name: string, create: unknown): void {
  if (typeof create !== "function")
    throw invalidOption(`${name} takes a function that makes the instance.`);
}

/** One instance, made at the first call. If making it fails, the next call tries again. */
export function singleton<T>(
  create: () => Awaitable<T>,
  release?: Release<T>,
): InstanceResolver<T> {
  checkFactory("singleton", create);
  let instance: Promise<T> | undefined;
  return {
    async $resolve(use) {
      instance ??= (async () => create())().catch((error: unknown) => {
        instance = undefined;
        throw error;
      });
      return use(await instance);
    },
    async dispose() {
      const made = instance;
      instance = undefined;
      if (made) await release?.(await made);
    },
  };
}

/**
 * A new instance for each call, released when its method has settled.
 *
 * @example
 * createShopPortEndpoint(perRequest((context) => new Shop(context.principal)));
 */
export function perRequest<T>(
  create: (context: Context) => Awaitable<T>,
  release?: Release<T>,
): InstanceResolver<T> {
  checkFactory("perRequest", create);
  return {
    async $resolve(use, context) {
      const instance = await create(context);
      try {
        return await use(instance);
      } finally {
        await release?.(instance);
      }
    },
  };
}

export function toResolver(implementation: unknown): InstanceResolver<unknown> {
  if (typeof implementation !== "object" || implementation === null) {
    throw invalidOption(
      "The implementation must be an object with a method for each operation. For a class, pass new Class() or perRequest(() => new Class()).",
    );
  }
  return "$resolve" in implementation
    ? (implementation as InstanceResolver<unknown>)
    : { $resolve: (use) => use(implementation) };
}

/** Whether `name` is only what every object or class has, in whatever realm. */
function isBuiltIn(instance: object, name: string): boolean {
  if (!(name in Object.prototype)) return false;
  let holder: object | null = instance;
  while (holder && !Object.hasOwn(holder, name))
    holder = Object.getPrototypeOf(holder) as object | null;
  const owner = holder?.constructor as { prototype?: object } | undefined;
  return (
    owner?.prototype === holder &&
    (name === "constructor" || Object.getPrototypeOf(holder) === null)
  );
}

export function methodOf(
  instance: unknown,
  name: string,
): (input: unknown, context: Context) => unknown {
  const method = (instance as Record<string, unknown> | undefined)?.[name];
  if (typeof method === "function" && !isBuiltIn(instance as object, name))
    return method as () => unknown;
  throw new WebServiceError(
    "CALL_FAILED",
    `The implementation has no method ${JSON.stringify(name)}.`,
  );
}
