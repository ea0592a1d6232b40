// What a caller is told when its call fails. An error's message may quote the service's
// address or reply, so the caller gets fixed words and the owner gets the error.
import type { JsonMapping } from "../binding/json/mapping.js";
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import { WebServiceError } from "../core/errors.js";
import type { ErrorCode } from "../core/errors.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Packet } from "../pipeline/packet.js";
import { HttpError } from "../protocol/http-error.js";
import { faultJson } from "./forms.js";
import { maskJson, maskOf } from "./masking.js";
import { ErrorReply } from "./replies.js";

const SEE_LOG = "The gateway's log has the cause.";

const UNREADABLE = [502, "The service's reply could not be read."] as const;

const FAILURES: Partial<Record<ErrorCode, readonly [number, string]>> = {
  TIMEOUT: [504, "The service did not answer in time. The call may have run."],
  CONNECTION_FAILED: [502, "The connection to the service failed."],
  SECURITY_FAILED: [502, "The service's reply failed the security checks."],
  LIMIT_EXCEEDED: [502, "A message is over a limit of the gateway's client."],
  SOAP_FAULT: [502, "The service answered with a fault."],
  MALFORMED_XML: UNREADABLE,
  INVALID_MESSAGE: UNREADABLE,
  NOT_UNDERSTOOD: UNREADABLE,
  UNSUPPORTED_MEDIA_TYPE: UNREADABLE,
  CLIENT_CLOSED: [503, "The gateway's client is closed."],
};

/** The reply for an error that is not the caller's. */
export function failureReply(error: unknown): ErrorReply {
  const code = error instanceof WebServiceError ? error.code : "CALL_FAILED";
  const [status, message] =
    error instanceof HttpError
      ? [
          error.status === 504 ? 504 : 502,
          `The service answered HTTP ${error.status}.`,
        ]
      : (FAILURES[code] ?? [500, "The gateway failed."]);
  return new ErrorReply(status, { code, message: `${message} ${SEE_LOG}` });
}

/**
 * A declared fault is part of the contract, and is a 422 with its typed detail. Any other
 * is a 502 without its detail, which is mostly a stack trace.
 */
export async function faultReply(
  mapping: JsonMapping,
  { faults }: OperationDescriptor,
  error: SoapFault,
  request: Packet | undefined,
): Promise<ErrorReply> {
  const isDeclared = faults?.some((it) => it.detail && it.fault === error.name);
  // An interceptor's own fault has no request by which to mask it.
  if (!isDeclared && !request) return failureReply(error);
  const { name, code, subcodes, reason, detail } = await faultJson(
    mapping,
    faults,
    isDeclared ? error : ({ ...error, detail: undefined } as SoapFault),
  );
  const mask = request ? maskOf(request) : (text: string) => text;
  const fault = maskJson({ code, subcodes, reason, detail }, mask) as object;
  return new ErrorReply(isDeclared ? 422 : 502, {
    code: "SOAP_FAULT",
    message: mask(reason),
    fault: { name, ...fault },
  });
}
