import { messageOf } from "../core/errors.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { Packet } from "../pipeline/packet.js";
import { remoteAddressKey } from "./context.js";

const MAX_LOGGED = 500;

/** A request that an endpoint has turned away, as `onRejected` is told of it. */
export interface Rejection {
  /** The HTTP status of the reply. It is 202 if the fault went to another address, or nowhere. */
  readonly status: number;
  /** The cause as one line of at most 500 characters, which is safe to log. */
  readonly reason: string;
  /** The cause itself. Its message may quote the request at any length. */
  readonly error: unknown;
  /** The method's name, if the request got far enough to tell. */
  readonly operation: string | undefined;
  /** The IP address of the connection's other end. */
  readonly remoteAddress: string | undefined;
}

/** Makes text that may quote a caller short, and keeps it from forging or reordering the lines of a log. */
export function logSafe(text: string): string {
  return text
    .slice(0, MAX_LOGGED)
    .replace(/[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, " ");
}

export function rejectionOf(
  request: Packet,
  status: number,
  error: unknown,
): Rejection {
  return {
    status,
    reason: logSafe(
      error instanceof SoapFault ? error.reason : messageOf(error),
    ),
    error,
    operation: request.operation?.name,
    remoteAddress: request.get(remoteAddressKey),
  };
}
