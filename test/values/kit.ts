import { loadContract } from "../../src/contract/load.js";
import { elementValues, typeValues } from "../../src/runtime/v1/values.js";
import { contractSchema } from "../../src/toolbox/run.js";
import { schemaOf, wsdlOf } from "../support/contract.js";

/** What `values.ts` would export for the inside of a schema, which must declare `root`. */
export async function valuesOf(content: string, options = {}, more = "") {
  const text = wsdlOf(schemaOf(content) + more);
  const { contract } = await loadContract({ text }, options);
  const schema = contractSchema(contract);
  const { namespaces, elements } = contract.values;
  return {
    types: typeValues(schema),
    elements: elementValues(schema, {
      namespaces,
      elements: elements.map((it) => it.descriptor),
    }),
  };
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}
