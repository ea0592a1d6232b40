// What a server and its features tell each other. It is apart from the server,
// so that a client's copy of such a feature needs none of that.
import type { QName } from "../xml/names.js";
import type { Message } from "./message/message.js";
import type { Packet, PacketKey } from "./packet.js";

/** The payload's name when the operation was last looked for. Without it, the next tube has the request routed afresh. */
export const routedKey: PacketKey<{ readonly name: QName | undefined }> = {
  name: "wsimport.routed",
  scope: "handler",
};

/** The SOAP action as it came, where the router has put another on the packet. */
export const sentActionKey: PacketKey<string> = {
  name: "wsimport.sentAction",
  scope: "handler",
};

/** Has a request's operation chosen afresh, from the action as it came, after a tube has changed the message. */
export function routeAgain(request: Packet): void {
  request.set(routedKey, undefined);
  request.action = request.get(sentActionKey) ?? request.action;
}

/** The class name of the declared fault that the response holds. */
export const declaredFaultKey: PacketKey<string> = {
  name: "wsimport.declaredFault",
  scope: "handler",
};

/** What made an exchange fail, for the endpoint's interceptors and `onRejected`. A tube that answers with a fault may set it. */
export const failureKey: PacketKey<unknown> = {
  name: "wsimport.failure",
  scope: "handler",
};

/**
 * Adds headers to the fault that replaces a result which cannot be written. That
 * fault is made behind the tubes, so a tube whose headers every reply needs sets
 * this, and calls the function that it replaces. The function must not throw.
 */
export const substituteFaultKey: PacketKey<(fault: Message) => void> = {
  name: "wsimport.substituteFault",
  scope: "handler",
};

/** Who is calling. It may carry more than a name. */
export interface Principal {
  /** The name that identifies the caller. */
  readonly name: string;
}

/**
 * The property that holds the caller's identity. `authenticate` sets it, and so
 * may a tube.
 */
export const principalKey: PacketKey<Principal> = {
  name: "wsimport.principal",
  scope: "application",
};
