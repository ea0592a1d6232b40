// The global elements of a contract, which are what a schema offers in place of operations.
import type { Contract, GlobalElement } from "../mapping/contract.js";
import { TypeDescriber } from "./describe/types.js";
import type { Description } from "./describe.js";
import { ContractTypes } from "./types.js";

/** The contract's types, with the prefixes that only its global elements use. */
export function typesWithElements(contract: Contract): ContractTypes {
  const { schema, values } = contract;
  const namespaces = { ...schema.namespaces, ...values.namespaces };
  return new ContractTypes({ ...contract, schema: { ...schema, namespaces } });
}

/** These elements, then the types that they reach, then those of `keys`. */
export function describeElements(
  types: ContractTypes,
  elements: readonly GlobalElement[],
  keys: readonly string[] = [],
): Description {
  const describer = new TypeDescriber(types);
  const described = elements.map(({ key, descriptor }) => ({
    name: key,
    ...describer.value(types.table.elementSlot(descriptor)),
  }));
  for (const key of keys) describer.include(key);
  return {
    documentation: undefined,
    services: [],
    elements: described,
    types: describer.reached(),
  };
}

/** Lists the elements of the schemas that were named, because their imports may have thousands. */
export function describeSchemas(
  contract: Contract,
  namespaces: readonly string[],
): Description {
  const types = typesWithElements(contract);
  const { elements, types: declared } = contract.values;
  const own = elements.filter(({ descriptor }) =>
    namespaces.includes(types.table.name(descriptor.element).namespace),
  );
  return describeElements(
    types,
    own.length > 0 ? own : elements,
    declared.map(({ name }) => name),
  );
}
