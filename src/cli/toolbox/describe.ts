import { failUnknown } from "../../documents/unknown-name.js";
import type { PortContract } from "../../mapping/contract.js";
import { describeContract, describeTypes } from "../../toolbox/describe.js";
import type { Description } from "../../toolbox/describe.js";
import {
  describeElements,
  describeSchemas,
  typesWithElements,
} from "../../toolbox/elements.js";
import { jsonText } from "../../toolbox/json-text.js";
import { findOperation, findPorts } from "../../toolbox/ports.js";
import type { ContractTypes } from "../../toolbox/types.js";
import { schemasAlone } from "../../wsdl/several.js";
import { descriptionLines } from "./describe-text.js";
import { openContract } from "./input.js";
import type { InputFlags } from "./input.js";
import { escapedText, linesText } from "./terminal.js";

interface Flags extends InputFlags {
  readonly types?: boolean;
  readonly json?: boolean;
}

export async function describe(
  [wsdl = "", only]: string[],
  flags: Flags,
): Promise<number> {
  const { contract, model, types } = await openContract(wsdl, flags);
  const ports = findPorts(contract, flags.port);
  const namespaces = model.get(schemasAlone);
  let description: Description;
  if (only !== undefined) description = describeNamed(types, ports, only);
  else if (namespaces) description = describeSchemas(contract, namespaces);
  else description = describeContract(types, ports);
  process.stdout.write(
    flags.json
      ? escapedText(jsonText({ format: 1, ...description }))
      : linesText(
          descriptionLines(description, {
            single: only !== undefined,
            all: !!flags.types,
          }),
        ),
  );
  return 0;
}

/** An operation wins over a type of its name, which is usually its input and is shown with it. */
function describeNamed(
  types: ContractTypes,
  ports: readonly PortContract[],
  name: string,
): Description {
  const operations = ports.flatMap(({ binding }) =>
    binding.operations.map((operation) => operation.name),
  );
  if (operations.includes(name)) {
    const owners = findOperation(ports, name).map(({ port }) => port);
    return describeContract(types, owners, name);
  }
  const keys = types.named(name);
  const { contract } = types;
  const { elements } = contract.values;
  const element = elements.find(({ key }) => key === name);
  if (element && (contract.isSchemaOnly || keys.length === 0))
    return describeElements(typesWithElements(contract), [element], keys);
  if (keys.length > 0) return describeTypes(types, keys);
  if (contract.isSchemaOnly)
    failUnknown("The schema", "element or type", name, [
      ...elements.map(({ key }) => key),
      ...Object.keys(contract.schema.types),
    ]);
  failUnknown(
    ports.length === 1 ? `The port ${ports[0]!.name}` : "The contract",
    "operation or type",
    name,
    [...operations, ...Object.keys(types.contract.schema.types)],
  );
}
