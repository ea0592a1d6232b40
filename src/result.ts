// What `generate` tells its caller.
import type { Diagnostic } from "./documents/diagnostics.js";
import {
  endpointFactoryName,
  factoryName,
  serviceName,
} from "./emit/factory-name.js";
import type { Contract } from "./mapping/contract.js";

/** A file of the output, and what the run did to it. */
export interface GeneratedFile {
  /** The file's absolute path. */
  readonly path: string;
  readonly status: "created" | "updated" | "unchanged" | "removed";
}

/** The client that was generated for one port. */
export interface GeneratedClient {
  /** The port's name in the WSDL, or the binding's where it has no port. */
  readonly port: string;
  /** The function that `index.ts` exports for it. */
  readonly factory: string;
  /** The names of the client's methods. */
  readonly operations: readonly string[];
}

/** The server side that was generated for one port. */
export interface GeneratedEndpoint {
  /** The port's name in the WSDL, or the binding's where it has no port. */
  readonly port: string;
  /** The function that `server.ts` exports for it. */
  readonly factory: string;
  /** The interface to implement. */
  readonly service: string;
}

/** What `generate` wrote, and what it found wrong on the way. */
export interface GenerateResult {
  /** The output folder's absolute path. */
  readonly outDir: string;
  readonly files: readonly GeneratedFile[];
  readonly clients: readonly GeneratedClient[];
  /** Empty without `server` or `impl`. */
  readonly endpoints: readonly GeneratedEndpoint[];
  /** How the output's relative imports end: as the option says, or else as the project's settings need. */
  readonly importExtension: "js" | "ts" | "none";
  /** Why they end so, for people to read, such as "tsconfig.json compiles to CommonJS". */
  readonly importExtensionReason: string;
  /** The defects of the contract, and the settings of the project that cannot work. */
  readonly warnings: readonly Diagnostic[];
  /** What is left for you to do, such as a package to install. */
  readonly notes: readonly string[];
}

export function clientsOf({ ports }: Contract): GeneratedClient[] {
  return ports.map((port) => ({
    port: port.name,
    factory: factoryName(port),
    operations: port.binding.operations.map(({ name }) => name),
  }));
}

export function endpointsOf({ ports }: Contract): GeneratedEndpoint[] {
  return ports.map((port) => ({
    port: port.name,
    factory: endpointFactoryName(port),
    service: serviceName(port),
  }));
}
