import type { Diagnostic } from "../documents/diagnostics.js";
import type { GeneratedEndpoint, GeneratedFile } from "../result.js";

/** The WSDL and the server code that wsgen generated for one `@webService`. */
export interface GeneratedService {
  /** Its name in the WSDL. */
  readonly name: string;
  /** The tagged class or interface. */
  readonly declaration: string;
  /** The absolute path of its WSDL. */
  readonly wsdl: string;
  /** The absolute path of the module that exports its endpoints' factories. */
  readonly server: string;
  readonly endpoints: readonly Omit<GeneratedEndpoint, "service">[];
  readonly operations: readonly string[];
}

/** What `wsgen` wrote, and what it found wrong on the way. */
export interface WsgenResult {
  /** The output folder's absolute path. */
  readonly outDir: string;
  readonly files: readonly GeneratedFile[];
  readonly services: readonly GeneratedService[];
  /** How the output's relative imports end: as the option says, or else as the project's settings need. */
  readonly importExtension: "js" | "ts" | "none";
  /** Why they end so, for people to read, such as "tsconfig.json compiles to CommonJS". */
  readonly importExtensionReason: string;
  readonly warnings: readonly Diagnostic[];
  /** What is left for you to do, such as a package to install. */
  readonly notes: readonly string[];
}
