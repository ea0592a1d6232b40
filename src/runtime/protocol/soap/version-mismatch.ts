import { WebServiceError } from "../../core/errors.js";
import { SoapFault } from "../../pipeline/message/fault.js";
import { createHeader } from "../../pipeline/message/header.js";
import type { Message } from "../../pipeline/message/message.js";
import {
  envelopeNamespace,
  soapName,
} from "../../pipeline/message/soap-version.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import { faultMessage } from "./write-fault.js";
import { xmlElement } from "../../xml/api.js";
import type { QName } from "../../xml/names.js";

/** Whether decoding failed on a root that SOAP answers with VersionMismatch. */
export function isForeignEnvelope(error: unknown, own: SoapVersion): boolean {
  const root =
    error instanceof WebServiceError &&
    (error.cause as Partial<QName> | undefined)?.localName;
  return own === "1.1" ? root === "Envelope" : typeof root === "string";
}

/**
 * Makes the VersionMismatch fault. A SOAP 1.1 sender is answered in SOAP 1.1,
 * which is all that it can read.
 */
export function versionMismatch(
  own: SoapVersion,
  sent: SoapVersion = own,
): Message {
  const version = sent === "1.1" ? sent : own;
  const namespace = envelopeNamespace(own);
  const message = faultMessage(
    version,
    new SoapFault(`Expected a SOAP ${own} Envelope, in ${namespace}.`, {
      faultCode: soapName(version, "VersionMismatch"),
    }),
  );
  const name = (localName: string): QName => soapName("1.2", localName, "up");
  const supported = {
    ...xmlElement(name("SupportedEnvelope"), { qname: "own:Envelope" }),
    namespaces: { own: namespace },
  };
  message.headers.add(
    createHeader(xmlElement(name("Upgrade"), {}, [supported])),
  );
  return message;
}
