import type { IncomingMessage, ServerResponse } from "node:http";
import { isBytes } from "../../../../core/bytes.js";
import type { ByteSource } from "../../../../core/bytes.js";
import { Deadline } from "../../../../core/deadline.js";
import { wasNotRun } from "../../../../pipeline/delivery.js";
import type { TransportReply } from "../../../endpoint.js";
import { httpHeaders } from "../replies.js";
import { hasEnded, isClosed } from "./state.js";

/** Large bodies go in slices, so that a slow reader's progress shows. */
const SLICE_BYTES = 256 * 1024;
/** How long a refused caller may go on sending, so that it gets to read why. */
const LINGER_MS = 5000;

/**
 * Aborts a response. HTTP/2 needs an error for that, or it would end the stream
 * as if all were well.
 */
function cut(response: ServerResponse): void {
  const http2 = response.req.httpVersionMajor === 2;
  response.destroy(http2 ? new Error("The reply was cut short.") : undefined);
}

/**
 * Waits for an event or the response's close. At the time-out, the response is
 * closed.
 */
function until(
  emitter: IncomingMessage | ServerResponse,
  event: string,
  response: ServerResponse,
  timeoutMs: number,
): Promise<void> | undefined {
  if (isClosed(response)) return undefined;
  return new Promise((resolve) => {
    const done = (): void => {
      deadline.clear();
      emitter.off(event, done);
      response.off("close", done);
      resolve();
    };
    const { req: request } = response;
    let received = request.socket.bytesRead;
    const deadline = new Deadline(timeoutMs, () => {
      // A caller that is still sending has not begun to listen.
      const before = received;
      received = request.socket.bytesRead;
      if (received > before && response.statusCode < 400 && !hasEnded(request))
        return deadline.restart();
      cut(response);
      done();
    });
    emitter.on(event, done);
    response.on("close", done);
  });
}

function writeHead(response: ServerResponse, reply: TransportReply): void {
  const entries = httpHeaders(reply);
  const { status } = reply;
  const refused = status === 408 || status === 413 || wasNotRun(reply);
  if (refused && response.req.httpVersionMajor !== 2)
    entries.push(["Connection", "close"]);
  // Once a middleware has set a header, writeHead keeps only the last of a name.
  if (reply.headers.entries.length === 0) {
    // `flat()` takes ten times as long.
    const flat: string[] = [];
    for (const { 0: name, 1: value } of entries) flat.push(name, value);
    response.writeHead(status, flat);
    return;
  }
  for (const [name, value] of entries) {
    if (/^content-/i.test(name)) response.setHeader(name, value);
    else response.appendHeader(name, value);
  }
  response.writeHead(reply.status);
}

/**
 * Sends a bare failure in place of a reply whose status or headers HTTP cannot
 * carry.
 */
function writeFailure(response: ServerResponse): void {
  try {
    for (const name of response.getHeaderNames()) response.removeHeader(name);
    if (response.req.httpVersionMajor !== 2) response.statusMessage = "";
    response.writeHead(500, { "Content-Length": 0 }).end();
  } catch {
    cut(response);
  }
}

async function writeBody(
  response: ServerResponse,
  body: ByteSource,
  timeoutMs: number,
): Promise<void> {
  try {
    for await (const chunk of isBytes(body) ? [body] : body) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        if (!response.write(chunk.subarray(at, at + SLICE_BYTES)))
          await until(response, "drain", response, timeoutMs);
        if (isClosed(response)) return;
      }
    }
  } catch {
    // The endpoint has reported the error. Aborting keeps a partial reply from
    // passing for a complete one.
    cut(response);
  }
}

/** Resolves when the reply has been handed to the system, or the caller has gone. */
export async function writeReply(
  request: IncomingMessage,
  response: ServerResponse,
  reply: TransportReply,
  timeoutMs: number,
): Promise<void> {
  try {
    writeHead(response, reply);
  } catch (error) {
    writeFailure(response);
    throw error;
  }
  const body = reply.content?.body ?? new Uint8Array();
  if (hasEnded(request) && isBytes(body) && body.length <= SLICE_BYTES) {
    response.end(body);
  } else {
    response.flushHeaders();
    await writeBody(response, body, timeoutMs);
    // Closing on unread bytes resets the connection, and the reply may be lost.
    if (!hasEnded(request) && reply.status !== 408) {
      request
        .removeAllListeners("readable")
        .on("data", () => {})
        .resume();
      await until(request, "end", response, Math.min(timeoutMs, LINGER_MS));
    }
    if (!isClosed(response)) response.end();
  }
  if (!response.writableFinished)
    await until(response, "finish", response, timeoutMs);
}
