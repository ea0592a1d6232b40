import type * as http from "node:http";
import type { Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { isBytes } from "../../../core/bytes.js";
import { mayHaveArrivedKey } from "../../../pipeline/delivery.js";
import type {
  HttpRequest,
  HttpResponse,
  HttpSender,
} from "../../../pipeline/http-filter.js";
import { TransportHeaders } from "../../../pipeline/transport-headers.js";
import type { ConnectionOptions } from "../../../pipeline/transport.js";
import { watchAgentQueue } from "./agent-queue.js";
import { Connections } from "./connections.js";
import { decompress } from "./decompress.js";
import { correctHeaderNames } from "./header-names.js";
import { replyChunks } from "./reply-chunks.js";

/** Large bodies go in slices, so that their progress shows. */
const SLICE_BYTES = 256 * 1024;

function outgoingHeaders({
  method,
  headers,
  length,
}: HttpRequest): http.OutgoingHttpHeaders {
  // Node takes names without regard to case, and lets the later one win.
  const result: http.OutgoingHttpHeaders = {
    "User-Agent": "wsimport",
    "Accept-Encoding": "gzip, deflate",
  };
  for (const [name] of headers) {
    const values = headers.getAll(name);
    result[name] = values.length > 1 ? values : values[0];
  }
  if (length !== undefined) result["Content-Length"] = length;
  // Under DELETE and OPTIONS, Node would send the body with no framing unless
  // it is told to chunk it.
  else if (!/^(GET|HEAD)$/.test(method) && !headers.get("content-length"))
    result["Transfer-Encoding"] = "chunked";
  return result;
}

function toResponse(
  incoming: http.IncomingMessage,
  { progress }: HttpRequest,
): HttpResponse {
  const headers = new TransportHeaders();
  const raw = incoming.rawHeaders;
  for (let i = 0; i < raw.length; i += 2)
    headers.entries.push([raw[i] as string, raw[i + 1] as string]);
  return {
    status: incoming.statusCode ?? 0,
    statusText: incoming.statusMessage,
    headers,
    body: decompress(
      replyChunks(incoming),
      headers.get("content-encoding"),
      progress,
    ),
  };
}

async function writeBody(
  outgoing: http.ClientRequest,
  { body, progress }: HttpRequest,
): Promise<void> {
  if (isBytes(body) && body.length <= SLICE_BYTES) {
    outgoing.end(body);
    return;
  }
  // Node stops passing "drain" on once the response is complete.
  let resume = (): void => {};
  let unwritten = 0;
  const written = (): void => {
    if (--unwritten === 0) resume();
  };
  outgoing.on("close", () => resume());
  for await (const chunk of isBytes(body) ? [body] : body) {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      if (outgoing.destroyed) return;
      unwritten++;
      if (!outgoing.write(chunk.subarray(at, at + SLICE_BYTES), written))
        await new Promise<void>((resolve) => (resume = resolve));
      progress();
    }
  }
  outgoing.end();
}

/** The body, which ends only when the upload has, or its connection. */
async function* untilUploaded(
  body: AsyncIterable<Uint8Array>,
  outgoing: http.ClientRequest,
): AsyncIterable<Uint8Array> {
  yield* body;
  if (outgoing.writableFinished || outgoing.destroyed) return;
  await new Promise((done) => outgoing.on("finish", done).on("close", done));
}

/**
 * Records when the request may have left. What is written waits in Node until
 * the connection is made.
 */
function noteDeparture(
  outgoing: http.ClientRequest,
  { packet }: HttpRequest,
): void {
  const leave = (): void => packet.set(mayHaveArrivedKey, true);
  const watch = (socket: Socket): void => {
    if (!socket.connecting) return leave();
    socket.once("encrypted" in socket ? "secureConnect" : "connect", leave);
  };
  if (outgoing.socket) watch(outgoing.socket);
  else outgoing.once("socket", watch);
}

/**
 * Sends the request once. It resolves to nothing if a kept connection proved
 * dead before a byte was written.
 */
function attempt(
  outgoing: http.ClientRequest,
  request: HttpRequest,
): Promise<HttpResponse | undefined> {
  return new Promise((resolve, reject) => {
    let stale = outgoing.reusedSocket;
    const write = (): void => {
      stale = false;
      noteDeparture(outgoing, request);
      writeBody(outgoing, request).catch((error: Error) =>
        outgoing.destroy(error),
      );
    };
    outgoing.on("error", (error) =>
      stale ? resolve(undefined) : reject(error),
    );
    outgoing.on("response", (incoming) => {
      // A stale response, such as a 408, was sent as the server gave up on the
      // idle connection.
      if (stale) {
        outgoing.destroy();
        return resolve(undefined);
      }
      const response = toResponse(incoming, request);
      if (outgoing.writableFinished) return resolve(response);
      // A server may accept first and read afterwards, as for a one-way call.
      if (response.status < 300)
        return resolve({
          ...response,
          body: untilUploaded(response.body, outgoing),
        });
      // A server that has refused the request wants no more of the upload.
      incoming.on("end", () => outgoing.writableEnded || outgoing.destroy());
      resolve(response);
    });
    // With no listener, Node closes the connection and reports nothing.
    outgoing.on("upgrade", (incoming, socket) => {
      socket.destroy();
      resolve(stale ? undefined : toResponse(incoming, request));
    });
    request.onCancel(() => {
      stale = false;
      outgoing.destroy();
    });
    if (!stale) return write();
    // Two turns span a poll for I/O, which notices a close that has already come.
    void nextTurn()
      .then(() => nextTurn())
      .then(() => {
        if (!outgoing.destroyed && outgoing.socket?.writable) return write();
        if (stale) resolve(undefined);
        outgoing.destroy();
      });
  });
}

/** Sends through `node:http`. Idle connections never hold the process open. */
export function nodeSender(options: ConnectionOptions): HttpSender {
  const connections = new Connections(options);
  return {
    async send(request) {
      const { packet } = request;
      // A user's own agent may send the request at any time, so it is never
      // marked as unsent.
      if (!options.agent)
        packet.set(mayHaveArrivedKey, packet.get(mayHaveArrivedKey) ?? false);
      // The loop ends, because each further round has used up one kept
      // connection.
      for (;;) {
        const outgoing = connections.open(request, outgoingHeaders(request));
        watchAgentQueue(outgoing, request);
        if (options.insecureHTTPParser) correctHeaderNames(outgoing);
        const response = await attempt(outgoing, request);
        if (response) return response;
      }
    },
    dispose: () => connections.dispose(),
  };
}
