// TypeScript → WSDL → the contract, in memory.
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Inputs } from "../build/inputs.js";
import type { Diagnostic } from "../documents/diagnostics.js";
import type { Contract } from "../mapping/contract.js";
import { mapDocuments } from "../mapping/metadata/metadata.js";
import type { ServiceDocument } from "../runtime/server/metadata/documents.js";
import { loadContract } from "../contract/load.js";
import type { WSDLParserExtension } from "../wsdl/extension.js";
import { classTable } from "./class-table.js";
import type { ClassTable } from "./class-table.js";
import type { Service } from "./model.js";
import type { ContractOptions } from "./options.js";
import { Problems } from "./source/problems.js";
import { loadProgram } from "./source/program.js";
import { readServices } from "./source/services.js";
import type { FoundService } from "./source/services.js";
import { writeDocuments } from "./wsdl/write.js";

export interface DescribedService {
  readonly service: FoundService;
  /** The WSDL, then its schemas, by file name. */
  readonly files: ReadonlyMap<string, string>;
  readonly contract: Contract;
  /** What its endpoints publish. */
  readonly documents: readonly ServiceDocument[];
  readonly table: ClassTable;
}

export interface Description {
  readonly services: readonly DescribedService[];
  readonly tsconfig: string | undefined;
  readonly warnings: readonly Diagnostic[];
}

/** `inputs` receives the files that were read, also if it fails, with all that `others` import. */
export async function describeFile(
  options: ContractOptions & {
    readonly extensions?: readonly WSDLParserExtension[];
  },
  inputs: Inputs = new Inputs(),
  others: readonly string[] = [],
): Promise<Description> {
  const cwd = resolve(options.cwd ?? ".");
  const problems = new Problems(cwd);
  const program = loadProgram(
    [resolve(cwd, options.file), ...others],
    options.tsconfig && resolve(cwd, options.tsconfig),
    problems,
    inputs,
  );
  const services: DescribedService[] = [];
  const defects: Diagnostic[] = [];
  for (const service of readServices(program, options, problems)) {
    const files = writeDocuments(service, options.inlineSchemas ?? false);
    const { contract, model, warnings } = await loadContract(
      pathToFileURL(join(cwd, [...files.keys()][0]!)),
      {
        cwd,
        dateTime: "date",
        extensions: options.extensions,
        fetcher: {
          fetch: async (url) => ({
            url,
            body: Buffer.from(files.get(basename(url.pathname))!),
          }),
        },
      },
    );
    defects.push(...warnings);
    services.push({
      service,
      files,
      contract: withThreshold(contract, service),
      documents: mapDocuments(model, contract),
      table: classTable(service, contract),
    });
  }
  return {
    services,
    tsconfig: program.tsconfig,
    warnings: [...problems.warnings, ...defects],
  };
}

/** The policy has switched MTOM on, but has no words for a threshold. */
function withThreshold(contract: Contract, { mtom }: Service): Contract {
  const threshold = mtom?.threshold;
  if (!threshold) return contract;
  const ports = contract.ports.map((port) => ({
    ...port,
    features: port.features.map((it) =>
      it.name === "mtom"
        ? { ...it, options: { ...(it.options as object), threshold } }
        : it,
    ),
  }));
  return { ...contract, ports };
}
