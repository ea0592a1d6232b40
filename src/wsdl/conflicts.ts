// WSDLs can share an output only if they agree on every name that they share.
// A name has one meaning there, so one of them would get the other's version.
import type { Element } from "@xmldom/xmldom";
import { Diagnostics, WsimportError } from "../documents/diagnostics.js";
import type { Diagnostic } from "../documents/diagnostics.js";
import type { DocumentSet } from "../documents/document-set.js";
import { childElements, locate, token } from "../documents/dom.js";
import { sameDefinition } from "../documents/same-definition.js";
import { formatName } from "../runtime/xml/names.js";
import { Definitions } from "../xsd/definitions.js";
import type { Definition } from "../xsd/definitions.js";
import { isSchema, isXsd } from "../xsd/namespaces.js";
import { isEncodingNamespace } from "../xsd/resolver.js";
import { schemaSourcesOf } from "./format.js";
import { isWsdl } from "./syntax.js";

const MAX_REPORTED = 5;
const WSDL_KINDS = ["message", "portType", "binding", "service"];

/** The element that defines a name, then those that it redefines. */
type Meaning = readonly [Element, ...Element[]];

/** What one WSDL means by each name, under keys such as `type {urn:shop}Order`. */
export function namesIn(set: DocumentSet): Map<string, Meaning> {
  const names = new Map<string, Meaning>();
  // The defects are reported when the whole contract is read.
  const definitions = new Definitions(set, new Diagnostics());
  for (const { root } of set.documents) {
    if (!isWsdl(root)) continue;
    for (const node of schemaSourcesOf(root)) {
      if (isSchema(node)) definitions.addSchema(node);
      else definitions.addImport(node);
    }
    const namespace = token(root, "targetNamespace") ?? "";
    for (const node of childElements(root)) {
      const kind = WSDL_KINDS.find((it) => isWsdl(node, it));
      const localName = token(node, "name");
      if (!kind || localName === undefined) continue;
      const key = `${kind} ${formatName({ namespace, localName })}`;
      if (!names.has(key)) names.set(key, [node]);
    }
  }
  if (isSchema(set.entry.root)) definitions.addSchema(set.entry.root);
  for (const definition of definitions.all()) {
    const { kind, name } = definition;
    // The built-in SOAP encoding wins over any copy.
    if (!isEncodingNamespace(name.namespace))
      names.set(`${kind} ${formatName(name)}`, meaningOf(definition));
  }
  return names;
}

function meaningOf({ node, previous }: Definition): Meaning {
  return [node, ...(previous ? meaningOf(previous) : [])];
}

export function checkConflicts(
  wsdls: readonly ReadonlyMap<string, Meaning>[],
): void {
  const known = new Map<string, Meaning>();
  const conflicts: Diagnostic[] = [];
  for (const [key, meaning] of wsdls.flatMap((names) => [...names])) {
    const first = known.get(key);
    if (!first) known.set(key, meaning);
    if (!first || sameMeaning(first, meaning)) continue;
    const { file, line } = locate(first[0]);
    conflicts.push({
      code: "CONFLICTING_DEFINITION",
      severity: "error",
      message: `The ${key} differs from the one that an earlier WSDL has, at ${file}:${line}.`,
      location: locate(meaning[0]),
    });
  }
  const shown = conflicts.slice(0, MAX_REPORTED);
  const last = shown.pop();
  if (!last) return;
  const more = conflicts.length - MAX_REPORTED;
  const hint =
    (more > 0 ? `Conflicts not shown: ${more}. ` : "") +
    "Generate these WSDLs into separate folders, which can share a --runtime-dir, or map both locations to one version with --catalog.";
  throw new WsimportError([...shown, { ...last, hint }]);
}

function sameMeaning(a: Meaning, b: Meaning): boolean {
  return (
    a.length === b.length &&
    a.every(
      (node, index) =>
        sameDefinition(node, b[index]!) && formsOf(node) === formsOf(b[index]!),
    )
  );
}

/** Whether each local declaration is qualified, which the enclosing schema may decide. */
function formsOf(definition: Element): string {
  let schema = definition;
  while (isXsd(schema) && !isSchema(schema))
    schema = schema.parentNode as Element;
  const within = (parent: Element): string[] =>
    childElements(parent).flatMap((node) => {
      const { localName } = node;
      if (localName === "annotation" || !isXsd(node)) return [];
      const isLocal =
        (localName === "element" || localName === "attribute") &&
        node.hasAttribute("name");
      const form =
        token(node, "form") ?? token(schema, `${localName}FormDefault`);
      return [...(isLocal ? [form ?? "unqualified"] : []), ...within(node)];
    });
  return within(definition).join();
}
