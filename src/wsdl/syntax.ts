// What all kinds of WSDL element have in common.
import type { Element } from "@xmldom/xmldom";
import { judgedChildren } from "../documents/children.js";
import type { Diagnostics } from "../documents/diagnostics.js";
import {
  childElements,
  documentationText,
  locate,
  token,
} from "../documents/dom.js";
import { isSchema, WSDL_NS } from "../xsd/namespaces.js";
import type { ExtensionKey, FeatureReference } from "./model.js";
import type { WSDLFeatureHolder, WSDLObject } from "./model.js";

export function isWsdl(element: Element, localName?: string): boolean {
  return (
    element.namespaceURI === WSDL_NS &&
    (localName === undefined || element.localName === localName)
  );
}

/** Authors forget its prefix, so it is taken in no namespace too. */
function isDocumentation(element: Element): boolean {
  return (
    element.localName === "documentation" &&
    (isWsdl(element) || !element.namespaceURI)
  );
}

export function isExtensionElement(element: Element): boolean {
  return !isWsdl(element) && !isSchema(element) && !isDocumentation(element);
}

/** The WSDL children named in `allowed`. Others, and stray text, are reported. */
export function wsdlChildren(
  parent: Element,
  allowed: readonly string[],
  diagnostics: Diagnostics,
): Element[] {
  return judgedChildren(parent, diagnostics, (child) => {
    const named = allowed.includes(child.localName!);
    if (!isWsdl(child))
      return named && !child.namespaceURI && "is not in WSDL's namespace";
    if (named) return true;
    return !isDocumentation(child) && `does not belong in <${parent.tagName}>`;
  });
}

/** Its `name`, or `undefined` with a warning. */
export function requiredName(
  element: Element,
  diagnostics: Diagnostics,
): string | undefined {
  const name = token(element, "name");
  if (name === undefined) {
    const message = `<${element.tagName}> has no name, and is ignored.`;
    diagnostics.report("INCOMPLETE_DEFINITION", message, locate(element));
  }
  return name;
}

/** Spread it after an object's own properties: V8 is many times slower to extend a copy. */
export function wsdlObject(element: Element): WSDLObject {
  let data: Map<string, unknown> | undefined;
  return {
    location: locate(element),
    documentation: documentationText(
      childElements(element).filter(isDocumentation),
    ),
    get: <T>(key: ExtensionKey<T>) =>
      data?.get(key.description) as T | undefined,
    set(key, value) {
      (data ??= new Map()).set(key.description, value);
    },
  };
}

export function featureHolder(element: Element): WSDLFeatureHolder {
  const features: FeatureReference[] = [];
  return {
    ...wsdlObject(element),
    features,
    addFeature(feature) {
      const { module, name } = feature;
      if (
        typeof module !== "string" ||
        !/^[A-Za-z_$][\w$]*$/.test(name ?? "")
      ) {
        throw new TypeError(
          "addFeature needs a module, and the name of one of its exports",
        );
      }
      features.push(feature);
    },
  };
}
