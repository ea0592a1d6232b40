// The JSON of an operation's messages and faults, for the gateway and the toolbox alike.
import type { ElementDescriptor } from "../binding/descriptors.js";
import type { JsonDialect } from "../binding/json/dialect.js";
import { JsonMapping } from "../binding/json/mapping.js";
import { xmlToJson } from "../binding/json/opaque.js";
import type { Tables } from "../binding/json/places.js";
import { binarySupport } from "../binding/optional.js";
import type {
  FaultDescriptor,
  HttpOperationDescriptor,
  MessageDescriptor,
  OperationDescriptor,
} from "../binding/service-descriptors.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import { versionOf } from "../pipeline/message/soap-version.js";
import type { XmlElement } from "../xml/element.js";
import type { QName } from "../xml/names.js";

/** Plain HTTP bodies that no schema describes, as the nearest thing that one could. */
export const UNTYPED_BODIES: Readonly<Record<string, ElementDescriptor>> = {
  data: {
    element: "body",
    type: "xs:base64Binary",
    contentType: "application/octet-stream",
  },
  anyXml: { element: "body", type: "xs:anyType" },
};

/** MIME parts and untyped bodies are base64 in JSON, even where the schema has no binary type. */
export function messageMapping(
  { descriptor, support }: Tables,
  dialect?: JsonDialect,
): JsonMapping {
  return new JsonMapping(
    { descriptor, support: { ...support, binary: binarySupport } },
    dialect,
  );
}

/** For the output, the operation must not be one-way. */
export function messageOfSide(
  operation: OperationDescriptor,
  side: "input" | "output",
): MessageDescriptor {
  const { sends, returns } = operation as Partial<HttpOperationDescriptor>;
  const content = side === "input" ? sends : returns;
  return UNTYPED_BODIES[content ?? ""] ?? operation[side]!;
}

/** A fault as JSON. Only a declared one has a `name`, and a typed `detail`. */
export interface FaultJson {
  readonly name: string | undefined;
  readonly code: string;
  readonly subcodes: readonly string[] | undefined;
  readonly reason: string;
  readonly role: string | undefined;
  readonly node: string | undefined;
  readonly detail: unknown;
}

/** SOAP's own codes go by their local names. */
const codeText = (code: QName): string =>
  versionOf(code.namespace)
    ? code.localName
    : `{${code.namespace}}${code.localName}`;

export async function faultJson(
  mapping: JsonMapping,
  declared: readonly FaultDescriptor[] = [],
  { name, faultCode, subcodes, reason, role, node, detail }: SoapFault,
): Promise<FaultJson> {
  const element = declared.find((it) => it.fault === name)?.detail;
  return {
    name: element && name,
    code: codeText(faultCode),
    subcodes: subcodes.length > 0 ? subcodes.map(codeText) : undefined,
    reason,
    role,
    node,
    detail: element
      ? await mapping.element(element).toJsonAsync(detail)
      : (detail as XmlElement[] | undefined)?.map(xmlToJson),
  };
}
