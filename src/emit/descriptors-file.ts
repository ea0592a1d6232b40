import type { BindingContract, Contract } from "../mapping/contract.js";
import type { Needs } from "../mapping/needs.js";
import { banner } from "./banner.js";
import { stringLiteral } from "./code/literals.js";
import { dataText, Expression, tableText } from "./code/table.js";
import { RUNTIME } from "./code/type-text.js";
import type { Block } from "./format/formatter.js";
import type { Style } from "./format/style.js";
import type { Layout } from "./layout.js";
import { protocolOf } from "./protocol.js";
import type { Templates } from "./templates.js";

/** What the versioned entry point calls each optional part. */
const SUPPORT: Readonly<Record<keyof Needs, string>> = {
  calendars: "calendarSupport",
  dates: "dateSupport",
  durations: "durationSupport",
  fractions: "fractionSupport",
  qnames: "qnameSupport",
  binary: "binarySupport",
  enumerations: "enumerationSupport",
  notations: "notationSupport",
  lists: "listSupport",
  unions: "unionSupport",
  facets: "facetSupport",
  attributes: "attributeSupport",
  mixed: "mixedSupport",
  structure: "structureSupport",
  models: "modelSupport",
  wildcards: "wildcardSupport",
  identities: "identitySupport",
  encoding: "soapEncoding",
  swa: "swaSupport",
};

/** `descriptors.ts`: the tables of the schema and of each binding. */
export async function descriptorsFile(
  contract: Contract,
  layout: Layout,
  templates: Templates,
  style: Style,
): Promise<Block[]> {
  const header = await templates.render("descriptors-header", {
    banner: banner(),
    runtime: RUNTIME,
    runtimeSpecifier: stringLiteral(layout.versionedRuntime),
  });
  const constant = (head: string, value: string): Block => ({
    code: `// prettier-ignore\nexport const ${head} = ${value}${style.semicolon}`,
    laidOut: true,
  });

  const support = Object.entries(SUPPORT)
    .filter(([part]) => contract.needs[part as keyof Needs])
    .map(([part, name]) => `${style.indent}${part}: ${RUNTIME}.${name},\n`);
  const schemaArguments = [
    dataText(contract.schema, 2, style),
    ...(support.length > 0 ? [`{\n${support.join("")}}`] : []),
  ];
  const owners = new Map<string, string>();
  return [
    { code: header },
    constant(
      `schema: ${RUNTIME}.Schema`,
      `new ${RUNTIME}.Schema(${schemaArguments.join(", ")})`,
    ),
    ...contract.bindings.map((binding) =>
      constant(
        `${binding.constantName}: ${RUNTIME}.${protocolOf(binding).infix}BindingDescriptor`,
        bindingText(binding, style, owners),
      ),
    ),
  ];
}

/** A SOAP 1.2 binding mostly repeats the operations of a 1.1 one, and then refers to them. */
function bindingText(
  { descriptor, constantName }: BindingContract,
  style: Style,
  owners: Map<string, string>,
): string {
  const key = `${"httpMethod" in descriptor}${JSON.stringify(descriptor.operations)}`;
  const owner = owners.get(key);
  if (!owner) owners.set(key, constantName);
  const operations = new Expression(
    owner
      ? `${owner}.operations`
      : dataText(descriptor.operations, 2, style, style.indent),
  );
  return tableText({ ...descriptor, operations }, 1, style);
}
