// What the layers of one HTTP exchange tell each other, on the packet.
import type { WebServiceError } from "../core/errors.js";
import type { Packet, PacketKey } from "./packet.js";
import type { TransportHeaders } from "./transport-headers.js";

/**
 * Whether the service may have run the request. It is `false` only while the
 * service has certainly seen no byte of it, or has refused it unrun.
 */
export const mayHaveArrivedKey: PacketKey<boolean> = {
  name: "wsimport.mayHaveArrived",
  scope: "handler",
};

/** A line of calls that wait for a connection. */
export interface ConnectionQueue {
  /** The option that bounds the connections, as messages name it. */
  readonly limit: string;
  /** Whether a call has had its turn since this was last asked. */
  hasMoved(): boolean;
}

/** Set while the request waits for a connection, which is no delay of the server's. */
export const queueKey: PacketKey<ConnectionQueue> = {
  name: "wsimport.queue",
  scope: "handler",
};

/**
 * The header by which an endpoint's 503 promises that the call has not run. A
 * proxy's 503 makes no such promise.
 */
export const NOT_RUN_HEADER = "Call-Not-Run";

export function wasNotRun(reply: {
  readonly status: number;
  readonly headers: TransportHeaders;
}): boolean {
  return reply.status === 503 && reply.headers.get(NOT_RUN_HEADER) === "true";
}

/**
 * The error for a 503 that promises the call has not run, when its fault goes
 * on through the tubes as a reply.
 */
export const notRunKey: PacketKey<WebServiceError> = {
  name: "wsimport.notRun",
  scope: "handler",
};

/** Whether the caller has said that the call is safe to make twice. */
export const idempotentKey: PacketKey<boolean> = {
  name: "wsimport.idempotent",
  scope: "handler",
};

/** The proxy that the request goes through, as messages name it. */
export const proxyKey: PacketKey<string> = {
  name: "wsimport.proxy",
  scope: "handler",
};

/**
 * The explanation of a 401, left by the feature that tried to answer its
 * challenge.
 */
export const loginAdviceKey: PacketKey<string> = {
  name: "wsimport.loginAdvice",
  scope: "handler",
};

/** Credentials that were added on the way out, for errors to mask. */
export const secretsKey: PacketKey<readonly string[]> = {
  name: "wsimport.secrets",
  scope: "handler",
};

/**
 * Records credentials that a request carries, so that error messages mask them.
 */
export function addSecrets(packet: Packet, secrets: readonly string[]): void {
  packet.set(secretsKey, [...(packet.get(secretsKey) ?? []), ...secrets]);
}

/**
 * What a client does for a tube that tries a call again.
 *
 * @inline
 */
export interface Tries {
  /** Reads a fault as the caller would get it, and leaves the reply unread. */
  faultOf(reply: Packet): Promise<WebServiceError | undefined>;
  /**
   * Waits for `delayMs` and for the call's next turn, then puts the new answers of
   * the client's functions in `request`, which must be as the tube first got it.
   */
  renew(request: Packet, delayMs: number): Promise<void>;
}

/** The property through which a tube prepares a further try of a client's call. */
export const triesKey: PacketKey<Tries> = {
  name: "wsimport.tries",
  scope: "handler",
};
