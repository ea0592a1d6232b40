import { createHash, timingSafeEqual } from "node:crypto";

export function sha256(...parts: readonly (string | Uint8Array)[]): Buffer {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest();
}

/**
 * Compares secrets in a time that tells nothing of where they differ, or of
 * whether their lengths do.
 */
export function sameSecret(
  a: string | Uint8Array,
  b: string | Uint8Array,
): boolean {
  return timingSafeEqual(sha256(a), sha256(b));
}

/**
 * A signature or a token that must not be accepted again before a given time.
 */
export interface Once {
  readonly what: string;
  readonly hash: Buffer;
  readonly untilMs: number;
  /** What to add to the refusal of a repeat that may be honest. */
  readonly advice?: string | undefined;
}
