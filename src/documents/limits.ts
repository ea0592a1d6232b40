import { WsimportError } from "./diagnostics.js";
import type { SourceLocation } from "./diagnostics.js";

/** Bounds on the documents of one contract. `Infinity` lifts one. */
export interface DocumentLimits {
  /** One WSDL, schema or catalog, after decompression. */
  readonly maxDocumentBytes: number;
  readonly maxDocuments: number;
  /** Nested elements, and definitions that build on one another. */
  readonly maxDepth: number;
  /** What the entities of one document expand to, all together. */
  readonly maxEntityCharacters: number;
  /** The members that one type repeats, by using a group or union more than once. */
  readonly maxRepeatedMembers: number;
}

export const documentLimits: DocumentLimits = {
  maxDocumentBytes: 64 * 2 ** 20,
  maxDocuments: 2000,
  maxDepth: 500,
  maxEntityCharacters: 1_000_000,
  maxRepeatedMembers: 10_000,
};

/** Ends the run even where it is met in an import. */
export class LimitError extends WsimportError {
  /** `what` completes "… exceeds the limit". */
  constructor(
    what: string,
    limits: DocumentLimits,
    option: keyof DocumentLimits,
    location?: SourceLocation,
  ) {
    const message = `${what} exceeds the limit of ${limits[option]}.`;
    const hint = `Raise limits.${option} to allow it.`;
    super([
      { code: "LIMIT_EXCEEDED", severity: "error", message, location, hint },
    ]);
  }
}
