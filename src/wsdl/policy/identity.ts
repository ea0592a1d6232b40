// The certificate that WCF publishes in a port's `Identity`.
import { X509Certificate } from "node:crypto";
import type { Element } from "@xmldom/xmldom";
import { childElements } from "../../documents/dom.js";
import { portReference } from "../extensions/addressing-keys.js";
import type { WSDLObject } from "../model.js";

const PATH = ["Identity", "KeyInfo", "X509Data", "X509Certificate"];

/** The first certificate is the service's own, and any others are its issuers'. */
export function identityOf(port: WSDLObject): X509Certificate | undefined {
  let found: Element[] = [port.get(portReference) ?? []].flat();
  for (const localName of PATH)
    found = found
      .flatMap(childElements)
      .filter((it) => it.localName === localName);
  if (!found[0]) return undefined;
  try {
    return new X509Certificate(
      Buffer.from(found[0].textContent ?? "", "base64"),
    );
  } catch {
    // Without a readable one, the user is asked for the certificate as usual.
    return undefined;
  }
}
