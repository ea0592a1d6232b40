import type { Attr, Element } from "@xmldom/xmldom";
import type { Reference } from "../../documents/document-set.js";
import {
  childElements,
  isElement,
  isTrue,
  token,
} from "../../documents/dom.js";
import { isSchema } from "../../xsd/namespaces.js";

const POLICY_NS =
  /^http:\/\/(www\.w3\.org\/(ns|2006\/07)\/ws-policy|schemas\.xmlsoap\.org\/ws\/\d{4}\/\d\d\/policy)$/;

/** Whether it is one of WS-Policy's own elements, of any version. */
export function isPolicy(element: Element, localName?: string): boolean {
  return (
    (localName === undefined || element.localName === localName) &&
    POLICY_NS.test(element.namespaceURI ?? "")
  );
}

/** Whether it is the root of a document that is a policy, or a list of them. */
export function holdsPolicies(root: Element): boolean {
  return [root, ...childElements(root)].some((it) => isPolicy(it, "Policy"));
}

function policyAttribute(
  element: Element,
  localName: string,
): Attr | undefined {
  const { attributes } = element;
  // Every element of a WSDL comes here, and xmldom's iterator is slow.
  for (let index = 0; index < attributes.length; index++) {
    const it = attributes[index]!;
    if (it.localName === localName && POLICY_NS.test(it.namespaceURI ?? ""))
      return it;
  }
  return undefined;
}

export function hasFlag(
  element: Element,
  flag: "Optional" | "Ignorable",
): boolean {
  return isTrue(policyAttribute(element, flag)?.value);
}

/** `URI` on a PolicyReference, or `wsp:PolicyURIs` on anything. */
export function referenceAttribute(element: Element): Attr | undefined {
  return isPolicy(element, "PolicyReference")
    ? (element.getAttributeNode("URI") ?? undefined)
    : policyAttribute(element, "PolicyURIs");
}

export function referencedUris(element: Element): string[] {
  return referenceAttribute(element)?.value.match(/\S+/g) ?? [];
}

/** `wsu:Id`, of whichever version, and `xml:id`. */
export function idsOf(policy: Element): string[] {
  return Array.from(policy.attributes)
    .filter(({ name }) => /^(.+:)?id$/i.test(name) && !/^xmlns:/.test(name))
    .map(({ value }) => value.trim());
}

/** The document's address and the id. */
export function splitUri(uri: string): [string, string | undefined] {
  const hash = uri.indexOf("#");
  return hash < 0
    ? [uri, undefined]
    : [uri.slice(0, hash), uri.slice(hash + 1)];
}

/** `root` and all below it, but for schemas, which are large and hold no policy. */
export function outsideSchemas(root: Element): Element[] {
  const found: Element[] = [];
  const open = [root];
  for (let element; (element = open.pop());) {
    if (isSchema(element)) continue;
    found.push(element);
    for (let node = element.lastChild; node; node = node.previousSibling)
      if (isElement(node)) open.push(node);
  }
  return found;
}

/** The documents that policy references lead to. An absolute URI with no `#` is only a name. */
export function policyDocuments(root: Element): Reference[] {
  const elements = outsideSchemas(root);
  const names = new Set(
    elements.filter((it) => isPolicy(it)).map((it) => token(it, "Name")),
  );
  return elements.filter(referenceAttribute).flatMap((element) =>
    referencedUris(element).flatMap((uri) => {
      const [location, id] = splitUri(uri);
      const [scheme] = /^[a-z][\w+.-]*:/i.exec(location) ?? [];
      const isName =
        scheme && !(id !== undefined && /^(https?|file):$/i.test(scheme));
      if (!location || isName || names.has(uri)) return [];
      const node = referenceAttribute(element)!;
      return { element, node, location, namespace: undefined };
    }),
  );
}
