// `sample` for a schema: a document of a global element, or a value of a type.
import { failUnknown } from "../../documents/unknown-name.js";
import type { ElementDescriptor } from "../../runtime/binding/descriptors.js";
import { elementValues } from "../../runtime/v1/values.js";
import type { ElementValue } from "../../runtime/v1/values.js";
import { typesWithElements } from "../../toolbox/elements.js";
import { jsonText } from "../../toolbox/json-text.js";
import { contractSchema } from "../../toolbox/run.js";
import { SampleBuilder } from "../../toolbox/sample.js";
import type { SampleOptions } from "../../toolbox/sample.js";
import type { OpenContract } from "./input.js";
import { escapedText, xmlText } from "./terminal.js";

/** An element wins over a type of its name. A type's XML is an element that is named after it. */
export async function schemaSample(
  loaded: OpenContract,
  name: string,
  options: SampleOptions,
  asXml: boolean,
): Promise<string> {
  const types = typesWithElements(loaded.contract);
  const { contract } = types;
  const { elements } = contract.values;
  const [type] = types.named(name);
  const descriptor: ElementDescriptor =
    elements.find(({ key }) => key === name)?.descriptor ??
    (type === undefined ? undefined : { element: name, type }) ??
    failUnknown("The schema", "element or type", name, [
      ...elements.map(({ key }) => key),
      ...Object.keys(contract.schema.types),
    ]);
  const builder = new SampleBuilder(contract.schema, loaded.model.schemas);
  const value = builder.element(descriptor, options);
  const { root } = elementValues<{ root: ElementValue<unknown> }>(
    contractSchema(contract),
    { elements: [{ ...descriptor, key: "root" }] },
  );
  return asXml
    ? xmlText(root.serialize(value, { indent: 2 }).trimEnd())
    : escapedText(jsonText(await root.toJsonAsync(value)));
}
