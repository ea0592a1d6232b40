import { invalidOption, WebServiceError } from "./errors.js";

/** Bounds on what is read from a peer. `Infinity` lifts one. */
export interface Limits {
  /** The most bytes in the XML part of a message, after decompression. */
  readonly maxXmlBytes: number;
  /** The deepest nesting of elements. */
  readonly maxDepth: number;
  /** The most attributes and namespace declarations on one element. */
  readonly maxAttributes: number;
  /** The most characters in one name or namespace. */
  readonly maxNameLength: number;
  /** The most digits in one number. */
  readonly maxDigits: number;
  /** The most elements, attributes and list items in a message. */
  readonly maxNodes: number;
  /**
   * The most nodes that are kept as `XmlElement` trees, which take far more
   * memory than typed values.
   */
  readonly maxTreeNodes: number;
  /** The most characters that each byte of Fast Infoset, of binary XML, or of a value with shared objects, may expand to. */
  readonly maxExpansion: number;
  /** The most attachments in a message. */
  readonly maxAttachments: number;
  /** The most bytes in the MIME headers of one part. */
  readonly maxPartHeaderBytes: number;
  /** The most bytes in all the attachments of a message together. */
  readonly maxAttachmentBytes: number;
  /**
   * The most attachment bytes that are held in memory: as a `Uint8Array`, as
   * XML, or for lack of a disk.
   */
  readonly maxBufferedBytes: number;
}

/** The default limits of a client. */
export const clientLimits: Limits = {
  maxXmlBytes: 256 * 2 ** 20,
  maxDepth: 500,
  maxAttributes: 1000,
  maxNameLength: 16_000,
  maxDigits: 10_000,
  maxNodes: Infinity,
  maxTreeNodes: Infinity,
  maxExpansion: 100,
  maxAttachments: 1000,
  maxPartHeaderBytes: 65_536,
  maxAttachmentBytes: Infinity,
  maxBufferedBytes: 2 ** 30,
};

/**
 * Makes a `LIMIT_EXCEEDED` error. `what` is the subject of its message, such as
 * "The nesting depth".
 */
export function limitExceeded(
  what: string,
  limits: Limits,
  option: keyof Limits,
): WebServiceError {
  const message = `${what} exceeds the limit of ${limits[option]}. Raise limits.${option} to allow it.`;
  return Object.assign(new WebServiceError("LIMIT_EXCEEDED", message), {
    limit: option,
  });
}

/** Whether an error is the one that `limitExceeded` makes for this limit. */
export function exceeds(error: unknown, option: keyof Limits): boolean {
  return (error as { limit?: unknown } | undefined)?.limit === option;
}

/** The limits to override. The others keep their defaults. */
export type LimitOptions = {
  readonly [K in keyof Limits]?: number | undefined;
};

export function resolveLimits(defaults: Limits, given?: LimitOptions): Limits {
  const limits: Record<keyof Limits, number> = { ...defaults };
  for (const [key, value] of Object.entries(given ?? {})) {
    if (!Object.hasOwn(defaults, key)) {
      throw invalidOption(
        `Unknown option limits.${key}. The limits are ${Object.keys(defaults).join(", ")}.`,
      );
    }
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value > 0))
      throw invalidOption(`limits.${key} must be a positive number.`);
    limits[key as keyof Limits] = value;
  }
  return limits;
}
