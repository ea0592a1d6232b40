// Tells published endpoints of the requests that their server answers by itself.
import type { IncomingMessage, Server } from "node:http";
import type { Socket } from "node:net";
import { TransportHeaders } from "../../../../pipeline/transport-headers.js";
import type { HostRejection, WSEndpoint } from "../../../endpoint.js";

/** The statuses other than 400 with which Node answers what it cannot parse, by the error's code. */
const STATUSES: Readonly<Record<string, number>> = {
  HPE_HEADER_OVERFLOW: 431,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: 413,
  ERR_HTTP_REQUEST_TIMEOUT: 408,
};

function report(
  endpoints: Iterable<WSEndpoint>,
  rejection: HostRejection,
): void {
  // An endpoint that is published at several paths is told once.
  for (const tell of new Set(Array.from(endpoints, (it) => it.reportRejection)))
    tell?.(rejection);
}

export function reportRefused(
  endpoints: Iterable<WSEndpoint>,
  { url = "", rawHeaders, socket }: IncomingMessage,
  status: number,
  reason: string,
): void {
  const headers = new TransportHeaders();
  for (let i = 0; i < rawHeaders.length; i += 2)
    headers.entries.push([rawHeaders[i]!, rawHeaders[i + 1]!]);
  const address = url.split("?", 1)[0]!;
  const { remoteAddress } = socket;
  report(endpoints, { status, reason, address, headers, remoteAddress });
}

/**
 * Reports the requests that are not HTTP, or whose headers are too long or too
 * slow. It listens to the sockets, since a `clientError` listener would keep Node from answering.
 */
export function reportParseErrors(
  server: Server,
  endpoints: Iterable<WSEndpoint>,
): void {
  const watch = (socket: Socket): void => {
    const { remoteAddress } = socket;
    socket.on("error", ({ code = "", message }: NodeJS.ErrnoException) => {
      const status = STATUSES[code] ?? (code.startsWith("HPE_") && 400);
      // A body that is cut short is reported by the endpoint that reads it.
      if (status && code !== "HPE_INVALID_EOF_STATE")
        report(endpoints, {
          status,
          reason: message,
          address: "",
          remoteAddress,
        });
    });
  };
  server.on(
    "setSecureContext" in server ? "secureConnection" : "connection",
    watch,
  );
}
