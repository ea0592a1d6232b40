// What a caller is told of a failure. It learns of its own mistakes, and of
// faults that were made for it; all else is the owner's business.
import { WebServiceError } from "../core/errors.js";
import { NOT_RUN_HEADER } from "../pipeline/delivery.js";
import type { FeatureContext } from "../pipeline/feature.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { SoapFaultInit } from "../pipeline/message/fault.js";
import { createHeader } from "../pipeline/message/header.js";
import type { Message, ReadListener } from "../pipeline/message/message.js";
import { SOAP11_NS } from "../pipeline/message/soap-version.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { Packet } from "../pipeline/packet.js";
import { isXmlElement } from "../xml/tree.js";
import type { Protocol } from "./protocol.js";
import { readFault } from "./soap/read-fault.js";
import { faultMessage } from "./soap/write-fault.js";

const MAX_REASON = 1000;
const UNWRITABLE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Marks an error that the caller caused. Every copy of the runtime knows this symbol. */
const BLAME = Symbol.for("wsimport.blame");

/** The HTTP status of a blamed error, if it is a special one. */
interface Blame {
  readonly status: number | undefined;
}

const blameOf = (error: unknown): Blame | undefined =>
  (error as { [BLAME]?: Blame } | null | undefined)?.[BLAME];

/**
 * A fault that blames the request: `Client` in SOAP 1.1, `Sender` in 1.2.
 *
 * @example
 * if (order.line.length === 0) throw clientFault("The order is empty.");
 */
export function clientFault(reason: string, init?: SoapFaultInit): SoapFault {
  const faultCode = { namespace: SOAP11_NS, localName: "Client" };
  return new SoapFault(reason, { faultCode, ...init });
}

/**
 * Lets the caller see an error that came of reading its request. The code alone
 * would not do: a call to another service fails with the same codes.
 */
export function blameCaller<T>(error: T, status?: number): T {
  if (!(error instanceof WebServiceError) || blameOf(error)) return error;
  if (error.code === "UNSUPPORTED_MEDIA_TYPE") status = 415;
  else if (!/^(MALFORMED_XML|INVALID_MESSAGE|LIMIT_EXCEEDED)$/.test(error.code))
    return error;
  Reflect.defineProperty(error, BLAME, { value: { status } });
  return error;
}

/**
 * An error with which an endpoint refuses a request. The caller gets a fault that
 * blames it and gives the reason, with this HTTP status if there is one.
 *
 * @example
 * if (isOverQuota(request)) throw requestError("Too many calls.", 429);
 */
export function requestError(reason: string, status?: number): Error {
  return blameCaller(new WebServiceError("INVALID_MESSAGE", reason), status);
}

/** The reason that callers are given while a server is closing. */
export const SHUTTING_DOWN = "The service is shutting down.";

/** The headers of a 503 for a call whose method has not run, and will not. */
export const NOT_RUN_HEADERS: Readonly<Record<string, string>> = {
  "Retry-After": "1",
  [NOT_RUN_HEADER]: "true",
};

/** Makes the 503 error that refuses a valid call before its method runs. */
export function unavailable(reason: string): Error {
  return requestError(
    `${reason} The call was not run, so it is safe to send again.`,
    503,
  );
}

export function readingRequest<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw blameCaller(error);
  }
}

const blamingListener: ReadListener = { onError: (it) => void blameCaller(it) };

/**
 * Marks a request's read errors as the caller's, whichever tube is the first to
 * parse its body.
 */
export function blameReads(message: Message): Message {
  message.readListener = blamingListener;
  return message;
}

/**
 * Whether an error is a fault that this service made, and not one received from
 * a service that it called.
 */
export function isOwnFault(error: unknown): error is SoapFault {
  return (
    error instanceof SoapFault &&
    error.element === undefined &&
    error.status === undefined
  );
}

/** The HTTP status of an error that the caller caused, if it has a special one. */
export function blamedStatus(error: unknown): number | undefined {
  return blameOf(error)?.status;
}

export function isForCaller(error: unknown): boolean {
  return !!blameOf(error) || isOwnFault(error);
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

/**
 * An error's message as a fault reason. It may quote the request, so it is
 * shortened and made safe for XML.
 */
function reasonOf({ message }: Error): string {
  const reason =
    message.length > MAX_REASON ? `${message.slice(0, MAX_REASON)}…` : message;
  return reason.replace(UNWRITABLE, "\ufffd");
}

/** The response for an error: its own fault if it is for the caller, and otherwise one that says nothing. */
export function faultResponse(
  protocol: Protocol,
  request: Packet,
  error: unknown,
  report: (error: unknown, request: Packet) => void,
): Packet {
  const blame = blameOf(error);
  if (blame?.status === 503) {
    const fault = protocol.faultMessage(serverFault((error as Error).message));
    const response = request.createResponse(fault);
    response.status = 503;
    for (const [name, value] of Object.entries(NOT_RUN_HEADERS))
      response.transportHeaders.set(name, value);
    return response;
  }
  if (blame) {
    const fault = clientFault(reasonOf(error as Error));
    const response = request.createResponse(protocol.faultMessage(fault));
    response.status = blame.status;
    return response;
  }
  try {
    if (!isOwnFault(error)) throw error;
    const message = protocol.faultMessage(error);
    return request.createResponse(addFaultHeaders(message, error));
  } catch (unexpected) {
    report(unexpected, request);
    return request.createResponse(protocol.faultMessage(serverFault()));
  }
}

/** A fault that blames the server, and by default tells the caller nothing more. */
export function serverFault(reason = "Internal server error."): SoapFault {
  return new SoapFault(reason);
}

/** Whether a fault in SOAP 1.2's form says that the request was wrong. */
function blamesSender(fault: Message): boolean {
  try {
    return readFault(fault).faultCode?.localName === "Sender";
  } catch {
    // A detail that streams cannot become a tree. If the detail is flawed,
    // writing it reports that.
    return false;
  }
}

/**
 * The HTTP status that SOAP gives a response. A fault has 500, or in SOAP 1.2
 * has `senderFaultStatus` if it blames the sender. A feature passes its context.
 */
export function statusOf(
  message: Message | undefined,
  { senderFaultStatus = 400 }: Pick<FeatureContext, "senderFaultStatus"> = {},
): number {
  if (!message) return 202;
  if (!message.isFault) return 200;
  return message.soapVersion === "1.2" && blamesSender(message)
    ? senderFaultStatus
    : 500;
}

/** The refusal of a call that reaches a closing host. It tells the caller that sending again is safe. */
export function shuttingDownError(): Error {
  return unavailable(SHUTTING_DOWN);
}
