import { Diagnostics } from "../documents/diagnostics.js";
import type { Diagnostic } from "../documents/diagnostics.js";
import type { FetcherOption } from "../documents/document-set.js";
import type { Contract } from "../mapping/contract.js";
import { mapContract } from "../mapping/map.js";
import type { MappingOptions } from "../mapping/map.js";
import type { WSDLModel } from "../wsdl/model.js";
import { RuntimeWSDLParser } from "../wsdl/parser.js";
import type { ParseOptions } from "../wsdl/parser.js";

export interface LoadedContract {
  readonly contract: Contract;
  readonly model: WSDLModel;
  readonly warnings: readonly Diagnostic[];
}

export async function loadContract(
  source: Parameters<typeof RuntimeWSDLParser.parse>[0],
  options: ParseOptions & FetcherOption & MappingOptions = {},
): Promise<LoadedContract> {
  const diagnostics = options.diagnostics ?? new Diagnostics();
  // Strictness waits for the mapping, so that one run reports every defect.
  const model = await RuntimeWSDLParser.parse(source, {
    ...options,
    diagnostics,
    strict: false,
  });
  const contract = mapContract(model, { ...options, diagnostics });
  if (options.strict) diagnostics.failOnWarnings();
  return { contract, model, warnings: diagnostics.warnings };
}
