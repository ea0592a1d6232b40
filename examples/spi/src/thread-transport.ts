// A client's transport: each request is posted to another thread.
import { once } from "node:events";
import { MessageChannel } from "node:worker_threads";
import type { MessagePort, Worker } from "node:worker_threads";
import {
  toWebServiceError,
  watchCall,
  WebServiceError,
} from "wsimport/runtime/spi";
import type { Feature, Packet, TransportContext } from "wsimport/runtime/spi";
import { postable } from "./wire.js";
import type { PostedReply, PostedRequest } from "./wire.js";

async function send(
  host: Worker | MessagePort,
  request: Packet,
  { codec, limits }: TransportContext,
): Promise<Packet> {
  const watch = watchCall(request);
  const { port1: replies, port2: replyPort } = new MessageChannel();
  try {
    const encoded = codec.encode(request);
    if (!encoded)
      throw new WebServiceError("INVALID_VALUE", "The request has no message.");
    const posted: PostedRequest = {
      address: request.address,
      content: await watch.guard(postable(encoded, limits)),
      replyPort,
    };
    host.postMessage(posted, [replyPort]);
    const [{ status, content }] = (await watch.guard(
      once(replies, "message"),
    )) as [PostedReply];
    if (!content && status >= 300)
      throw new WebServiceError(
        "CALL_FAILED",
        `The thread answered with the status ${status}.`,
      );

    const response = request.createResponse();
    response.status = status;
    if (content) response.message = await codec.decode(content, response);
    return response;
  } catch (error) {
    throw toWebServiceError(error);
  } finally {
    watch.stop();
    replies.close();
  }
}

/** A client's feature: calls to `thread://` addresses go to `host`, where `serveThreads` answers them. */
export function threads(host: Worker | MessagePort): Feature {
  return {
    name: "threads",
    transports: {
      thread: (context) => ({
        send: (request) => send(host, request, context),
      }),
    },
  };
}
