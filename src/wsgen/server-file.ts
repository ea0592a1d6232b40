import { banner } from "../emit/banner.js";
import { DESCRIPTORS } from "../emit/clients.js";
import { importAll } from "../emit/code/imports.js";
import { commentLine } from "../emit/code/jsdoc.js";
import { memberName, objectKey, stringLiteral } from "../emit/code/literals.js";
import { print } from "../emit/code/print.js";
import { tableText } from "../emit/code/table.js";
import { RUNTIME } from "../emit/code/type-text.js";
import { endpointFactoryName } from "../emit/factory-name.js";
import { FeatureImports } from "../emit/features.js";
import type { Block } from "../emit/format/formatter.js";
import type { Style } from "../emit/format/style.js";
import { relativeSpecifier } from "../emit/layout.js";
import type { Layout } from "../emit/layout.js";
import { firstFree } from "../mapping/names.js";
import type { DescribedService } from "./describe.js";
import type { Export } from "./model.js";

/** `server.ts`: a factory for each port, which takes the class as it is. */
export function classServerFile(
  { service, contract, table }: DescribedService,
  layout: Layout,
  style: Style,
): Block[] {
  const features = new FeatureImports((entry) => layout.runtime(entry));
  const own = [
    DESCRIPTORS,
    RUNTIME,
    "metadata",
    "signatures",
    "implementation",
    "options",
    "classes",
    "Pick",
    "Methods",
  ];
  const locals = new Set([...own, ...contract.ports.map(endpointFactoryName)]);
  const imports: string[] = [];
  const imported = (
    { file, exported, name }: Export,
    keyword = "import",
  ): string => {
    const local = firstFree(name, (it) => locals.has(it));
    locals.add(local);
    const binding =
      exported === local ? local : `${memberName(exported)} as ${local}`;
    imports.push(
      `${keyword} { ${binding} } from ${stringLiteral(specifierOf(file, layout))};`,
    );
    return local;
  };
  const methods = service.operations
    .map((it) => stringLiteral(it.method))
    .join(" | ");
  const type = `/** What the endpoint calls. */\nexport type Methods = Pick<${imported(service.declaration, "import type")}, ${methods}>;`;
  const classes = [...table.classes].map(([key, it]) => {
    const local = imported(it);
    return key === local ? key : `${objectKey(key)}: ${local}`;
  });

  const factories = contract.ports.map((port, number) => {
    const definition = [
      `schema: ${DESCRIPTORS}.schema`,
      `binding: ${DESCRIPTORS}.${port.binding.constantName}`,
      `class: { ...signatures, classes: { ${classes.join(", ")} } }`,
      `features: [${port.features.map((it) => features.call(it)).join(", ")}]`,
      `metadata: { name: ${stringLiteral(port.name)}, port: ${number}, documents: metadata.documents }`,
    ];
    return print({
      kind: "Function",
      isExported: true,
      name: endpointFactoryName(port),
      docs: [
        commentLine(
          `A SOAP ${service.ports[number]!.soapVersion} endpoint for ${service.declaration.name}.`,
        ),
      ],
      parameters: [
        { name: "implementation", type: `${RUNTIME}.Implementation<Methods>` },
        {
          name: "options",
          type: `${RUNTIME}.EndpointOptions`,
          hasQuestionToken: true,
        },
      ],
      returnType: `${RUNTIME}.WSEndpoint`,
      statements: [
        `return ${RUNTIME}.createClassEndpoint({ ${definition.join(", ")} }, implementation, options);`,
      ],
    });
  });
  const header = [
    banner(layout.references),
    ...imports,
    ...features.statements,
    importAll(DESCRIPTORS, layout.sibling("descriptors")),
    importAll("metadata", layout.sibling("metadata")),
    importAll(RUNTIME, layout.versionedRuntime),
  ];
  const signatures = `// prettier-ignore\nconst signatures: ${RUNTIME}.ClassDescriptor = ${tableText(table.descriptor, 2, style)}${style.semicolon}`;
  return [
    ...[header.join("\n"), type, ...factories].map((code) => ({ code })),
    { code: signatures, laidOut: true },
  ];
}

function specifierOf(file: string, { options }: Layout): string {
  const { outDir, importExtension } = options;
  return relativeSpecifier(outDir, file).replace(
    /\.([cm]?)[jt]sx?$/i,
    (whole, format: string) => {
      if (importExtension === "ts") return whole;
      return importExtension === "none" && !format ? "" : `.${format}js`;
    },
  );
}
