// What the loader must know about WSDL and XSD documents.
import type { Element } from "@xmldom/xmldom";
import type { DocumentFormat, Reference } from "../documents/document-set.js";
import { attributeNode, childElements, token } from "../documents/dom.js";
import { FetchError } from "../documents/fetcher.js";
import { schemaReference, schemaReferences } from "../xsd/definitions.js";
import { isSchema, WSDL_NS } from "../xsd/namespaces.js";
import { isStandardNamespace } from "../xsd/standard/index.js";
import { globalNames } from "./global-names.js";
import { holdsPolicies, policyDocuments } from "./policy/syntax.js";
import { isWsdl } from "./syntax.js";

export const wsdlFormat: DocumentFormat = {
  check(root, isEntry) {
    if (isWsdl(root, "definitions") || isSchema(root)) return;
    if (!isEntry && holdsPolicies(root)) return;
    throw new FetchError(...whatItIs(root));
  },
  references: (root) =>
    isSchema(root)
      ? schemaReferences(root)
      : schemaSourcesOf(root)
          .flatMap((node) => {
            if (isSchema(node)) return schemaReferences(node);
            return isWsdl(node) ? [wsdlImport(node)] : schemaReference(node);
          })
          .concat(policyDocuments(root)),
  canImport: ({ element }, root) =>
    isSchema(root) || (isWsdl(element) && isWsdl(root, "definitions")),
  provides: (root, { element, namespace }) =>
    [
      ...(isSchema(root) || isWsdl(element) ? [root] : []),
      ...(isWsdl(root) ? schemaSourcesOf(root).filter(isSchema) : []),
    ].some((it) => token(it, "targetNamespace") === namespace),
  names: globalNames,
  isBuiltIn: isStandardNamespace,
};

/** The schemas and imports of a WSDL, also where they are a level off. */
export function schemaSourcesOf(definitions: Element): Element[] {
  return childElements(definitions)
    .flatMap((node) => (isWsdl(node, "types") ? childElements(node) : node))
    .filter(
      (node) =>
        isSchema(node) ||
        isWsdl(node, "import") ||
        schemaReference(node).length > 0,
    );
}

function wsdlImport(element: Element): Reference {
  const name = token(element, "location") ? "location" : "schemaLocation";
  return {
    element,
    node: attributeNode(element, name),
    location: token(element, name),
    namespace: token(element, "namespace"),
  };
}

function whatItIs(root: Element): [reason: string, hint?: string] {
  const { localName, namespaceURI, tagName } = root;
  if (
    /^http:\/\/www\.w3\.org\/(ns|200\d\/\d\d)\/wsdl/.test(namespaceURI ?? "")
  ) {
    return [
      "it is a WSDL 2.0 document, and only WSDL 1.1 is supported",
      "Ask for the WSDL 1.1 form. Servers that offer ?wsdl2 usually offer ?wsdl too.",
    ];
  }
  if (localName === "Envelope") {
    const [reason] = ["faultstring", "Text"].flatMap(
      (name) => root.getElementsByTagNameNS("*", name).item(0) ?? [],
    );
    const text = JSON.stringify(reason?.textContent?.trim().slice(0, 200));
    return [reason ? `it is a SOAP fault (${text})` : "it is a SOAP message"];
  }
  const namespace = namespaceURI
    ? `the namespace ${namespaceURI}`
    : "no namespace";
  const reason = `its root element is <${tagName}>, in ${namespace}`;
  return localName === "definitions"
    ? [reason, `WSDL 1.1 has the namespace ${WSDL_NS}, with the last slash.`]
    : [reason];
}
