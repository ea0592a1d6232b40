// What the two threads post to each other.
import type { MessagePort } from "node:worker_threads";
import { collectBytes, limitExceeded } from "wsimport/runtime/spi";
import type { Content, Limits } from "wsimport/runtime/spi";

export interface PostedContent extends Content {
  readonly body: Uint8Array;
}

export interface PostedRequest {
  readonly address: string;
  readonly content: PostedContent;
  /** Takes the one reply. The caller closes it when it gives up. */
  readonly replyPort: MessagePort;
}

export interface PostedReply {
  readonly status: number;
  readonly content: PostedContent | undefined;
}

/** A stream cannot be posted, so its bytes are gathered first. */
export async function postable(
  content: Content,
  limits: Limits,
): Promise<PostedContent> {
  const body = await collectBytes(content.body, limits.maxBufferedBytes, () =>
    limitExceeded("The size of a message to post", limits, "maxBufferedBytes"),
  );
  return { ...content, body };
}
