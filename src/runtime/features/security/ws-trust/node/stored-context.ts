// Format 1 of a security context in a store: JSON, with bytes in base64.
import { X509Certificate } from "node:crypto";
import { WebServiceError } from "../../../../spi.js";
import type { SecurityPrincipal } from "../../node/signatory.js";

const FORMAT = 1;

/** One key of a context. The first has no instance. */
export interface ContextKey {
  readonly instance: string | undefined;
  readonly secret: Uint8Array;
  /** The end of its life, in milliseconds since 1970. */
  readonly expiresAt: number;
}

/** A security context, as an endpoint holds it. */
export interface StoredContext {
  /** The caller who opened it. */
  readonly principal: SecurityPrincipal;
  /** The newest key, and after a renewal the one before it, for calls that are on their way. */
  readonly keys: readonly ContextKey[];
}

interface Format1 {
  readonly format: number;
  readonly name: string;
  readonly username?: string | undefined;
  readonly certificate?: string | undefined;
  readonly keys: readonly {
    readonly instance?: string | undefined;
    readonly secret: string;
    readonly expiresAt: number;
  }[];
}

export function writeContext({ principal, keys }: StoredContext): string {
  const stored: Format1 = {
    format: FORMAT,
    name: principal.name,
    username: principal.username,
    certificate: principal.certificate?.raw.toString("base64"),
    keys: keys.map((it) => ({
      ...it,
      secret: Buffer.from(it.secret).toString("base64"),
    })),
  };
  return JSON.stringify(stored);
}

/** Reads a context. Its errors quote nothing, since the text holds keys. */
export function readContext(text: string): StoredContext {
  let format: unknown;
  try {
    const stored = JSON.parse(text) as Format1;
    const { name, username, certificate, keys } = stored;
    format = stored.format;
    if (format === FORMAT && typeof name === "string")
      return {
        principal: {
          name,
          ...(username !== undefined && { username }),
          certificate: certificate
            ? new X509Certificate(Buffer.from(certificate, "base64"))
            : undefined,
        },
        keys: keys.map(({ instance, secret, expiresAt }) => ({
          instance,
          secret: Buffer.from(secret, "base64"),
          expiresAt,
        })),
      };
  } catch {
    // The error below takes its place.
  }
  throw new WebServiceError(
    "INVALID_VALUE",
    typeof format === "number" && format > FORMAT
      ? `A stored security context has format ${format}, and this runtime reads format ${FORMAT}. Upgrade this process.`
      : "A stored security context is damaged. Check that nothing else writes under secureConversation.name.",
  );
}
