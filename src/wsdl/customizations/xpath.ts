import type { Element, Node } from "@xmldom/xmldom";
import fontoxpath from "fontoxpath";
import { fail } from "../../documents/diagnostics.js";
import { isElement, locate, namespaceOf } from "../../documents/dom.js";
import { isSchema } from "../../xsd/namespaces.js";

/** JAXB takes a schema inside a WSDL for a document, so `/` is just above it. */
function rootedAt(schema: Element): fontoxpath.IDomFacade {
  const document: Node = schema.ownerDocument!;
  const base = fontoxpath.domFacade;
  const is = (node: unknown, other: Node): boolean => node === other;
  const facade: Partial<Record<keyof fontoxpath.IDomFacade, unknown>> = {
    getParentNode: (node: Node) =>
      is(node, schema)
        ? document
        : (node.parentNode ?? base.getParentNode(node)),
    getChildNodes: (node: Node) =>
      is(node, document) ? [schema] : [...node.childNodes],
    getFirstChild: (node: Node) =>
      is(node, document) ? schema : node.firstChild,
    getLastChild: (node: Node) =>
      is(node, document) ? schema : node.lastChild,
    getNextSibling: (node: Node) =>
      is(node, schema) ? null : node.nextSibling,
    getPreviousSibling: (node: Node) =>
      is(node, schema) ? null : node.previousSibling,
  };
  return Object.assign(Object.create(base), facade) as fontoxpath.IDomFacade;
}

function schemaAround(node: Node | null): Element | undefined {
  if (!node || !isElement(node)) return undefined;
  return isSchema(node) ? node : schemaAround(node.parentNode);
}

/** The elements that the `node` attribute of `bindings` selects from `context`. */
export function selectNodes(bindings: Element, context: Element): Element[] {
  const attribute = bindings.getAttributeNode("node")!;
  const select = (from: Node, facade?: fontoxpath.IDomFacade): Element[] =>
    fontoxpath
      .evaluateXPathToNodes<Node>(attribute.value, from, facade, null, {
        // As in XPath 1.0, a name with no prefix is in no namespace.
        namespaceResolver: (prefix) =>
          (prefix && namespaceOf(prefix, bindings)) || null,
      })
      .filter(isElement);
  const schema = schemaAround(context);
  // Files are written for each of these starts, and Java's tools differ in which they take.
  const starts = [
    () => (schema ? select(context, rootedAt(schema)) : []),
    () => select(context),
    () =>
      context.parentNode === context.ownerDocument
        ? select(context.ownerDocument!)
        : [],
  ];
  try {
    for (const start of starts) {
      const found = start();
      if (found.length > 0) return found;
    }
    return [];
  } catch (cause) {
    const text = String(cause);
    const reason = /\b[A-Z]{4}\d{4}\b.*/.exec(text)?.[0] ?? text;
    fail(
      "INVALID_CUSTOMIZATION",
      `The XPath cannot be used: ${reason.slice(0, 120)}`,
      {
        location: locate(attribute),
      },
    );
  }
}
