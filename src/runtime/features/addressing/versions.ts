import { xmlElement } from "../../spi.js";
import type { XmlElement, XmlName, XmlNode } from "../../spi.js";

export const WSA_NS = "http://www.w3.org/2005/08/addressing";
const WSA2004_NS = "http://schemas.xmlsoap.org/ws/2004/08/addressing";

/** W3C's recommendation 1.0, or the member submission of 2004/08. */
export type AddressingVersion = "w3c" | "submission";

/** The reference parameter that names an instance, as the JAX-WS RI spells it. */
export const OBJECT_ID: XmlName = {
  namespace: "http://jax-ws.dev.java.net/xml/ns/",
  localName: "objectId",
  prefix: "jaxws",
};

export function addressingNamespace(version: AddressingVersion): string {
  return version === "w3c" ? WSA_NS : WSA2004_NS;
}

export function addressingVersionOf(
  namespace: string,
): AddressingVersion | undefined {
  if (namespace === WSA_NS) return "w3c";
  return namespace === WSA2004_NS ? "submission" : undefined;
}

export function wsaName(
  version: AddressingVersion,
  localName: string,
): XmlName {
  return { namespace: addressingNamespace(version), localName, prefix: "wsa" };
}

export function wsaElement(
  version: AddressingVersion,
  localName: string,
  content: string | readonly XmlNode[],
): XmlElement {
  return xmlElement(wsaName(version, localName), [], content);
}

/** The address that stands for the connection which the request came on. */
export function anonymousAddress(version: AddressingVersion): string {
  return version === "w3c"
    ? `${WSA_NS}/anonymous`
    : `${WSA2004_NS}/role/anonymous`;
}

/**
 * Whether an address is the anonymous one of either version, since senders mix
 * the two.
 */
export function isAnonymous(address: string): boolean {
  return (
    address === anonymousAddress("w3c") ||
    address === anonymousAddress("submission")
  );
}

/** Whether an address is `none`, to which messages are dropped. */
export function isNone(address: string): boolean {
  return address === `${WSA_NS}/none`;
}
