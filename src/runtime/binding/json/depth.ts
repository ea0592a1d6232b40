// The bound on how deep a value or its JSON may be.
import type { Finding, Keys } from "./issues.js";

/** The longest path: twice the default of `maxDepth`, because an element that repeats takes two keys. */
export const MAX_KEYS = 1000;

/** Ends a walk, because a value that is too deep may well be endless. */
export class TooDeep extends Error {}

/** The finding for a walk that went too deep at `path`. Any other error is thrown again. */
export function depthFinding(error: unknown, path: Keys): Finding {
  // A caller that is deep in its own stack may run out of it before the bound is reached.
  const overflowed =
    path.length > MAX_KEYS / 10 &&
    /^(?:Range|Internal)Error$/.test((error as Error | undefined)?.name ?? "");
  if (!overflowed && !(error instanceof TooDeep)) throw error;
  return { path: path.slice(0, 5), message: "is nested too deeply" };
}
