// HTTP/2's request and response, and those that test tools make, only resemble node:http's.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerResponse } from "node:http2";

/** Whether nothing more of the request will come. */
export const hasEnded = (request: IncomingMessage): boolean =>
  request.complete || request.readableEnded;

/** HTTP/2 ends both directions of a stream that its caller has reset. */
export const wasReset = (request: IncomingMessage): boolean =>
  request.httpVersionMajor === 2 && request.aborted;

export const isClosed = (response: ServerResponse): boolean =>
  response.destroyed ||
  !!(response as Partial<Pick<Http2ServerResponse, "stream">>).stream
    ?.destroyed;
