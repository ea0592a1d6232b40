import type { XmlName } from "../../spi.js";

export const WSS_10 = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss";
export const WSS_11 =
  "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1";
export const BASE64: string = `${WSS_10}-soap-message-security-1.0#Base64Binary`;

export const DS_NS = "http://www.w3.org/2000/09/xmldsig#";
export const XENC_NS = "http://www.w3.org/2001/04/xmlenc#";
export const XENC11_NS = "http://www.w3.org/2009/xmlenc11#";
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
export const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
export const ENVELOPED: string = `${DS_NS}enveloped-signature`;

type Names = (localName: string) => XmlName;

const names =
  (prefix: string, namespace: string): Names =>
  (localName) => ({ namespace, localName, prefix });

export const wsse: Names = names("wsse", `${WSS_10}-wssecurity-secext-1.0.xsd`);
export const wsu: Names = names("wsu", `${WSS_10}-wssecurity-utility-1.0.xsd`);
export const wsse11: Names = names(
  "wsse11",
  "http://docs.oasis-open.org/wss/oasis-wss-wssecurity-secext-1.1.xsd",
);
export const ds: Names = names("ds", DS_NS);
export const ec: Names = names("ec", EXCLUSIVE);
export const xenc: Names = names("xenc", XENC_NS);
export const xenc11: Names = names("xenc11", XENC11_NS);
