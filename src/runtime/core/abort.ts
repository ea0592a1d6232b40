import { WebServiceError } from "./errors.js";

/** The `ABORTED` error for a call whose signal has fired. */
export function abortedError(signal: AbortSignal): WebServiceError {
  return new WebServiceError("ABORTED", "The call was aborted.", {
    cause: signal.reason,
  });
}

/** The one listener that stands for all of a signal's calls. */
class Subscribers extends Set<() => void> {
  readonly notify = (): void => {
    for (const subscriber of this) subscriber();
  };
}

const subscribersOf = new WeakMap<AbortSignal, Subscribers>();
const doNothing = (): void => {};

/**
 * Runs `subscriber` when the signal aborts, and gives a function that undoes this.
 * Any number of calls may share a signal, and Node warns of more than ten listeners.
 */
export function onAbort(
  signal: AbortSignal | undefined,
  subscriber: () => void,
): () => void {
  if (!signal) return doNothing;
  const all = subscribersOf.get(signal) ?? new Subscribers();
  if (all.size === 0) {
    subscribersOf.set(signal, all);
    signal.addEventListener("abort", all.notify);
  }
  all.add(subscriber);
  return () => {
    if (all.delete(subscriber) && all.size === 0)
      signal.removeEventListener("abort", all.notify);
  };
}

/** Waits for `ms`, and rejects with `ABORTED` as soon as the signal fires. */
export function pause(
  ms: number,
  signal: AbortSignal | undefined,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const end = (): void => {
      clearTimeout(timer);
      unsubscribe();
      if (signal?.aborted) reject(abortedError(signal));
      else resolve();
    };
    const timer = setTimeout(end, ms);
    const unsubscribe = onAbort(signal, end);
    if (signal?.aborted) end();
  });
}
