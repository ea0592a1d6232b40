import { setImmediate } from "node:timers/promises";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs a synchronous step to its end. A signal that would kill the process does so afterwards. */
export async function withSignalsDeferred<T>(step: () => T): Promise<T> {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => void (received ??= signal);
  const fatal = SIGNALS.filter((it) => process.listenerCount(it) === 0);
  for (const signal of fatal) process.on(signal, hold);
  try {
    return step();
  } finally {
    // Signals arrive when the event loop polls, which it does between two turns.
    await setImmediate();
    await setImmediate();
    for (const signal of fatal) process.off(signal, hold);
    if (received) process.kill(process.pid, received);
  }
}
