// What a server and its features tell each other. It is apart from the server,
// so that a client's copy of such a feature needs none of that.
import type { Content } from "./codec.js";
import type { Packet, PacketKey } from "./packet.js";
import type { QName } from "../xml/names.js";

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

/** The class name of the declared fault that the response holds. */
export const declaredFaultKey: PacketKey<string> = {
  name: "wsimport.declaredFault",
  scope: "handler",
};

/** Takes a response, after all tubes, elsewhere than to the caller, who gets a 202. */
export interface Detour {
  /** No response can be for the caller, so it need not wait. */
  readonly certain: boolean;
  /** How to send this one, unless it is for the caller after all. */
  senderFor(
    response: Packet,
  ): ((content: Content) => Promise<void>) | undefined;
}

export const detourKey: PacketKey<Detour> = {
  name: "wsimport.detour",
  scope: "handler",
};
