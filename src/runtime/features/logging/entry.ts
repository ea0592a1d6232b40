import type { Packet, WireEvent } from "../../spi.js";
import { maskHeaders, maskUrl } from "./format.js";
import type { IsSecret } from "./mask-xml.js";

/** A request, a response or a failure as plain data, with secrets masked. */
export interface LogEntry {
  /** What happened. A `failure` is a client's try that got no usable reply. */
  readonly event: "request" | "response" | "failure";
  /** Whether a client or an endpoint made the entry. */
  readonly side: "client" | "server";
  /** A number that the entries of one try share. */
  readonly call: number;
  /** The method's name, once it is known. */
  readonly operation?: string;
  /** A request's HTTP method. */
  readonly method?: string;
  /** A request's URL. */
  readonly url?: string;
  /** A response's HTTP status. */
  readonly status?: number;
  /** The milliseconds from the request to its response or failure. */
  readonly durationMs?: number;
  /** The HTTP headers by their names in lower case. Repeated ones are joined by commas. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The body as the text log shows it. It is absent if `maxBytes` is 0. */
  readonly body?: string;
  /** The body's whole length in bytes. */
  readonly bytes?: number;
  /** A failure's error code. */
  readonly code?: string;
}

/** The try or exchange that entries belong to. */
export interface LoggedCall {
  readonly side: LogEntry["side"];
  readonly number: number;
  readonly began: number;
  readonly request: Packet;
}

function commonFields(
  { side, number, began, request }: LoggedCall,
  event: LogEntry["event"],
): LogEntry {
  // An endpoint sees a request's bytes before it has chosen the operation.
  const named = side === "client" || event !== "request";
  return {
    event,
    side,
    call: number,
    ...(named && request.operation && { operation: request.operation.name }),
    ...(event !== "request" && {
      durationMs: Math.round(performance.now() - began),
    }),
  };
}

/** The entry for a request or a response. `body` is masked already. */
export function entryOf(
  call: LoggedCall,
  event: WireEvent,
  body: string,
  bytes: number,
  isSecret: IsSecret,
): LogEntry {
  const headers = new Map<string, string>();
  for (const [name, value] of maskHeaders(event, isSecret)) {
    const earlier = headers.get(name.toLowerCase());
    headers.set(
      name.toLowerCase(),
      earlier === undefined ? value : `${earlier}, ${value}`,
    );
  }
  return {
    ...commonFields(call, "status" in event ? "response" : "request"),
    ...("status" in event
      ? { status: event.status }
      : { method: event.method, url: maskUrl(event.url, isSecret) }),
    headers: Object.fromEntries(headers),
    ...(body !== "" && { body: body.trimStart() }),
    bytes,
  };
}

export function failureOf(call: LoggedCall, code: string): LogEntry {
  return { ...commonFields(call, "failure"), code };
}

/** The start of an entry's first line in the text log. */
export function labelOf({
  event,
  call,
  operation,
  durationMs,
}: LogEntry): string {
  const name = operation === undefined ? `#${call}` : `#${call} ${operation}`;
  return event === "request" ? `--> ${name}` : `<-- ${name} (${durationMs} ms)`;
}
