// A few references can stand for a value of any size. Whatever spells them out
// is bounded by weight, which is roughly the length of the value as XML.
import { isBytes } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import { isStruct } from "../properties.js";

/** The weight of an element apart from its text. */
export const NODE_WEIGHT = 32;

/** Copies up to this weight are allowed however small the original is. */
const FREE_WEIGHT = 2 ** 24;

/** Counts each object once. Below the top, `known` may give an object's weight in place of a walk. */
export function weigh(
  top: unknown,
  known?: (object: object) => number | undefined,
): number {
  if (typeof top === "string") return NODE_WEIGHT + top.length;
  const seen = new Set<unknown>();
  let weight = 0;
  for (const pending = [top]; pending.length > 0;) {
    const value = pending.pop();
    weight += NODE_WEIGHT;
    if (typeof value === "string" || isBytes(value)) weight += value.length;
    else if (Array.isArray(value) || isStruct(value)) {
      const given = seen.size > 0 ? known?.(value) : undefined;
      if (given !== undefined) weight += given;
      else if (seen.size < seen.add(value).size)
        for (const child of Object.values(value)) pending.push(child);
    }
  }
  return weight;
}

/** Throws if copies weigh over `maxExpansion` times the original, which is weighed only then. */
export function checkExpansion(
  copies: number,
  original: () => number,
  context: { readonly limits: Limits; formatPath(): string },
): void {
  const { limits } = context;
  if (copies <= FREE_WEIGHT) return;
  if (copies <= FREE_WEIGHT + limits.maxExpansion * original()) return;
  throw limitExceeded(
    `The growth from repeating shared values, at ${context.formatPath().slice(0, 100)},`,
    limits,
    "maxExpansion",
  );
}

// One copy of the runtime may send what another received, so they share the set.
const RECEIVED = /* @__PURE__ */ Symbol.for("wsimport.sharedObjects");
const host = globalThis as { [RECEIVED]?: WeakSet<object> };

/** The objects that a peer has referred to, if any peer has. */
export function receivedShared(): WeakSet<object> | undefined {
  return host[RECEIVED];
}

export function markReceivedShared(value: unknown): void {
  if (typeof value === "object" && value !== null)
    (host[RECEIVED] ??= new WeakSet()).add(value);
}
