/** A version of SOAP. */
export type SoapVersion = "1.1" | "1.2";

export const SOAP11_NS = "http://schemas.xmlsoap.org/soap/envelope/";
export const SOAP12_NS = "http://www.w3.org/2003/05/soap-envelope";

/** The namespace of the Envelope in a SOAP version. */
export function envelopeNamespace(version: SoapVersion): string {
  return version === "1.1" ? SOAP11_NS : SOAP12_NS;
}

/** The SOAP version whose Envelope has this namespace, if there is one. */
export function versionOf(namespace: string): SoapVersion | undefined {
  if (namespace === SOAP11_NS) return "1.1";
  return namespace === SOAP12_NS ? "1.2" : undefined;
}

/** A name in the envelope's namespace. */
export function soapName(
  version: SoapVersion,
  localName: string,
  prefix = "soap",
): { namespace: string; localName: string; prefix: string } {
  return { namespace: envelopeNamespace(version), localName, prefix };
}
