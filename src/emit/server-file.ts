import type {
  Contract,
  OperationContract,
  PortContract,
  TypeExpression,
} from "../mapping/contract.js";
import type { Publication } from "../mapping/metadata/metadata.js";
import { banner } from "./banner.js";
import { DESCRIPTORS, faultsOf, operationComment } from "./clients.js";
import { importAll, usesImport } from "./code/imports.js";
import { commentLine, commentLines, docs } from "./code/jsdoc.js";
import { memberName, stringLiteral } from "./code/literals.js";
import { print } from "./code/print.js";
import type { Structure } from "./code/structures.js";
import { RUNTIME, typeText } from "./code/type-text.js";
import { count } from "./count.js";
import { endpointFactoryName, serviceName } from "./factory-name.js";
import { FeatureImports } from "./features.js";
import type { Block } from "./format/formatter.js";
import type { Layout } from "./layout.js";
import { documentsName } from "./metadata-file.js";
import { protocolOf } from "./protocol.js";
import type { Templates } from "./templates.js";

/** `index.ts` is imported whole, so that none of its names can clash here. */
const TYPES = "types";
const METADATA = "metadata";

/** Each port, and the first port that takes the same implementation. */
export function leadingPorts(
  contract: Contract,
): Map<PortContract, PortContract> {
  return new Map(
    contract.ports.map((port) => [
      port,
      contract.ports.find(
        ({ binding }) => binding.interfaceName === port.binding.interfaceName,
      )!,
    ]),
  );
}

/** `server.ts`: the interface to implement and a factory, for each port. */
export async function serverFile(
  contract: Contract,
  publications: readonly Publication[],
  layout: Layout,
  templates: Templates,
): Promise<Block[]> {
  const features = new FeatureImports((entry) => layout.runtime(entry));
  const declared = new Set(contract.declarations.map(({ name }) => name));
  const text = (type: TypeExpression): string =>
    typeText(type, (name) => (declared.has(name) ? `${TYPES}.${name}` : name));

  const statements = [...leadingPorts(contract)]
    .flatMap(([port, leader]) => [
      port === leader
        ? serviceInterface(port, text)
        : `export type ${serviceName(port)} = ${serviceName(leader)};`,
      endpointFactory(
        port,
        contract.ports.indexOf(port),
        documentsName(publications.findIndex((it) => it.ports.includes(port))),
        port.features.map((feature) => features.call(feature)),
      ),
    ])
    .map(print);
  const modules = {
    [DESCRIPTORS]: layout.sibling("descriptors"),
    [TYPES]: layout.sibling("index"),
    [METADATA]: layout.sibling("metadata"),
    [RUNTIME]: layout.versionedRuntime,
  };
  const imports = Object.entries(modules)
    .filter(([name]) => statements.some((code) => usesImport(code, name)))
    .map(([name, specifier]) => importAll(name, specifier));
  if (statements.length === 0) statements.push("export {};");
  const header = await templates.render("server-header", {
    banner: banner(layout.references),
    ports: [...leadingPorts(contract).keys()].map((port) => ({
      service: serviceName(port),
      factory: endpointFactoryName(port),
      protocol: protocolOf(port.binding).label,
      soapVersion: protocolOf(port.binding).soapVersion ?? "",
      operations: count(port.binding.operations.length, "operation"),
    })),
    imports: [...features.statements, ...imports],
  });
  return [header, ...statements].map((code) => ({ code }));
}

type TypeText = (type: TypeExpression) => string;

/** Properties, not methods: the compiler lets a method narrow its parameters. */
function serviceInterface(port: PortContract, text: TypeText): Structure {
  return {
    kind: "Interface",
    isExported: true,
    name: serviceName(port),
    docs: docs(commentLines(port.binding.documentation)),
    properties: port.binding.operations.map((operation) => ({
      isReadonly: true,
      name: memberName(operation.name),
      type: methodType(operation, text),
      docs: docs(operationComment(operation)),
    })),
  };
}

function methodType(operation: OperationContract, text: TypeText): string {
  const { input, output, inputHeaders, outputHeaders } = operation;
  const headers = [inputHeaders, outputHeaders].map((properties) =>
    text({ kind: "object", properties }),
  );
  const context =
    inputHeaders.length + outputHeaders.length > 0
      ? `${RUNTIME}.Context<${headers.join(", ")}>`
      : `${RUNTIME}.Context`;
  return `(input: ${text(input)}, context: ${context}) => ${RUNTIME}.Awaitable<${text(output)}>`;
}

function endpointFactory(
  port: PortContract,
  number: number,
  documents: string,
  features: readonly string[],
): Structure {
  const { binding, name } = port;
  const { phrase, infix, soapVersion } = protocolOf(binding);
  const faults = faultsOf(binding).map(
    (fault) => `${fault}: ${TYPES}.${fault}`,
  );
  const definition = [
    `schema: ${DESCRIPTORS}.schema`,
    `binding: ${DESCRIPTORS}.${binding.constantName}`,
    ...(soapVersion ? [`faults: { ${faults.join(", ")} }`] : []),
    `features: [${features.join(", ")}]`,
    `metadata: { name: ${stringLiteral(name)}, port: ${number}, documents: ${METADATA}.${documents} }`,
  ];
  return {
    kind: "Function",
    isExported: true,
    name: endpointFactoryName(port),
    docs: [commentLine(`${phrase} endpoint for ${name}.`)],
    parameters: [
      {
        name: "implementation",
        type: `${RUNTIME}.Implementation<${serviceName(port)}>`,
      },
      {
        name: "options",
        type: `${RUNTIME}.${infix}EndpointOptions`,
        hasQuestionToken: true,
      },
    ],
    returnType: `${RUNTIME}.WSEndpoint`,
    statements: [
      `return ${RUNTIME}.create${infix}Endpoint({ ${definition.join(", ")} }, implementation, options);`,
    ],
  };
}
