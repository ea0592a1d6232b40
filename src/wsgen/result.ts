import type { Diagnostic } from "../documents/diagnostics.js";
import type { GeneratedEndpoint, GeneratedFile } from "../result.js";

export interface GeneratedService {
  /** Its name in the WSDL. */
  readonly name: string;
  /** The tagged class or interface. */
  readonly declaration: string;
  /** Absolute, as is `server`. */
  readonly wsdl: string;
  /** The module that exports its endpoints' factories. */
  readonly server: string;
  readonly endpoints: readonly Omit<GeneratedEndpoint, "service">[];
  readonly operations: readonly string[];
}

export interface WsgenResult {
  /** Absolute. */
  readonly outDir: string;
  readonly files: readonly GeneratedFile[];
  readonly services: readonly GeneratedService[];
  readonly warnings: readonly Diagnostic[];
  /** What is left for you to do, such as a package to install. */
  readonly notes: readonly string[];
}
