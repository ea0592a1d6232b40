// The faults that WS-Addressing defines, in the words of either version.
import { SoapFault, soapName } from "../../spi.js";
import type { SoapVersion, XmlElement } from "../../spi.js";
import { wsaElement, wsaName, WSA_NS } from "./versions.js";
import type { AddressingVersion } from "./versions.js";

export interface Dialect {
  readonly version: AddressingVersion;
  readonly soapVersion: SoapVersion;
}

/** W3C's reasons for which a header is invalid. */
export type Invalidity =
  | "InvalidAddress"
  | "InvalidEPR"
  | "InvalidCardinality"
  | "MissingAddressInEPR"
  | "ActionMismatch"
  | "OnlyAnonymousAddressSupported"
  | "OnlyNonAnonymousAddressSupported";

/**
 * The most characters that a fault quotes, since what a sender wrote may be of
 * any length.
 */
const MAX_QUOTE = 500;

function fault(
  { version, soapVersion }: Dialect,
  codes: readonly string[],
  reason: string,
  detail: XmlElement[] = [],
): SoapFault {
  const blame = codes[0] === "EndpointUnavailable" ? "Server" : "Client";
  // SOAP 1.1 keeps the detail for faults of the body.
  const inHeader = soapVersion === "1.1" && version === "w3c" && detail[0];
  return new SoapFault(reason, {
    faultCode: soapName("1.1", blame),
    subcodes: codes.map((code) => wsaName(version, code)),
    detail: soapVersion === "1.2" ? detail : undefined,
    headers: inHeader ? [wsaElement(version, "FaultDetail", detail)] : [],
  });
}

function problemHeader(localName: string): XmlElement[] {
  const element = wsaElement("w3c", "ProblemHeaderQName", `wsa:${localName}`);
  return [{ ...element, namespaces: { wsa: WSA_NS } }];
}

export function headerRequired(dialect: Dialect, localName: string): SoapFault {
  const reason = `The WS-Addressing header ${localName} is required.`;
  return dialect.version === "w3c"
    ? fault(
        dialect,
        ["MessageAddressingHeaderRequired"],
        reason,
        problemHeader(localName),
      )
    : fault(dialect, ["MessageInformationHeaderRequired"], reason);
}

export function invalidHeader(
  dialect: Dialect,
  localName: string,
  invalidity: Invalidity,
  cause: string,
): SoapFault {
  const reason = `The WS-Addressing header ${localName} is invalid: ${cause}.`;
  return dialect.version === "w3c"
    ? fault(
        dialect,
        ["InvalidAddressingHeader", invalidity],
        reason,
        problemHeader(localName),
      )
    : fault(dialect, ["InvalidMessageInformationHeader"], reason);
}

export function actionNotSupported(
  dialect: Dialect,
  action: string,
  expected: string | undefined,
): SoapFault {
  const { version } = dialect;
  const quoted = Array.from(action.slice(0, 2 * MAX_QUOTE))
    .slice(0, MAX_QUOTE)
    .join("");
  const element = wsaElement(version, "Action", quoted);
  return fault(
    dialect,
    ["ActionNotSupported"],
    expected === undefined
      ? `No operation has the action "${quoted}".`
      : `The action "${quoted}" does not go with this body, whose action is "${expected}".`,
    [
      version === "w3c"
        ? wsaElement(version, "ProblemAction", [element])
        : element,
    ],
  );
}

export function destinationUnreachable(
  dialect: Dialect,
  reason: string,
): SoapFault {
  return fault(dialect, ["DestinationUnreachable"], reason);
}

export function endpointUnavailable(
  dialect: Dialect,
  reason: string,
): SoapFault {
  return fault(dialect, ["EndpointUnavailable"], reason);
}
