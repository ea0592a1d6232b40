import * as xs from "./notation.js";
import type { StandardSchema } from "./notation.js";

const { any, attribute, complex, element, otherAttributes } = xs;
const { sequence, text } = xs;

const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";

/** A global element with its type, which is named after it. */
function typed(name: string, ...content: string[]): string {
  return element(name, `tns:${name}Type`) + complex(`${name}Type`, ...content);
}

function typedMixed(name: string, ...content: string[]): string {
  return xs.mixed(typed(name, ...content));
}

function utility(): string[] {
  const common = [attribute("tns:Id"), otherAttributes];
  return [
    xs.enumeration("tTimestampFault", "QName", "MessageExpired"),
    attribute("Id", "ID"),
    xs.attributeGroup("commonAtts", ...common),
    text("AttributedDateTime", "string", ...common),
    text("AttributedURI", "anyURI", ...common),
    element("Created", "tns:AttributedDateTime"),
    element("Expires", "tns:AttributedDateTime"),
    typed(
      "Timestamp",
      sequence(
        element("tns:Created?"),
        element("tns:Expires?"),
        any("*", "##other"),
      ),
      ...common,
    ),
  ];
}

function extensions(): string[] {
  const id = attribute("wsu:Id");
  const valueType = attribute("ValueType", "anyURI");
  return [
    text("AttributedString", "string", id, otherAttributes),
    text("PasswordString", "tns:AttributedString", attribute("Type", "anyURI")),
    text(
      "EncodedString",
      "tns:AttributedString",
      attribute("EncodingType", "anyURI"),
    ),
    ...["BinarySecurityToken", "KeyIdentifier"].flatMap((name) => [
      element(name, `tns:${name}Type`),
      text(`${name}Type`, "tns:EncodedString", valueType),
    ]),
    element("Password", "tns:PasswordString"),
    element("Nonce", "tns:EncodedString"),
    element("Security", "tns:SecurityHeaderType"),
    complex("SecurityHeaderType", xs.anyElements, otherAttributes),
    typed(
      "UsernameToken",
      sequence(element("Username", "tns:AttributedString"), any("*")),
      id,
      otherAttributes,
    ),
    typed("Reference", attribute("URI", "anyURI"), valueType, otherAttributes),
    typed("Embedded", xs.anyElements, valueType, otherAttributes),
    typed("TransformationParameters", xs.anyElements, otherAttributes),
    xs.enumeration(
      "FaultcodeEnum",
      "QName",
      `UnsupportedSecurityToken UnsupportedAlgorithm InvalidSecurity InvalidSecurityToken
      FailedAuthentication FailedCheck SecurityTokenUnavailable`,
    ),
    xs.list("tUsage", "anyURI"),
    attribute("Usage", "tns:tUsage"),
    typed(
      "SecurityTokenReference",
      xs.anyElements,
      id,
      attribute("tns:Usage"),
      otherAttributes,
    ),
  ];
}

function signature(): string[] {
  const id = attribute("Id", "ID");
  const uri = attribute("URI", "anyURI");
  const type = attribute("Type", "anyURI");
  const binary = (spec: string): string => element(spec, "tns:CryptoBinary");
  const refs = (...specs: string[]): string[] =>
    specs.map((spec) => element(`tns:${spec}`));
  const other = any("", "##other");
  return [
    xs.simple("CryptoBinary", "base64Binary"),
    xs.simple("DigestValueType", "base64Binary"),
    xs.simple("HMACOutputLengthType", "integer"),
    element("DigestValue", "tns:DigestValueType"),
    element("SignatureValue", "tns:SignatureValueType"),
    text("SignatureValueType", "base64Binary", id),
    element("KeyName", "string"),
    element("MgmtData", "string"),
    typed(
      "Signature",
      sequence(...refs("SignedInfo", "SignatureValue", "KeyInfo?", "Object*")),
      id,
    ),
    typed(
      "SignedInfo",
      sequence(
        ...refs("CanonicalizationMethod", "SignatureMethod", "Reference+"),
      ),
      id,
    ),
    ...[
      "CanonicalizationMethod",
      "SignatureMethod",
      "DigestMethod",
      "Transform",
    ].map((name) =>
      typedMixed(name, xs.anyElements, attribute("Algorithm!", "anyURI")),
    ),
    typed(
      "Reference",
      sequence(...refs("Transforms?", "DigestMethod", "DigestValue")),
      id,
      uri,
      type,
    ),
    typed("Transforms", sequence(...refs("Transform+"))),
    typedMixed(
      "KeyInfo",
      xs.repeatedChoice(
        ...refs(
          "KeyName",
          "KeyValue",
          "RetrievalMethod",
          "X509Data",
          "PGPData",
          "SPKIData",
          "MgmtData",
        ),
        other,
      ),
      id,
    ),
    typedMixed(
      "KeyValue",
      `<choice>${refs("DSAKeyValue", "RSAKeyValue").join("")}${other}</choice>`,
    ),
    typed("RSAKeyValue", sequence(binary("Modulus"), binary("Exponent"))),
    typed(
      "DSAKeyValue",
      sequence(
        ...["P?", "Q?", "G?", "Y", "J?", "Seed?", "PgenCounter?"].map(binary),
      ),
    ),
    typed("RetrievalMethod", sequence(...refs("Transforms?")), uri, type),
    typed(
      "X509Data",
      xs.repeatedChoice(
        element("X509IssuerSerial", "tns:X509IssuerSerialType"),
        element("X509SubjectName", "string"),
        ...["X509SKI", "X509Certificate", "X509CRL"].map((name) =>
          element(name, "base64Binary"),
        ),
        other,
      ),
    ),
    complex(
      "X509IssuerSerialType",
      sequence(
        element("X509IssuerName", "string"),
        element("X509SerialNumber", "integer"),
      ),
    ),
    typed("PGPData", xs.anyElements),
    typed("SPKIData", xs.anyElements),
    typed("Manifest", sequence(...refs("Reference+")), id),
    typed("SignatureProperties", sequence(...refs("SignatureProperty+")), id),
    typedMixed(
      "SignatureProperty",
      xs.anyElements,
      attribute("Target!", "anyURI"),
      id,
    ),
    typedMixed(
      "Object",
      xs.anyElements,
      id,
      attribute("MimeType", "string"),
      attribute("Encoding", "anyURI"),
    ),
  ];
}

export const securitySchemas: readonly StandardSchema[] = [
  {
    namespace: `${WSS}wssecurity-utility-1.0.xsd`,
    prefix: "wsu",
    content: utility,
  },
  {
    namespace: `${WSS}wssecurity-secext-1.0.xsd`,
    prefix: "wsse",
    content: extensions,
  },
  {
    namespace: "http://www.w3.org/2000/09/xmldsig#",
    prefix: "ds",
    textApart: /^(\w+Method|Transform|KeyInfo|KeyValue|SignatureProperty)Type$/,
    content: signature,
  },
];
