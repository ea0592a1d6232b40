import type { PacketKey } from "../../pipeline/packet.js";

export interface RequestLine {
  readonly method: string;
  /** Still escaped, like `query`. */
  readonly path: string;
  readonly query: string;
  /** Whether the endpoint's own path was known, and is cut off `path`. */
  readonly anchored: boolean;
}

export const requestLineKey: PacketKey<RequestLine> = {
  name: "wsimport.requestLine",
  scope: "handler",
};
