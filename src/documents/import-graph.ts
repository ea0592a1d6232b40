// What the walk over imports and the filling of its gaps have in common.
import type { Catalog } from "./catalog.js";
import type { WsimportError } from "./diagnostics.js";
import type { Diagnostics } from "./diagnostics.js";
import type { DocumentFormat, Reference } from "./document-set.js";
import type { FetchError } from "./fetcher.js";
import type { DocumentLimits } from "./limits.js";
import type { DocumentReader, XmlDocument } from "./reader.js";

export interface ImportContext {
  readonly reader: DocumentReader;
  readonly catalog: Catalog;
  readonly format: DocumentFormat;
  readonly limits: DocumentLimits;
  readonly cwd: string;
  readonly diagnostics: Diagnostics;
}

export type Outcome = XmlDocument | FetchError | WsimportError;

export interface Edge {
  readonly reference: Reference;
  readonly url?: URL;
  /** Absent where there is nothing to load. Never rejects. */
  readonly outcome?: Promise<Outcome>;
  /** A catalog chose `url`, so no other document may take its place. */
  readonly isMapped?: boolean;
}
