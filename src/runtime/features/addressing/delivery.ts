// Replies to an address that a caller chose, which is why the owner must allow it.
import {
  backChannelKey,
  DataHandler,
  Deadline,
  isBytes,
  messageOf,
  publicUrl,
  WebServiceError,
} from "../../spi.js";
import type {
  Content,
  FeatureContext,
  Packet,
  PacketKey,
  Tube,
} from "../../spi.js";
import { versionIn } from "./headers.js";
import { httpUrl } from "./options.js";
import type { AddressingOptions } from "./options.js";
import type { AddressingVersion } from "./versions.js";

/**
 * Matches escapes that some servers resolve to a parent path, though a URL
 * parser does not.
 */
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

/** Posts a reply to its address once, and follows no redirect. */
async function deliver(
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

/** Where a response goes in place of the caller's connection, and the version that addressed it. */
export const destinationKey: PacketKey<{
  readonly address: string;
  readonly version: AddressingVersion;
}> = { name: "wsimport.addressing.destination", scope: "handler" };

/** Sends a response to its ReplyTo or FaultTo once all other tubes have seen it. The caller gets 202. */
export function deliveryTube(
  options: AddressingOptions,
  { report }: FeatureContext,
): Tube {
  return {
    async process(request, next) {
      const response = await next(request);
      const { message } = response;
      const to = request.get(destinationKey);
      const backChannel = request.get(backChannelKey);
      // A failure in a tube nearer the wire gives a fault with no address, which is for the caller.
      if (!to || !backChannel || !message || !versionIn(message, to.version))
        return response;
      backChannel.close();
      try {
        const content = await backChannel.encode(response);
        if (content)
          await deliver(to.address, content, request.timeoutMs, options.fetch);
      } catch (error) {
        report?.(error, request);
      }
      return request.createResponse();
    },
  };
}
