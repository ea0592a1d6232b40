// What a caller is told of a failure. It learns of its own mistakes, and of
// faults that were made for it; all else is the owner's business.
import { WebServiceError } from "../core/errors.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { SoapFaultInit } from "../pipeline/message/fault.js";
import { createHeader } from "../pipeline/message/header.js";
import type { Message } from "../pipeline/message/message.js";
import { readFault } from "./soap/read-fault.js";
import { SOAP11_NS } from "../pipeline/message/soap-version.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { faultMessage } from "./soap/write-fault.js";
import { NOT_RUN_HEADER } from "../pipeline/delivery.js";
import type { Packet } from "../pipeline/packet.js";
import { isXmlElement } from "../xml/tree.js";

const MAX_REASON = 1000;
const UNWRITABLE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Errors that the caller caused, with their HTTP status if it is a special one. */
const blamed = new WeakMap<object, number | undefined>();

/** A fault that blames the request: `Client` in SOAP 1.1, `Sender` in 1.2. */
export function clientFault(reason: string, init?: SoapFaultInit): SoapFault {
  const faultCode = { namespace: SOAP11_NS, localName: "Client" };
  return new SoapFault(reason, { faultCode, ...init });
}

/**
 * Lets the caller see an error that came of reading its request. The code alone
 * would not do: a call to another service fails with the same codes.
 */
export function blameCaller<T>(error: T, status?: number): T {
  if (error instanceof WebServiceError && !blamed.has(error)) {
    if (error.code === "UNSUPPORTED_MEDIA_TYPE") blamed.set(error, 415);
    else if (
      /^(MALFORMED_XML|INVALID_MESSAGE|LIMIT_EXCEEDED)$/.test(error.code)
    )
      blamed.set(error, status);
  }
  return error;
}

export function refusal(status: number | undefined, reason: string): Error {
  return blameCaller(new WebServiceError("INVALID_MESSAGE", reason), status);
}

export const SHUTTING_DOWN = "The service is shutting down.";

/** The headers of a 503 for a call whose method has not run, and will not. */
export const NOT_RUN_HEADERS: Readonly<Record<string, string>> = {
  "Retry-After": "1",
  [NOT_RUN_HEADER]: "true",
};

/** Refuses a call that is sound, before its method runs. */
export function unavailable(reason: string): Error {
  return refusal(
    503,
    `${reason} The call was not run, so it is safe to send again.`,
  );
}

export function readingRequest<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw blameCaller(error);
  }
}

/** A body is parsed by whoever first asks for it, so its flaws may show in any tube. */
export function blameReads(message: Message): Message {
  const { payload, readValue, copy } = message;
  message.payload = () => readingRequest(() => payload.call(message));
  message.readValue = (binding, options) =>
    readingRequest(() => readValue.call(message, binding, options));
  message.copy = () => blameReads(copy.call(message));
  return message;
}

/** Whether it was made here, and not received by a client that we call. */
export function isOwnFault(error: unknown): error is SoapFault {
  return (
    error instanceof SoapFault &&
    error.element === undefined &&
    error.status === undefined
  );
}

export function isForCaller(error: unknown): boolean {
  return blamed.has(error as object) || isOwnFault(error);
}

/** The message for a fault that the contract does not declare. */
export function undeclaredFaultMessage(
  version: SoapVersion,
  fault: SoapFault,
): Message {
  if (![fault.detail ?? []].flat().every(isXmlElement)) {
    throw new WebServiceError(
      "INVALID_VALUE",
      `The operation does not declare ${fault.name}, so its detail must be XmlElements.`,
      { cause: fault },
    );
  }
  return faultMessage(version, fault);
}

export function addFaultHeaders(message: Message, fault: SoapFault): Message {
  for (const element of fault.headers)
    message.headers.add(createHeader(element));
  return message;
}

/** It quotes the request, which may be huge or hold what XML cannot. */
function reasonOf({ message }: Error): string {
  const reason =
    message.length > MAX_REASON ? `${message.slice(0, MAX_REASON)}…` : message;
  return reason.replace(UNWRITABLE, "\ufffd");
}

export function faultResponse(
  version: SoapVersion,
  request: Packet,
  error: unknown,
  report: (error: unknown, request: Packet) => void,
): Packet {
  if (blamed.get(error as object) === 503) {
    const fault = serverFault(version, (error as Error).message);
    const response = request.createResponse(fault);
    response.status = 503;
    for (const [name, value] of Object.entries(NOT_RUN_HEADERS))
      response.transportHeaders.set(name, value);
    return response;
  }
  if (blamed.has(error as object)) {
    const fault = clientFault(reasonOf(error as Error));
    const response = request.createResponse(faultMessage(version, fault));
    response.status = blamed.get(error as object);
    return response;
  }
  try {
    if (!isOwnFault(error)) throw error;
    const message = undeclaredFaultMessage(version, error);
    return request.createResponse(addFaultHeaders(message, error));
  } catch (unexpected) {
    report(unexpected, request);
    return request.createResponse(serverFault(version));
  }
}

export function serverFault(
  version: SoapVersion,
  reason = "Internal server error.",
): Message {
  return faultMessage(version, new SoapFault(reason));
}

/** The HTTP status that SOAP gives a response. */
export function statusOf(message: Message | undefined): number {
  if (!message) return 202;
  if (!message.isFault) return 200;
  if (message.soapVersion === "1.1") return 500;
  try {
    return readFault(message).faultCode?.localName === "Sender" ? 400 : 500;
  } catch {
    // A detail that streams cannot be a tree. If it is flawed, writing will tell.
    return 500;
  }
}
