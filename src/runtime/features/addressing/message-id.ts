import { randomToken } from "../../spi.js";

/** A random UUID. `crypto.randomUUID` is missing on pages without HTTPS. */
export function newMessageId(): string {
  return randomToken().replace(
    /^(.{8})(.{4}).(.{3})(.)(.{3})/,
    (_, a: string, b: string, c: string, variant: string, d: string) =>
      `urn:uuid:${a}-${b}-4${c}-${"89ab"[parseInt(variant, 16) & 3]}${d}-`,
  );
}
