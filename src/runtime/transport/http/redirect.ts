import { REDIRECT_ADVICE, replyError } from "../../protocol/reply-error.js";
import { parseUrl } from "../../core/secrets.js";
import type { HttpRequest, HttpResponse } from "../../pipeline/http-filter.js";
import type { ConnectionOptions } from "../../pipeline/transport.js";

export const MAX_REDIRECTS = 10;
const DISCARD_BYTES = 64 * 1024;

/** The header with the address to go to, if `response` is a redirect. */
export function locationOf({
  status,
  headers,
}: HttpResponse): string | undefined {
  return /^30[12378]$/.test(String(status))
    ? headers.getAll("location")[0]
    : undefined;
}

/** Reads a short body to keep its connection, and gives up a long one. */
export async function discardBody({ body }: HttpResponse): Promise<void> {
  let length = 0;
  try {
    for await (const chunk of body)
      if ((length += chunk.length) > DISCARD_BYTES) return;
  } catch {
    // The body was being discarded, so a failure to read it does not matter.
  }
}

/** Where to send `request` next, if anywhere. It throws where that is not safe. */
export function redirectTarget(
  request: HttpRequest,
  response: HttpResponse,
  followed: number,
  follow: ConnectionOptions["followRedirects"],
): URL | undefined {
  const location = locationOf(response);
  if (location === undefined) return undefined;
  const { method, url, packet } = request;
  const target = parseUrl(location, url.href);
  const notRepeated = `only 307 and 308 ask for a ${method} to be repeated`;
  let reason: string;
  let otherWay = "";
  if (!target || !/^https?:$/.test(target.protocol)) reason = "it is not HTTP";
  // A 303 says that the call was done, so repeating it would do it twice.
  else if (response.status === 303 && method !== "GET") reason = notRepeated;
  else if (url.protocol === "https:" && target.protocol === "http:")
    reason = "it leaves HTTPS";
  else if (target.origin !== url.origin && packet.message?.headers.items.length)
    reason =
      "the SOAP headers, which may hold credentials, would change origin";
  else if (followed === MAX_REDIRECTS) reason = `it comes after ${followed}`;
  else if (response.status < 307 && method !== "GET" && follow !== "all") {
    reason = notRepeated;
    otherWay = ', or set followRedirects: "all"';
  } else {
    target.username = target.password = "";
    return target;
  }
  throw replyError(
    request,
    response,
    "",
    `, as ${reason}. ${REDIRECT_ADVICE}${otherWay}`,
  );
}
