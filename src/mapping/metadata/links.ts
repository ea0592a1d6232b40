// Points the imports of a document at the endpoint that serves it.
import type { Element } from "@xmldom/xmldom";
import type { Reference } from "../../documents/document-set.js";
import {
  referenceAttribute,
  referencedUris,
  splitUri,
} from "../../wsdl/policy/syntax.js";
import { isWsdl } from "../../wsdl/syntax.js";
import { locationAttribute } from "../../xsd/spelling.js";
import { publicAddress } from "./privacy.js";

export function setLocation(element: Element, location: string): void {
  element.removeAttribute(
    isWsdl(element) ? "schemaLocation" : locationAttribute(element),
  );
  element.setAttribute(
    isWsdl(element) ? "location" : "schemaLocation",
    location,
  );
}

/** An `xs:import` means something without a location; the others do not. */
export function removeLocation(element: Element): void {
  if (element.localName === "import" && !isWsdl(element)) {
    element.removeAttribute(locationAttribute(element));
  } else element.parentNode!.removeChild(element);
}

/** What did not load here may load for a client, if it is on the web. */
export function keepIfPublic({ element, location }: Reference): void {
  if (location === undefined) return;
  if (/^https?:\/\//i.test(location)) {
    setLocation(element, publicAddress(location));
  } else removeLocation(element);
}

export function isPolicyLink({ element, node }: Reference): boolean {
  return referenceAttribute(element) === node;
}

/** With no `link`, the document did not load, and only a public address is kept. */
export function relinkPolicy(
  { element, location = "" }: Reference,
  link: string | false | undefined,
): void {
  const address =
    link || (/^https?:\/\//i.test(location) ? publicAddress(location) : "");
  const uris = referencedUris(element).map((uri) => {
    const [written, id = ""] = splitUri(uri);
    // Without a `#`, an absolute URI would be taken for a name.
    return written === location ? `${address}#${id}` : uri;
  });
  const { namespaceURI, name } = referenceAttribute(element)!;
  element.setAttributeNS(namespaceURI, name, uris.join(" "));
}
