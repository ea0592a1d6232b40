import { toWebServiceError } from "../core/errors.js";
import type { WebServiceError } from "../core/errors.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { Packet, PacketKey } from "../pipeline/packet.js";
import { receivedReplyKey } from "../pipeline/received.js";
import { scrubber } from "../protocol/reply-error.js";

const MAX_REPLY = 1_048_576;

/** This much more is masked than is kept, so that the cut leaves no part of a secret. */
const MARGIN = 16_384;

/** Is given the request of a call that has failed, by which a gateway masks the fault that it passes on. */
export const onFailureKey: PacketKey<(request: Packet) => void> = {
  name: "wsimport.onFailure",
  scope: "handler",
};

/** Makes a function that masks the credentials that a call was sent with. */
export function requestScrubber(packet: Packet): (text: string) => string {
  const request = packet.get(receivedReplyKey)?.request;
  return scrubber({
    headers: request?.headers ?? packet.transportHeaders,
    url: request?.url ?? new URL(packet.address),
    packet,
  });
}

/** The error for a failed call, with the reply if one came, since the call may have been carried out. */
export function withReply(thrown: unknown, packet: Packet): WebServiceError {
  const error = toWebServiceError(thrown);
  packet.get(onFailureKey)?.(packet);
  const { text } = packet.get(receivedReplyKey) ?? {};
  // A fault has a cause only if its detail could not be read.
  const wasRead = error instanceof SoapFault && error.cause === undefined;
  if (!text || wasRead || error.code === "ABORTED" || "reply" in error)
    return error;
  const scrub = requestScrubber(packet);
  const room = MAX_REPLY + MARGIN;
  const whole = text(room);
  const masked = scrub(whole.slice(0, room));
  const value =
    whole.length > room || masked.length > MAX_REPLY
      ? `${masked.slice(0, MAX_REPLY - 1)}…`
      : masked;
  // A reply holds people's data, so loggers and JSON.stringify must not come upon it.
  if (value)
    Reflect.defineProperty(error, "reply", {
      value,
      writable: true,
      configurable: true,
    });
  return error;
}
