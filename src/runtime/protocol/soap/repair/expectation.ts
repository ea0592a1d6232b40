// Decides whether a reply may be repaired, and whether the result is the reply.
import type { Message } from "../../../pipeline/message/message.js";
import type { Packet, PacketKey } from "../../../pipeline/packet.js";
import type { QName } from "../../../xml/names.js";

/** What is known of a call's reply before it comes. */
export interface Expectation {
  /** The request's payload, which an error page may quote. */
  readonly request: QName | undefined;
  /** The reply's body. It is absent if no contract describes the call. */
  readonly reply: { readonly name: QName | undefined } | undefined;
}

/** Set on each call of a client that repairs replies. */
export const expectationKey: PacketKey<Expectation> = {
  name: "wsimport.expectation",
  scope: "handler",
};

/** Keeps a malformed reply from being repaired. A tube that verifies replies sets it on the request. */
export const noRepairKey: PacketKey<boolean> = {
  name: "wsimport.noRepair",
  scope: "handler",
};

export function mayRepair(packet: Packet): boolean {
  return packet.get(expectationKey) !== undefined && !packet.get(noRepairKey);
}

/** Whether XML has a signature anywhere. The test is on text, since the XML may not parse. */
export function isSigned(xml: string): boolean {
  return /[<:]SignatureValue[\s>]/.test(xml);
}

/** Whether a repaired message is the call's reply or a fault. One that had text around it may be the request, quoted. */
export function isExpected(
  message: Message,
  packet: Packet,
  isSurrounded: boolean,
): boolean {
  if (message.isFault) return true;
  const { request, reply } = packet.get(expectationKey)!;
  const name = message.payloadName?.localName;
  if (isSurrounded && name === request?.localName) return false;
  return !reply || name === reply.name?.localName;
}

/** Whether a message that is not the expected one may be the reply under another name, which only reading it can show. */
export function mayBeRenamed(message: Message, packet: Packet): boolean {
  const name = message.payloadName?.localName;
  return (
    name !== undefined &&
    name !== packet.get(expectationKey)!.request?.localName
  );
}

/** Gives the warning for one flaw of a reply that was repaired. */
export function warnOfRepair(packet: Packet, flaw: string): void {
  const path = packet.operation?.name ?? "";
  const message = `The reply has ${flaw}. It was repaired.`;
  packet.warn({ code: "REPLY_REPAIRED", path, message });
}
