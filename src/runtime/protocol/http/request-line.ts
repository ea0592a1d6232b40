import type { PacketKey } from "../../pipeline/packet.js";

/** The method and target of a request to a plain HTTP endpoint. */
export interface RequestLine {
  /** The HTTP method. */
  readonly method: string;
  /** The path, still escaped. */
  readonly path: string;
  /** The query, still escaped. */
  readonly query: string;
  /** Whether the endpoint's own path was known, and is cut off `path`. */
  readonly anchored: boolean;
}

export const requestLineKey: PacketKey<RequestLine> = {
  name: "wsimport.requestLine",
  scope: "handler",
};
