/**
 * Gives 128 random bits as hex. `randomUUID` is avoided, since browsers have it
 * only on secure pages.
 */
export function randomToken(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) =>
    word.toString(16).padStart(8, "0"),
  ).join("");
}
