// The reference parameter that names an instance.
import { invalidHeader } from "../addressing/faults.js";
import type { Dialect } from "../addressing/faults.js";
import { endpointReference } from "../addressing/reference.js";
import type {
  EndpointReference,
  EndpointReferenceInput,
} from "../addressing/reference.js";
import { OBJECT_ID } from "../addressing/versions.js";
import type { Message } from "../../pipeline/message/message.js";
import { textOf, xmlElement } from "../../xml/api.js";
import type { XmlElement } from "../../xml/element.js";
import { sameName } from "../../xml/names.js";

/** Only what we could have made is looked for in the store. */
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
