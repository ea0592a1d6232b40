import { XML_NS, XSD_NS } from "../../runtime/xml/names.js";
import { XMIME_NAMESPACES } from "../namespaces.js";
import * as xs from "./notation.js";
import type { StandardSchema } from "./notation.js";
import { xlinkSchema } from "./xlink.js";

const { attribute, attributeGroup, complex, element, simple, text } = xs;

export const xmlSchemas: readonly StandardSchema[] = [
  {
    namespace: XML_NS,
    prefix: "xml",
    content: () => [
      // Not xs:language, since it may be empty.
      attribute("lang", "token"),
      '<attribute name="space"><simpleType><restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction></simpleType></attribute>',
      attribute("base", "anyURI"),
      attribute("id", "ID"),
      attributeGroup(
        "specialAttrs",
        ...["base", "lang", "space", "id"].map((name) =>
          attribute(`xml:${name}`),
        ),
      ),
    ],
  },
  {
    // A .NET DataSet carries its own schema.
    namespace: XSD_NS,
    prefix: "xsd",
    content: () => [element("schema", "anyType")],
  },
  ...XMIME_NAMESPACES.map((namespace) => ({
    namespace,
    prefix: "xmime",
    content: () => [
      attribute("contentType", "string"),
      attribute("expectedContentTypes", "string"),
      ...["base64Binary", "hexBinary"].map((name) =>
        text(name, name, attribute("tns:contentType")),
      ),
    ],
  })),
  {
    namespace: "http://www.w3.org/2004/08/xop/include",
    prefix: "xop",
    content: () => [
      element("Include", "tns:Include"),
      complex(
        "Include",
        xs.sequence(xs.any("*", "##other")),
        attribute("href!", "anyURI"),
        xs.otherAttributes,
      ),
    ],
  },
  {
    namespace: "http://ws-i.org/profiles/basic/1.1/xsd",
    prefix: "swaref",
    content: () => [simple("swaRef", "anyURI")],
  },
  xlinkSchema,
];
