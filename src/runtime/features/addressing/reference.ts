import {
  childElements,
  isXmlElement,
  textOf,
  toElement,
  WebServiceError,
  xmlElement,
} from "../../spi.js";
import type { XmlAttribute, XmlElement, XmlName } from "../../spi.js";
import {
  addressingNamespace,
  addressingVersionOf,
  wsaElement,
  wsaName,
} from "./versions.js";
import type { AddressingVersion } from "./versions.js";

/** Where a message goes, and the headers that it must carry there. Plain data. */
export interface EndpointReference {
  /** The endpoint's URI. */
  readonly address: string;
  /** The reference parameters, each of which is sent as a SOAP header. */
  readonly parameters?: readonly XmlElement[] | undefined;
  /** The submission's reference properties, which are sent as parameters are. */
  readonly properties?: readonly XmlElement[] | undefined;
  /** The content of W3C's `Metadata`. */
  readonly metadata?: readonly XmlElement[] | undefined;
  /** All other children. */
  readonly extensions?: readonly XmlElement[] | undefined;
  /** The attributes of the reference's own element. */
  readonly attributes?: readonly XmlAttribute[] | undefined;
  /**
   * The version of WS-Addressing that the reference came in, if it is known.
   */
  readonly version?: AddressingVersion | undefined;
}

/** A reference as generated code types `wsa:EndpointReferenceType`. */
export interface EndpointReferenceValue {
  /** The endpoint's URI. */
  Address: { $value: string };
  /** The reference properties, which only the 2004 submission has. */
  ReferenceProperties?: { $any?: XmlElement[] };
  /** The reference parameters. */
  ReferenceParameters?: { $any?: XmlElement[] };
  /** The endpoint's metadata, which only W3C's version has. */
  Metadata?: { $any?: XmlElement[] };
  /** All other child elements. */
  $any?: XmlElement[];
  /** The attributes of the reference's own element. */
  $attributes?: XmlAttribute[];
}

/**
 * An endpoint reference in any of its forms. A string is XML if it starts with
 * `<`, and otherwise an address.
 */
export type EndpointReferenceInput =
  EndpointReference | EndpointReferenceValue | XmlElement | string;

const CONTAINERS = [
  ["properties", "ReferenceProperties"],
  ["parameters", "ReferenceParameters"],
  ["metadata", "Metadata"],
] as const;

function invalid(reason: string): WebServiceError {
  const message = `The endpoint reference is unusable: ${reason}.`;
  return new WebServiceError("INVALID_VALUE", message);
}

function withoutEmptyLists(reference: EndpointReference): EndpointReference {
  return Object.fromEntries(
    Object.entries(reference).filter(
      ([key, it]) => key === "address" || (it as string | undefined)?.length,
    ),
  ) as unknown as EndpointReference;
}

/** Children that keep their prefixes' meaning when they are sent alone. */
function detachedChildren(parent: XmlElement): XmlElement[] {
  return childElements(parent).map((child) => ({
    ...child,
    namespaces: child.namespaces
      ? { ...parent.namespaces, ...child.namespaces }
      : parent.namespaces,
  }));
}

/**
 * Reads an endpoint reference. It gives `undefined` unless there is exactly one
 * Address, of the version `only` if that is given.
 */
export function readReference(
  element: XmlElement,
  only?: AddressingVersion,
): EndpointReference | undefined {
  const [address, second] = childElements(element, "Address").filter(
    ({ namespace }) =>
      only
        ? namespace === addressingNamespace(only)
        : addressingVersionOf(namespace),
  );
  if (!address || second) return undefined;
  const lists: Record<string, XmlElement[]> = {};
  const extensions: XmlElement[] = [];
  for (const child of detachedChildren(element)) {
    const own = child.namespace === address.namespace;
    const [key] = CONTAINERS.find(([, it]) => it === child.localName) ?? [];
    if (own && key && !lists[key]) lists[key] = detachedChildren(child);
    else if (!own || child.localName !== "Address") extensions.push(child);
  }
  return withoutEmptyLists({
    address: textOf(address).trim(),
    ...lists,
    extensions,
    attributes: element.attributes,
    version: addressingVersionOf(address.namespace),
  });
}

function fromValue(value: EndpointReferenceValue): EndpointReference {
  const submission = ["ReferenceProperties", "PortType", "ServiceName"].some(
    (key) => key in value,
  );
  return {
    address: value.Address?.$value,
    properties: value.ReferenceProperties?.$any,
    parameters: value.ReferenceParameters?.$any,
    metadata: value.Metadata?.$any,
    extensions: value.$any,
    attributes: value.$attributes,
    version: submission ? "submission" : undefined,
  };
}

/** Reads a reference from XML, from a contract's typed value or from an address. */
export function endpointReference(
  input: EndpointReferenceInput,
): EndpointReference {
  let reference: EndpointReference | undefined;
  if (typeof input === "string" && !/^\s*</.test(input))
    reference = { address: input };
  else if (typeof input === "string" || isXmlElement(input))
    reference = readReference(toElement(input));
  else if (typeof input === "object" && input !== null)
    reference = "Address" in input ? fromValue(input) : input;
  if (typeof reference?.address !== "string" || !reference.address.trim())
    throw invalid("it must have one address");
  for (const key of [...CONTAINERS.map(([it]) => it), "extensions"] as const) {
    const list = reference[key] ?? [];
    if (!Array.isArray(list) || !list.every(isXmlElement))
      throw invalid(`its ${key} must be an array of XmlElement`);
  }
  return withoutEmptyLists(reference);
}

/** A reference as XML. The name's default is `wsa:EndpointReference`. */
export function referenceElement(
  input: EndpointReferenceInput,
  name?: XmlName,
): XmlElement {
  const reference = endpointReference(input);
  const { address, version = "w3c", extensions = [] } = reference;
  const { properties = [], parameters = [], metadata = [] } = reference;
  const wrap = (localName: string, list: readonly XmlElement[]) =>
    list.length > 0 ? [wsaElement(version, localName, list)] : [];
  const content =
    version === "w3c"
      ? [
          ...wrap("ReferenceParameters", [...properties, ...parameters]),
          ...wrap("Metadata", metadata),
        ]
      : [
          ...wrap("ReferenceProperties", properties),
          ...wrap("ReferenceParameters", parameters),
        ];
  return xmlElement(
    name ?? wsaName(version, "EndpointReference"),
    reference.attributes,
    [
      wsaElement(version, "Address", address),
      ...content,
      ...extensions,
      ...(version === "w3c" ? [] : metadata),
    ],
  );
}

/** A reference as a value of a contract's `EndpointReferenceType`. */
export function referenceValue(
  input: EndpointReferenceInput,
): EndpointReferenceValue {
  const reference = endpointReference(input);
  const { address, extensions, attributes } = reference;
  const value: EndpointReferenceValue = { Address: { $value: address } };
  for (const [key, property] of CONTAINERS) {
    const list = reference[key];
    if (list) value[property] = { $any: [...list] };
  }
  if (extensions) value.$any = [...extensions];
  if (attributes) value.$attributes = [...attributes];
  return value;
}
