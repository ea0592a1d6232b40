import type { ByteSource } from "../core/bytes.js";
import type { Packet, PacketKey } from "./packet.js";
import type { TransportHeaders } from "./transport-headers.js";
import type { XmlReader } from "../xml/reader.js";

/** The head of the request or response whose body a `WireTap` sees. */
export type WireEvent = { readonly headers: TransportHeaders } & (
  { readonly method: string; readonly url: URL } | { readonly status: number }
);

/** Watches a body go by, and gives back one with the same bytes. */
export type WireTap = <Body extends ByteSource>(
  event: WireEvent,
  body: Body,
) => Body | AsyncIterable<Uint8Array>;

/** A transport shows what it sends and receives to the tap on the packet. */
export const wireTapKey: PacketKey<WireTap> = {
  name: "wsimport.wireTap",
  scope: "handler",
};

/**
 * Opens a reader on a body that is XML in a binary encoding, and gives nothing
 * for any other body.
 */
export type OpenBinaryXml = (bytes: Uint8Array) => XmlReader | undefined;

/** Lets a tap show what only an optional feature can read. */
export const binaryXmlKey: PacketKey<OpenBinaryXml> = {
  name: "wsimport.binaryXml",
  scope: "handler",
};

/** Sets `binaryXmlKey`, and keeps what another feature has put there for its own encoding. */
export function showBinaryXml(packet: Packet, open: OpenBinaryXml): void {
  const other = packet.get(binaryXmlKey);
  packet.set(
    binaryXmlKey,
    other && other !== open ? (bytes) => open(bytes) ?? other(bytes) : open,
  );
}
