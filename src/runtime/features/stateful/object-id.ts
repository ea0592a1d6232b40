// The reference parameter that names an instance.
import { sameName, textOf, xmlElement } from "../../spi.js";
import type { Message, XmlElement } from "../../spi.js";
import {
  endpointReference,
  invalidHeader,
  OBJECT_ID,
} from "../addressing/index.js";
import type {
  Dialect,
  EndpointReference,
  EndpointReferenceInput,
} from "../addressing/index.js";

/**
 * Reads an instance id. Only ids of the form that we make are looked up in the
 * store.
 */
function idIn(element: XmlElement | undefined): string | undefined {
  const id = element && textOf(element).trim();
  return id && /^[0-9a-f]{32}$/.test(id) ? id : undefined;
}

export function referenceTo(address: string, id: string): EndpointReference {
  return { address, parameters: [xmlElement(OBJECT_ID, [], id)] };
}

export function idOfReference(
  input: EndpointReferenceInput,
): string | undefined {
  const { parameters = [], properties = [] } = endpointReference(input);
  const all = [...parameters, ...properties];
  return idIn(all.find((it) => sameName(it, OBJECT_ID)));
}

export function idOfRequest(
  { headers }: Message,
  dialect: Dialect,
): string | undefined {
  const [header, second] = headers
    .addressedTo()
    .filter(({ name }) => sameName(name, OBJECT_ID));
  if (!second) return idIn(header?.toElement());
  const cause = "it has several objectId parameters";
  throw invalidHeader(dialect, "To", "InvalidCardinality", cause);
}
