import type { Attachment } from "../core/attachment.js";
import { isBytes } from "../core/bytes.js";
import { contentIdOf, idKey } from "../core/content-ids.js";
import type { PartStore } from "../pipeline/attachments/part-store.js";
import type { Content } from "../pipeline/codec.js";
import type { Message } from "../pipeline/message/message.js";
import type { XmlNode } from "../xml/element.js";

/** A caller that takes nothing for this long may be waiting to finish its upload. */
const STALL_MS = 100;

/**
 * Keeps a request's attachments for as long as the reply may be reading them.
 * Many callers write everything before they read, so while the reply is held up
 * the upload is taken in: otherwise each side would wait for the other.
 */
export function replyBesideUpload(
  content: Content | undefined,
  store: PartStore,
  timeoutMs: number,
): Content | undefined {
  if (!content || isBytes(content.body)) {
    store.close();
    return content;
  }
  const chunks = content.body[Symbol.asyncIterator]();
  let pulling = false;
  let moved = false;
  const stall = setInterval(() => {
    if (store.failure || store.isIdle()) clearInterval(stall);
    else if (!moved && !pulling && !store.greedy) {
      store.greedy = true;
      void store.pump();
      // A host may drop a reply without saying so, so the upload's parts get a
      // time-out.
      store.expire(timeoutMs);
    }
    moved = false;
  }, STALL_MS);
  const end = (): void => {
    clearInterval(stall);
    store.close();
  };
  const body: AsyncIterableIterator<Uint8Array> = {
    async next() {
      if (store.greedy) store.keep();
      store.greedy = false;
      pulling = true;
      try {
        const step = await chunks.next();
        pulling = false;
        moved = true;
        if (step.done) end();
        return step;
      } catch (error) {
        end();
        throw error;
      }
    },
    async return() {
      end();
      await chunks.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => body,
  };
  return { ...content, body };
}

/**
 * The attachments that were added locally, and the received ones that the
 * payload has a `cid:` URL for.
 */
export function referredParts(
  message: Message,
  store: PartStore,
): Attachment[] {
  const parts = new Map(store.added.map((it) => [idKey(it.contentId), it]));
  const open: XmlNode[] = [...message.payload()];
  for (let node; (node = open.pop()) !== undefined;) {
    if (typeof node !== "string") {
      for (const { value } of node.attributes) open.push(value);
      for (const child of node.children) open.push(child);
    } else if (/^\s*cid:/i.test(node)) {
      const contentId = contentIdOf(node);
      const data = !parts.has(idKey(contentId)) && store.reference(contentId);
      if (data) parts.set(idKey(contentId), { contentId, data });
    }
  }
  return [...parts.values()];
}
