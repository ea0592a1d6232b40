import * as xs from "./notation.js";
import type { StandardSchema } from "./notation.js";

const { attribute, complex, element, otherAttributes, sequence, text } = xs;

function headers(uri: string, relationship: string): string[] {
  return [
    ...["EndpointReference", "ReplyTo", "From", "FaultTo"].map((name) =>
      element(name, "tns:EndpointReferenceType"),
    ),
    ...["MessageID", "To", "Action"].map((name) => element(name, `tns:${uri}`)),
    element("RelatesTo", `tns:${relationship}`),
    text(uri, "anyURI", otherAttributes),
  ];
}

function endpointReference(...children: string[]): string {
  const content = sequence(...children, xs.any("*", "##other"));
  return complex("EndpointReferenceType", content, otherAttributes);
}

function submission(): string[] {
  return [
    ...headers("AttributedURI", "Relationship"),
    endpointReference(
      element("Address", "tns:AttributedURI"),
      element("ReferenceProperties?", "tns:ReferencePropertiesType"),
      element("ReferenceParameters?", "tns:ReferenceParametersType"),
      element("PortType?", "tns:AttributedQName"),
      element("ServiceName?", "tns:ServiceNameType"),
    ),
    complex("ReferencePropertiesType", xs.anyElements),
    complex("ReferenceParametersType", xs.anyElements),
    text("AttributedQName", "QName", otherAttributes),
    text(
      "ServiceNameType",
      "QName",
      attribute("PortName", "NCName"),
      otherAttributes,
    ),
    text(
      "Relationship",
      "anyURI",
      attribute("RelationshipType", "QName"),
      otherAttributes,
    ),
    text("RetryAfterType", "nonNegativeInteger", otherAttributes),
    element("RetryAfter", "tns:RetryAfterType"),
    attribute("Action", "anyURI"),
  ];
}

function recommendation(): string[] {
  return [
    ...headers("AttributedURIType", "RelatesToType"),
    endpointReference(
      element("Address", "tns:AttributedURIType"),
      element("tns:ReferenceParameters?"),
      element("tns:Metadata?"),
    ),
    ...["ReferenceParameters", "Metadata"].flatMap((name) => [
      element(name, `tns:${name}Type`),
      complex(`${name}Type`, xs.anyElements, otherAttributes),
    ]),
    text(
      "RelatesToType",
      "anyURI",
      attribute("RelationshipType", "anyURI"),
      otherAttributes,
    ),
    text("AttributedQNameType", "QName", otherAttributes),
    text("AttributedUnsignedLongType", "unsignedLong", otherAttributes),
    element("RetryAfter", "tns:AttributedUnsignedLongType"),
    element("ProblemHeaderQName", "tns:AttributedQNameType"),
    element("ProblemIRI", "tns:AttributedURIType"),
    element("ProblemAction", "tns:ProblemActionType"),
    complex(
      "ProblemActionType",
      sequence(element("tns:Action?"), element("SoapAction?", "anyURI")),
      otherAttributes,
    ),
    element("ProblemHeader", "tns:AttributedAnyType"),
    complex("AttributedAnyType", sequence(xs.any("")), otherAttributes),
    xs.enumeration(
      "RelationshipType",
      "anyURI",
      "http://www.w3.org/2005/08/addressing/reply",
    ),
    xs.union("RelationshipTypeOpenEnum", "tns:RelationshipType anyURI"),
    xs.enumeration(
      "FaultCodesType",
      "QName",
      `InvalidAddressingHeader InvalidAddress InvalidEPR InvalidCardinality
      MissingAddressInEPR DuplicateMessageID ActionMismatch MessageAddressingHeaderRequired
      DestinationUnreachable ActionNotSupported EndpointUnavailable`,
    ),
    xs.union("FaultCodesOpenEnumType", "tns:FaultCodesType QName"),
    attribute("IsReferenceParameter", "boolean"),
  ];
}

export const addressingSchemas: readonly StandardSchema[] = [
  {
    namespace: "http://www.w3.org/2005/08/addressing",
    prefix: "wsa",
    content: recommendation,
  },
  {
    namespace: "http://schemas.xmlsoap.org/ws/2004/08/addressing",
    prefix: "wsa2004",
    content: submission,
  },
];
