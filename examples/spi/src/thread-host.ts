// A host: it hands each posted request to an endpoint.
import type { MessagePort } from "node:worker_threads";
import { TransportHeaders } from "wsimport/runtime/spi";
import type { WSEndpoint } from "wsimport/runtime/spi";
import { postable } from "./wire.js";
import type { PostedReply, PostedRequest } from "./wire.js";

async function answer(
  endpoint: WSEndpoint,
  { address, content, replyPort }: PostedRequest,
): Promise<void> {
  const caller = new AbortController();
  const giveUp = (): void => caller.abort();
  const post = (reply: PostedReply): void => {
    // A one-way method goes on after its reply, when the caller closes the port.
    replyPort.off("close", giveUp).postMessage(reply);
  };
  replyPort.once("close", giveUp);
  const request = {
    address,
    content,
    headers: new TransportHeaders([["Content-Type", content.contentType]]),
    secure: false,
    signal: () => caller.signal,
  };
  await endpoint.handle(request, async ({ status, content: reply }) => {
    try {
      post({
        status,
        content: reply && (await postable(reply, endpoint.settings.limits)),
      });
    } catch (error) {
      post({ status: 500, content: undefined });
      throw error;
    }
  });
}

/** Answers the calls that `threads` posts to this port, until the port is closed. */
export function serveThreads(port: MessagePort, endpoint: WSEndpoint): void {
  port.on("message", (request: PostedRequest) => {
    answer(endpoint, request).catch(console.error);
  });
}
