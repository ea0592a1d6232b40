import { TransportHeaders } from "../../../pipeline/transport-headers.js";
import type { TransportReply } from "../../endpoint.js";

export function textReply(
  status: number,
  text: string,
  headers: Readonly<Record<string, string>> = {},
  contentType = "text/plain; charset=utf-8",
): TransportReply {
  const body = new TextEncoder().encode(text);
  return {
    status,
    headers: new TransportHeaders(Object.entries(headers)),
    content: { contentType, body, length: body.length },
  };
}

/** A reply's headers, with those that describe its content. */
export function httpHeaders({
  status,
  headers,
  content,
}: TransportReply): (readonly [string, string])[] {
  const entries = headers.entries.filter(
    ([name]) => !/^(content-length|transfer-encoding)$/i.test(name),
  );
  if (content && headers.get("content-type") === undefined)
    entries.push(["Content-Type", content.contentType]);
  const length = content ? content.length : 0;
  // HTTP forbids Content-Length on a 204, and on a 304 it would speak of the
  // cached content.
  if (length !== undefined && status !== 204 && status !== 304)
    entries.push(["Content-Length", String(length)]);
  return entries;
}
