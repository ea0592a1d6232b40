import type { ByteSource } from "../../core/bytes.js";
import type { PacketKey } from "../packet.js";

/** Charges what a request holds in memory to its endpoint. Reading may wait for room, or fail. */
export interface BodyMeter {
  /** For a body, or the root part of a container. */
  envelope(body: ByteSource): ByteSource;
  /** For an attachment that is read whole. */
  part(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** The method is about to run, after which the call must not be refused as not run. */
  stop(): void;
}

/** An endpoint puts this on each request. */
export const meterKey: PacketKey<BodyMeter> = {
  name: "wsimport.bodyMeter",
  scope: "handler",
};
