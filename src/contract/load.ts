import { Diagnostics } from "../documents/diagnostics.js";
import type { Diagnostic } from "../documents/diagnostics.js";
import type {
  DocumentSource,
  FetcherOption,
} from "../documents/document-set.js";
import type { Contract } from "../mapping/contract.js";
import { mapContract } from "../mapping/map.js";
import type { MappingOptions } from "../mapping/map.js";
import type { WSDLModel } from "../wsdl/model.js";
import { RuntimeWSDLParser } from "../wsdl/parser.js";
import type { ParseOptions } from "../wsdl/parser.js";

export type LoadOptions = ParseOptions & FetcherOption & MappingOptions;

export interface LoadedContract {
  readonly contract: Contract;
  readonly model: WSDLModel;
  readonly warnings: readonly Diagnostic[];
}

/** Reads one WSDL or several with all that they import, and maps them to a `Contract`. */
export async function loadContract(
  source: DocumentSource | readonly DocumentSource[],
  options: LoadOptions = {},
): Promise<LoadedContract> {
  const diagnostics = options.diagnostics ?? new Diagnostics();
  // `strict` is applied only after the mapping, so that one run reports every defect.
  const model = await RuntimeWSDLParser.parse(source, {
    ...options,
    diagnostics,
    strict: false,
  });
  const contract = mapContract(model, { ...options, diagnostics });
  if (options.strict) diagnostics.failOnWarnings();
  return { contract, model, warnings: diagnostics.warnings };
}
