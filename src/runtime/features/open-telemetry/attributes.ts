// What a call is described by, in the terms of OpenTelemetry's RPC semantic
// conventions. No error's message is used, since it may quote a payload.
import { HttpError, parseUrl, SoapFault, WebServiceError } from "../../spi.js";
import type { FeatureContext, QName } from "../../spi.js";
import type { Attributes } from "./api.js";

/** The conventions' value for what is not one of a known set. */
export const OTHER = "_OTHER";

const DEFAULT_PORTS = new Map([
  ["http:", 80],
  ["https:", 443],
]);
const CODES_IN_SOAP12 = new Map([
  ["Client", "Sender"],
  ["Server", "Receiver"],
]);
const CODES_IN_SOAP11 = new Map([
  ["Sender", "Client"],
  ["Receiver", "Server"],
]);

/** A peer chooses its codes, and some put a sentence there. Only an identifier is kept. */
function identifier(text: unknown): string {
  return typeof text === "string" && /^[\w.-]{1,64}$/.test(text) ? text : OTHER;
}

export function systemOf({ plainHttp }: FeatureContext): string {
  return plainHttp ? "xml_http" : "soap";
}

/** Gives `PortType/operation` by the WSDL's names, or as much of it as is known. */
export function methodOf(
  { binding }: FeatureContext,
  operation: string,
): string {
  const portType = /([^:/]+)[:/]$/.exec(binding?.actionBase ?? "")?.[1];
  const name = binding?.operations[operation]?.name ?? operation;
  return portType ? `${portType}/${name}` : name;
}

export function serverOf(address: string): Attributes {
  const url = parseUrl(address);
  if (!url?.hostname) return {};
  const port = Number(url.port) || DEFAULT_PORTS.get(url.protocol);
  return {
    "server.address": url.hostname.replace(/^\[|\]$/g, ""),
    ...(port !== undefined && { "server.port": port }),
  };
}

/** A fault's code as it is on the wire, where an endpoint spells it for its SOAP version. */
function codeOf(
  { localName }: QName,
  { side, soapVersion }: FeatureContext,
): string {
  const spellings = soapVersion === "1.2" ? CODES_IN_SOAP12 : CODES_IN_SOAP11;
  return identifier(
    (side === "server" && spellings.get(localName)) || localName,
  );
}

/** Describes how a call failed. `status` is the HTTP status that an endpoint answered with. */
export function failureOf(
  error: unknown,
  context: FeatureContext,
  status?: number,
): Attributes {
  const serving = context.side === "server";
  // A fault that an endpoint's method got from another service is not the endpoint's answer.
  if (error instanceof SoapFault && !(serving && error.element)) {
    const code = codeOf(error.faultCode, context);
    const subcode = error.subcodes.at(-1);
    return {
      "rpc.response.status_code": code,
      "error.type": error.name === "SoapFault" ? code : identifier(error.name),
      ...(subcode && { "soap.fault.subcode": identifier(subcode.localName) }),
    };
  }
  if (error instanceof HttpError && !serving && error.status >= 300)
    return { "error.type": String(error.status) };
  // SOAP's own failures have 400 or 500, and any other status says more than a code.
  if (status !== undefined && status > 400 && status !== 500)
    return { "error.type": String(status) };
  return {
    "error.type":
      error instanceof WebServiceError
        ? error.code
        : identifier((error as Partial<Error> | undefined)?.name),
  };
}
