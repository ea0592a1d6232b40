import type { Content } from "./codec.js";
import type { Packet, PacketKey } from "./packet.js";

/** On an endpoint, the connection that a request came on, for a tube that sends the response elsewhere. */
export interface BackChannel {
  /**
   * Whether the response may go elsewhere. With `"certain"`, the caller gets its
   * 202 as soon as the method is reached.
   */
  diversion: "none" | "possible" | "certain";
  /** Answers the caller with 202 now, unless its attachments may still be read. */
  close(): void;
  /** Encodes a response for elsewhere with the endpoint's codecs and wire taps, which makes `diversion` certain. */
  encode(response: Packet): Promise<Content | undefined>;
}

/** Every request of an endpoint has this property. */
export const backChannelKey: PacketKey<BackChannel> = {
  name: "wsimport.backChannel",
  scope: "handler",
};
