import type {
  BindingContract,
  OperationContract,
  PortContract,
  Property,
} from "../mapping/contract.js";
import { commentLine, commentLines, docs } from "./code/jsdoc.js";
import { memberName, stringLiteral } from "./code/literals.js";
import type { Structure } from "./code/structures.js";
import { RUNTIME, typeText } from "./code/type-text.js";
import { propertySignature, typeAlias } from "./declarations.js";
import { factoryName } from "./factory-name.js";
import { protocolOf } from "./protocol.js";

/** The name under which generated code imports its descriptors. */
export const DESCRIPTORS = "descriptors";

/** The interfaces of operations and of headers, each once. */
export function bindingStatements(
  bindings: readonly BindingContract[],
): Structure[] {
  const statements = new Map<string, Structure>();
  for (const binding of bindings) {
    if (!statements.has(binding.interfaceName)) {
      statements.set(binding.interfaceName, operationsInterface(binding));
    }
    if (
      protocolOf(binding).soapVersion &&
      !statements.has(binding.headersName)
    ) {
      statements.set(binding.headersName, headersInterface(binding));
    }
  }
  return [...statements.values()];
}

function operationsInterface(binding: BindingContract): Structure {
  return {
    kind: "Interface",
    isExported: true,
    name: binding.interfaceName,
    docs: docs(commentLines(binding.documentation)),
    properties: binding.operations.map((operation) => ({
      isReadonly: true,
      name: memberName(operation.name),
      type: operationType(operation),
      docs: docs(operationComment(operation)),
    })),
  };
}

export function operationComment(operation: OperationContract): string[] {
  return [
    ...commentLines(operation.documentation),
    ...operation.faults.map((fault) => `@throws {${fault}}`),
  ];
}

/** The names of the fault classes that its operations declare. */
export function faultsOf({ operations }: BindingContract): string[] {
  return [...new Set(operations.flatMap(({ faults }) => faults))].sort();
}

function operationType(operation: OperationContract): string {
  const { input, inputOptional, inputHeaders, outputHeaders } = operation;
  const types = [
    typeText(input) + (inputOptional ? " | undefined" : ""),
    typeText(operation.output),
  ];
  if (inputHeaders.length + outputHeaders.length > 0) {
    types.push(headersType(inputHeaders));
  }
  if (outputHeaders.length > 0) types.push(headersType(outputHeaders));
  return `${RUNTIME}.Operation<${types.join(", ")}>`;
}

function headersType(properties: readonly Property[]): string {
  return typeText({ kind: "object", properties });
}

function headersInterface({
  headersName,
  headers,
}: BindingContract): Structure {
  return {
    kind: "Interface",
    isExported: true,
    name: headersName,
    docs: ["The SOAP headers that the contract declares for requests."],
    properties: headers.map(propertySignature),
  };
}

/** The client type and the factory of a port. `features` are expressions. */
export function portStatements(
  port: PortContract,
  features: readonly string[],
): Structure[] {
  const { binding, address } = port;
  const client = `${port.typeName}Client`;
  const { infix, soapVersion } = protocolOf(binding);
  const interceptor = `${RUNTIME}.Interceptor<${client}>`;
  const options = soapVersion
    ? `${RUNTIME}.ClientOptions<${binding.headersName}, ${interceptor}>`
    : `${RUNTIME}.HttpClientOptions<${interceptor}>`;
  const required = address === undefined ? " & { endpoint: string | URL }" : "";
  const defaults = [
    `schema: ${DESCRIPTORS}.schema`,
    `binding: ${DESCRIPTORS}.${binding.constantName}`,
    ...(address === undefined ? [] : [`address: ${stringLiteral(address)}`]),
    ...(soapVersion ? [`faults: { ${faultsOf(binding).join(", ")} }`] : []),
    `features: [${features.join(", ")}]`,
  ];
  return [
    typeAlias(client, binding.interfaceName, []),
    {
      kind: "Function",
      isExported: true,
      name: factoryName(port),
      docs: docs(portComment(port)),
      typeParameters: [{ name: "Sent", default: "object" }],
      parameters: [
        {
          name: "options",
          type: `${RUNTIME}.FactoryOptions<${options}${required}, ${client}, Sent>`,
          hasQuestionToken: address !== undefined,
        },
      ],
      returnType: `${RUNTIME}.Streaming<${client}>`,
      statements: [
        `return ${RUNTIME}.create${infix}Client({ ${defaults.join(", ")} }, options);`,
      ],
    },
  ];
}

function portComment(port: PortContract): string[] {
  const { phrase } = protocolOf(port.binding);
  const own = commentLines(port.documentation);
  return [
    commentLine(`${phrase} client for ${port.name}.`),
    ...(port.address === undefined
      ? ["The contract gives no address, so `endpoint` is required."]
      : []),
    ...port.features.flatMap(({ note }) =>
      note ? ["", ...commentLines({ text: note })] : [],
    ),
    ...(own.length > 0 ? ["", ...own] : []),
  ];
}
