import type { ByteSource } from "../../core/bytes.js";
import type { PacketKey } from "../packet.js";

/** Charges what a request holds in memory to its endpoint. Reading may wait for room, or fail. */
export interface BodyMeter {
  /** Meters a request's body, or the root part of a container. */
  envelope(body: ByteSource): ByteSource;
  /** Meters an attachment that is read whole. */
  part(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /**
   * Stops metering when the method is about to run, since from then on the call
   * must not be refused as not run.
   */
  stop(): void;
}

/** The property that holds the meter which an endpoint gives each request. */
export const meterKey: PacketKey<BodyMeter> = {
  name: "wsimport.bodyMeter",
  scope: "handler",
};
