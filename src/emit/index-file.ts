import type { Contract } from "../mapping/contract.js";
import { banner } from "./banner.js";
import { bindingStatements, DESCRIPTORS, portStatements } from "./clients.js";
import { importAll, usesImport } from "./code/imports.js";
import { commentLines } from "./code/jsdoc.js";
import { stringLiteral } from "./code/literals.js";
import { print } from "./code/print.js";
import { RUNTIME } from "./code/type-text.js";
import { count } from "./count.js";
import { declarationStatements, faultStatement } from "./declarations.js";
import { factoryName } from "./factory-name.js";
import { FeatureImports } from "./features.js";
import type { Block } from "./format/formatter.js";
import type { Layout } from "./layout.js";
import { protocolOf } from "./protocol.js";
import type { Templates } from "./templates.js";

/** `index.ts`: types, fault classes, and a factory for each port. */
export async function indexFile(
  contract: Contract,
  layout: Layout,
  templates: Templates,
  wsdlLocation?: string,
): Promise<Block[]> {
  const features = new FeatureImports((entry) => layout.runtime(entry));
  const statements = [
    ...contract.declarations.flatMap(declarationStatements),
    ...contract.faults.map(faultStatement),
    ...bindingStatements(contract.bindings),
    ...contract.ports.flatMap((port) =>
      portStatements(
        port,
        port.features.map((feature) => features.call(feature)),
      ),
    ),
  ].map(print);
  if (wsdlLocation)
    statements.push(
      `export const wsdlLocation = ${stringLiteral(wsdlLocation)};`,
    );
  // A contract may have types alone, and an unused import is an error to some.
  const hasPorts = contract.ports.length > 0;
  const imports = [
    ...(hasPorts
      ? [importAll(DESCRIPTORS, layout.sibling("descriptors"))]
      : []),
    ...(hasPorts || statements.some((code) => usesImport(code, RUNTIME))
      ? [importAll(RUNTIME, layout.versionedRuntime)]
      : []),
  ];
  if (statements.length === 0) statements.push("export {};");
  const header = await templates.render("index-header", {
    banner: banner(layout.references),
    documentation: commentLines({ text: contract.documentation }),
    ports: contract.ports.map((port) => ({
      factory: factoryName(port),
      protocol: protocolOf(port.binding).label,
      soapVersion: protocolOf(port.binding).soapVersion ?? "",
      operations: count(port.binding.operations.length, "operation"),
    })),
    imports: [...features.statements, ...imports],
  });
  return [header, ...statements].map((code) => ({ code }));
}
