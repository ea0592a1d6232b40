// The standard schemas, which need no network. Each is parsed on first use.
import type { Element } from "@xmldom/xmldom";
import { Diagnostics } from "../../documents/diagnostics.js";
import { documentLimits } from "../../documents/limits.js";
import { parseDocument } from "../../documents/parse.js";
import { XML_NS, XSD_NS } from "../../runtime/xml/names.js";
import type { QName } from "../../runtime/xml/names.js";
import { Definitions } from "../definitions.js";
import type { Definition, Kind } from "../definitions.js";
import { currentNamespace } from "../namespaces.js";
import { addressingSchemas } from "./addressing.js";
import type { StandardSchema } from "./notation.js";
import { securitySchemas } from "./security.js";
import { soapSchemas } from "./soap.js";
import { vendorSchemas } from "./vendors.js";
import { xmlSchemas } from "./xml.js";

export const standardSchemas: readonly StandardSchema[] = [
  ...xmlSchemas,
  ...soapSchemas,
  ...addressingSchemas,
  ...securitySchemas,
  ...vendorSchemas,
];

const byNamespace = new Map(
  standardSchemas.map((schema) => [schema.namespace, schema]),
);
const parsed = new Map<StandardSchema, Definitions>();

export function isStandardNamespace(namespace: string): boolean {
  return byNamespace.has(currentNamespace(namespace));
}

/** What a prefix means where an author forgot to declare it. */
export function namespaceForPrefix(prefix: string): string | undefined {
  const plain = prefix.toLowerCase().replace("-", "");
  if (plain === "xs" || plain === "s") return XSD_NS;
  return standardSchemas.find((schema) => schema.prefix === plain)?.namespace;
}

export function standardDefinition(
  kind: Kind,
  name: QName,
): Definition | undefined {
  const schema = byNamespace.get(name.namespace);
  if (!schema) return undefined;
  let definitions = parsed.get(schema);
  if (!definitions) {
    const diagnostics = new Diagnostics();
    const links = { targets: new Map(), failed: new Set<never>() };
    const file = `<built-in ${schema.prefix} schema>`;
    definitions = new Definitions(links, diagnostics);
    definitions.addSchema(
      parseDocument(schemaText(schema), file, documentLimits, diagnostics),
    );
    parsed.set(schema, definitions);
  }
  return definitions.get(kind, name);
}

/** Whether `node` is the built-in definition of a type that is among its schema's `textApart`. */
export function keepsTextApart(node: Element, namespace: string): boolean {
  const localName = node.getAttribute("name") ?? "";
  return (
    !!byNamespace.get(namespace)?.textApart?.test(localName) &&
    standardDefinition("type", { namespace, localName })?.node === node
  );
}

export function schemaText({ namespace, content }: StandardSchema): string {
  const own = namespace === XML_NS ? "" : `xmlns:tns="${namespace}"`;
  return [
    `<schema xmlns="${XSD_NS}" ${own} xmlns:wsu="${namespaceForPrefix("wsu")}"`,
    ` targetNamespace="${namespace}" elementFormDefault="qualified">`,
    ...content(),
    "</schema>",
  ].join("\n");
}
