import { AsyncLocalStorage } from "node:async_hooks";
import { WebServiceError } from "../../core/errors.js";
import type { Context } from "../context.js";

/**
 * The storage of the current context. It is global, since a class may import
 * another copy of the runtime than its endpoint does.
 */
export function contextStorage(): AsyncLocalStorage<Context> {
  const shared = globalThis as Record<
    symbol,
    AsyncLocalStorage<Context> | undefined
  >;
  return (shared[Symbol.for("wsimport.currentContext")] ??=
    new AsyncLocalStorage());
}

/** The context of the call that a class bound by wsgen is serving. */
export function currentContext(): Context {
  const context = contextStorage().getStore();
  if (context) return context;
  throw new WebServiceError(
    "CALL_FAILED",
    "currentContext() works only while an endpoint made by wsgen serves a call.",
  );
}
