import type { Feature } from "../../pipeline/feature.js";
import { SoapFault } from "../../pipeline/message/fault.js";
import type { Message } from "../../pipeline/message/message.js";
import { soapName } from "../../pipeline/message/soap-version.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import type { Tube } from "../../pipeline/tube.js";
import { attributeOf, xmlElement } from "../../xml/api.js";
import type { XmlElement } from "../../xml/element.js";
import { formatName, XML_NS } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import { requestError } from "../caller-faults.js";
import type { HandlerOptions } from "../handlers/options.js";
import { checkingFeature, notUnderstood } from "./must-understand.js";
import type { DeclaredHeaders } from "./must-understand.js";

const MAX_REASON = 1000;

function notUnderstoodHeader({ namespace, localName }: QName): XmlElement {
  const prefix = namespace === XML_NS ? "xml" : namespace && "h";
  const qname = prefix ? `${prefix}:${localName}` : localName;
  return {
    ...xmlElement(soapName("1.2", "NotUnderstood"), { qname }),
    namespaces: { [prefix]: namespace },
  };
}

function mustUnderstandFault(version: SoapVersion, names: QName[]): SoapFault {
  const list = names.map(formatName).join(", ").slice(0, MAX_REASON);
  return new SoapFault(`Headers that are not understood: ${list}.`, {
    faultCode: soapName(version, "MustUnderstand"),
    headers: version === "1.2" ? names.map(notUnderstoodHeader) : [],
  });
}

/**
 * Refuses a garbled `mustUnderstand` flag, since reading it as `false` could
 * skip a header that the sender insists on.
 */
function checkFlags({ headers, soapVersion }: Message): void {
  for (const header of headers) {
    const flag = soapName(soapVersion, "mustUnderstand");
    const value = attributeOf(header.toElement(), flag)?.trim() ?? "0";
    if (["0", "1", "false", "true"].includes(value)) continue;
    throw requestError(
      `The mustUnderstand of ${formatName(header.name)} is not a boolean.`,
    );
  }
}

/** A server's check of requests. */
export function serverMustUnderstand(
  options: HandlerOptions,
  declared: DeclaredHeaders,
): Feature {
  const check = notUnderstood(options, declared);
  const mustUnderstand: Tube = {
    process(request, next) {
      const { message } = request;
      if (message?.headers.items.length) {
        checkFlags(message);
        const names = check(request);
        if (names.length > 0)
          throw mustUnderstandFault(message.soapVersion, names);
      }
      return next(request);
    },
  };
  return checkingFeature(mustUnderstand);
}
