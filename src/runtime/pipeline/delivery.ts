// What the layers of one HTTP exchange tell each other, on the packet.
import type { WebServiceError } from "../core/errors.js";
import type { Packet, PacketKey } from "./packet.js";
import type { TransportHeaders } from "./transport-headers.js";

/** `false` only while it is certain that the service has seen no byte of the request, or has refused it unrun. */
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

/** On a 503, an endpoint's word that the call has not run. A proxy's 503 promises no such thing. */
export const NOT_RUN_HEADER = "Call-Not-Run";

export function wasNotRun(reply: {
  readonly status: number;
  readonly headers: TransportHeaders;
}): boolean {
  return reply.status === 503 && reply.headers.get(NOT_RUN_HEADER) === "true";
}

/** Set where such a 503 carries a fault, which goes on through the tubes as a reply. */
export const notRunKey: PacketKey<WebServiceError> = {
  name: "wsimport.notRun",
  scope: "handler",
};

/** The caller says that doing the call twice is like doing it once. */
export const idempotentKey: PacketKey<boolean> = {
  name: "wsimport.idempotent",
  scope: "handler",
};

/** The proxy that the request goes through, as messages name it. */
export const proxyKey: PacketKey<string> = {
  name: "wsimport.proxy",
  scope: "handler",
};

/** Why a 401 came, from what tried to answer it. */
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
