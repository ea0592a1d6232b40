import type { IncomingMessage } from "node:http";
import type { TLSSocket } from "node:tls";
import { tempFile } from "../../../../pipeline/attachments/node/temp-file.js";
import { isBytes } from "../../../../core/bytes.js";
import { decompress } from "../../node/decompress.js";
import { TransportHeaders } from "../../../../pipeline/transport-headers.js";
import type { HttpCall } from "../../../endpoint.js";
import { hasEnded, wasReset } from "./state.js";

const SMALL_BODY = 16_384;

type Step = IteratorResult<Uint8Array>;

/** What frameworks add to a request. */
type Request = IncomingMessage & {
  readonly originalUrl?: string;
  readonly baseUrl?: string;
  readonly body?: unknown;
  readonly rawBody?: unknown;
};

/**
 * Iterates a request's body. Unlike the stream's own iterator, it leaves the
 * socket open so that an error can be sent.
 */
class IncomingBody implements AsyncIterableIterator<Uint8Array> {
  readonly #request: IncomingMessage;

  constructor(request: IncomingMessage) {
    this.#request = request;
  }

  async next(): Promise<Step> {
    const request = this.#request;
    for (;;) {
      const value = request.read() as Buffer | null;
      if (value) return { done: false, value };
      const reset = wasReset(request);
      if (hasEnded(request) && !reset) return { done: true, value: undefined };
      if (request.destroyed || reset) throw new Error("The caller has gone.");
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          request.off("readable", wake).off("end", wake).off("close", wake);
          resolve();
        };
        request.on("readable", wake).on("end", wake).on("close", wake);
      });
    }
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

/** The bytes that a body parser has taken, if it kept them. */
function parsedBody(
  { body, rawBody }: Request,
  headers: TransportHeaders,
): Uint8Array | undefined {
  const kept = [body, rawBody].find(
    (it) => isBytes(it) || typeof it === "string",
  );
  if (typeof kept !== "string") return kept as Uint8Array | undefined;
  // The parser has undone the sender's charset, and the first one named counts.
  const type = headers.get("content-type") ?? "";
  headers.set("Content-Type", type.replace(/;|$/, "; charset=utf-8$&"));
  return Buffer.from(kept);
}

function copyHeaders(request: Request, { entries }: TransportHeaders): void {
  const { rawHeaders } = request;
  for (let i = 0; i < rawHeaders.length; i += 2) {
    const name = rawHeaders[i] === ":authority" ? "Host" : rawHeaders[i]!;
    if (name[0] !== ":") entries.push([name, rawHeaders[i + 1]!]);
  }
  if (rawHeaders.length > 0) return;
  // Adapters for serverless hosts make a request that has only parsed headers.
  for (const [name, values = []] of Object.entries(request.headers))
    for (const value of [values].flat()) entries.push([name, String(value)]);
}

/**
 * Whether a small body is still due. Such a body mostly comes with its headers,
 * and Node parses it within this turn.
 */
export function isAboutToArrive(request: IncomingMessage): boolean {
  return (
    !request.complete && Number(request.headers["content-length"]) <= SMALL_BODY
  );
}

/**
 * Gives the body if all of it has arrived, since it then needs no stream and no
 * timers.
 */
function arrivedBody(request: IncomingMessage): Uint8Array | undefined {
  const { headers, readableLength } = request;
  const hasArrived =
    request.complete &&
    readableLength === Number(headers["content-length"]) &&
    !request.readableEncoding &&
    !headers["content-encoding"];
  return (hasArrived && (request.read() as Buffer | null)) || undefined;
}

const inflate: HttpCall["inflate"] = (body, encoding) =>
  decompress(body, encoding, () => {});

export class NodeCall implements HttpCall {
  readonly method: string;
  readonly target: string;
  readonly basePath: string | undefined;
  readonly headers: TransportHeaders = new TransportHeaders();
  readonly secure: boolean;
  readonly remoteAddress: string | undefined;
  readonly body: HttpCall["body"];
  readonly inflate: HttpCall["inflate"];
  readonly signal: () => AbortSignal;
  readonly spill: HttpCall["spill"] = tempFile;
  readonly #socket: IncomingMessage["socket"];

  constructor(request: Request, signal: () => AbortSignal) {
    const { socket } = request;
    copyHeaders(request, this.headers);
    this.method = request.method ?? "";
    // Express cuts the mount path off `url`.
    this.target = request.originalUrl ?? request.url ?? "/";
    this.basePath = request.baseUrl || undefined;
    this.secure = (socket as TLSSocket).encrypted === true;
    this.remoteAddress = socket.remoteAddress;
    this.signal = signal;
    this.#socket = socket;
    const taken = request.readableDidRead;
    this.body = taken
      ? parsedBody(request, this.headers)
      : (arrivedBody(request) ?? new IncomingBody(request));
    this.inflate = taken ? undefined : inflate;
  }

  get localHost(): string {
    const { localAddress: host, localPort } = this.#socket;
    if (!host) return "localhost";
    return `${host.includes(":") ? `[${host.split("%")[0]}]` : host}:${localPort}`;
  }
}
