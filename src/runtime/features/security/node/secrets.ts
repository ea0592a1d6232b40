import { createHash, timingSafeEqual } from "node:crypto";

export function sha256(...parts: readonly (string | Uint8Array)[]): Buffer {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest();
}

/** Its time tells nothing of where they differ, or of whether their lengths do. */
export function sameSecret(
  a: string | Uint8Array,
  b: string | Uint8Array,
): boolean {
  return timingSafeEqual(sha256(a), sha256(b));
}

/** What must not be accepted again before a time. */
export interface Once {
  readonly what: string;
  readonly hash: Buffer;
  readonly untilMs: number;
}
