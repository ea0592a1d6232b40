import { SOAP12_ENC_NS, SOAP_ENC_NS } from "../../runtime/xml/names.js";
import { SIMPLE_TYPE_NAMES } from "../builtin-types.js";
import { WSDL_NS } from "../namespaces.js";
import * as xs from "./notation.js";
import type { StandardSchema } from "./notation.js";

const { attribute, complex, element, sequence, simple, unqualified } = xs;

/**
 * `id`, `href` and the like are handled by the encoding itself. So the types
 * that exist only to carry them are simple here, and the groups are empty.
 */
function encoding(attributes: readonly string[]): string[] {
  const names = SIMPLE_TYPE_NAMES.filter((name) => name !== "anySimpleType");
  return [
    ...names.map((name) => simple(name, name)),
    simple("base64", "base64Binary"),
    simple("arrayCoordinate", "string"),
    complex("Array", xs.anyElements),
    complex("Struct", xs.anyElements),
    ...[...names, "base64", "Array", "Struct"].map((name) =>
      element(name, `tns:${name}`),
    ),
    element("anyType", "anyType"),
    ...["Array", "Struct"].map(
      (name) => `<group name="${name}">${xs.anyElements}</group>`,
    ),
    ...["common", "array", "arrayMember"].map((name) =>
      xs.attributeGroup(`${name}Attributes`),
    ),
    ...["arrayType", ...attributes].map((name) => attribute(name, "string")),
  ];
}

function envelope(...afterBody: string[]): string[] {
  return [
    ...["Envelope", "Header", "Body", "Fault"].map((name) =>
      element(name, `tns:${name}`),
    ),
    complex(
      "Envelope",
      sequence(element("tns:Header?"), element("tns:Body"), ...afterBody),
      xs.otherAttributes,
    ),
    ...["Header", "Body", "detail"].map((name) =>
      complex(name, xs.anyElements, xs.otherAttributes),
    ),
  ];
}

export const soapSchemas: readonly StandardSchema[] = [
  {
    namespace: SOAP_ENC_NS,
    prefix: "soapenc",
    content: () => encoding(["offset", "position", "root"]),
  },
  {
    namespace: SOAP12_ENC_NS,
    prefix: "enc",
    content: () => encoding(["itemType", "arraySize", "id", "ref", "nodeType"]),
  },
  {
    namespace: "http://schemas.xmlsoap.org/soap/envelope/",
    prefix: "soapenv",
    content: () => [
      ...envelope(xs.any("*", "##other")),
      complex(
        "Fault",
        sequence(
          element("faultcode", "QName", unqualified),
          element("faultstring", "string", unqualified),
          element("faultactor?", "anyURI", unqualified),
          element("detail?", "tns:detail", unqualified),
        ),
      ),
      // SOAP 1.1 takes only "0" and "1", which a boolean would not be written as.
      simple("flag", "unsignedByte", '<maxInclusive value="1"/>'),
      attribute("mustUnderstand", "tns:flag"),
      attribute("actor", "anyURI"),
      xs.list("encodingStyle", "anyURI"),
      attribute("encodingStyle", "tns:encodingStyle"),
      xs.attributeGroup("encodingStyle", attribute("tns:encodingStyle")),
    ],
  },
  {
    namespace: "http://www.w3.org/2003/05/soap-envelope",
    prefix: "env",
    content: () => [
      ...envelope(),
      complex(
        "Fault",
        sequence(
          element("Code", "tns:faultcode"),
          element("Reason", "tns:faultreason"),
          element("Node?", "anyURI"),
          element("Role?", "anyURI"),
          element("Detail?", "tns:detail"),
        ),
      ),
      ...["faultcode", "subcode"].map((name) =>
        complex(
          name,
          sequence(
            element("Value", "QName"),
            element("Subcode?", "tns:subcode"),
          ),
        ),
      ),
      complex("faultreason", sequence(element("Text+", "tns:reasontext"))),
      xs.text("reasontext", "string", attribute("xml:lang!")),
      xs.enumeration(
        "faultcodeEnum",
        "QName",
        "DataEncodingUnknown MustUnderstand Receiver Sender VersionMismatch",
      ),
      ...["NotUnderstood", "Upgrade"].map((name) =>
        element(name, `tns:${name}Type`),
      ),
      ...["NotUnderstoodType", "SupportedEnvType"].map((name) =>
        complex(name, attribute("qname!", "QName")),
      ),
      complex(
        "UpgradeType",
        sequence(element("SupportedEnvelope+", "tns:SupportedEnvType")),
      ),
      attribute("mustUnderstand", "boolean"),
      attribute("relay", "boolean"),
      attribute("role", "anyURI"),
      attribute("encodingStyle", "anyURI"),
    ],
  },
  {
    namespace: WSDL_NS,
    prefix: "wsdl",
    content: () => [
      attribute("arrayType", "string"),
      attribute("required", "boolean"),
    ],
  },
];
