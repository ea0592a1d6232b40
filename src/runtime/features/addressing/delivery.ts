// Replies to an address that a caller chose, which is why the owner must allow it.
import { isBytes } from "../../core/bytes.js";
import type { Content } from "../../pipeline/codec.js";
import { DataHandler } from "../../core/data-handler.js";
import { messageOf, WebServiceError } from "../../core/errors.js";
import { Deadline } from "../../core/deadline.js";
import { publicUrl } from "../../core/secrets.js";
import type { Packet } from "../../pipeline/packet.js";
import { httpUrl } from "./options.js";
import type { AddressingOptions } from "./options.js";

/** What some servers take for a way up, though a URL does not. */
const HIDDEN_SEGMENTS = /%(2f|5c|25)|(\.|%2e){2}(;|%3b)/i;

function isWithin(url: URL, base: URL): boolean {
  const folder = base.pathname.replace(/\/?$/, "/");
  return (
    url.origin === base.origin &&
    (!base.search || url.search === base.search) &&
    (url.pathname === base.pathname ||
      (url.pathname.startsWith(folder) &&
        !HIDDEN_SEGMENTS.test(url.pathname.slice(folder.length))))
  );
}

export async function isAllowed(
  address: string,
  request: Packet,
  { allowReplyTo = [] }: AddressingOptions,
): Promise<boolean> {
  const url = httpUrl(address);
  if (!url) return false;
  return typeof allowReplyTo === "function"
    ? (await allowReplyTo(url, request)) === true
    : allowReplyTo.some((base) => isWithin(url, new URL(base)));
}

/** Posts once, and follows no redirect. */
export async function deliver(
  address: string,
  { contentType, soapAction, body }: Content,
  timeoutMs: number,
  send: AddressingOptions["fetch"] = fetch,
): Promise<void> {
  const url = new URL(address);
  const failure = `The reply could not be delivered to ${publicUrl(url)}`;
  const controller = new AbortController();
  const deadline = new Deadline(timeoutMs, () => {
    const message = `it did not answer before the timeout of ${timeoutMs} ms (timeoutMs).`;
    controller.abort(new WebServiceError("TIMEOUT", message));
  }).holdProcess(false);
  let response: Response;
  try {
    response = await send(url.href, {
      method: "POST",
      headers: {
        "Content-Type": contentType,
        ...(soapAction !== undefined && { SOAPAction: soapAction }),
      },
      signal: controller.signal,
      ...(isBytes(body)
        ? { body: body as Uint8Array<ArrayBuffer>, redirect: "manual" }
        : {
            body: DataHandler.from(body).stream(),
            duplex: "half",
            redirect: "error",
            window: null,
          }),
    });
    await response.body?.cancel();
  } catch (cause) {
    const message = `${failure}: ${messageOf(cause)}`;
    throw new WebServiceError("CONNECTION_FAILED", message, { cause });
  } finally {
    deadline.clear();
  }
  if (response.ok) return;
  const message = `${failure}: it answered with HTTP ${response.status}.`;
  throw new WebServiceError("HTTP_ERROR", message);
}
