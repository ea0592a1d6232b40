import { isBytes } from "../../../core/bytes.js";
import type { ByteSource } from "../../../core/bytes.js";
import { Deadline } from "../../../core/deadline.js";
import { WebServiceError } from "../../../core/errors.js";

/**
 * Gives a reply's body to a host that pulls it, and resolves when that has ended.
 * A host may drop a body without saying so, so one that lies unread is closed.
 */
export function handOver(
  body: ByteSource | undefined,
  timeoutMs: number,
  give: (body: ByteSource | undefined) => void,
): void | Promise<void> {
  if (!body || isBytes(body)) return give(body);
  const source = body[Symbol.asyncIterator]();
  let unread: Deadline | undefined;
  let over = false;
  let expired = false;
  let resolve: () => void;
  const ended = new Promise<void>((it) => (resolve = it));
  const end = (): void => {
    over = true;
    unread?.clear();
    // A source that is stuck may never answer.
    source.return?.().catch(() => {});
    resolve();
  };
  const wait = (): void => {
    const expire = (): void => {
      expired = true;
      end();
    };
    unread = new Deadline(timeoutMs, expire).holdProcess(false);
  };
  const chunks: AsyncIterableIterator<Uint8Array> = {
    async next() {
      if (expired)
        throw new WebServiceError(
          "TIMEOUT",
          `The reply lay unread for the endpoint's timeoutMs (${timeoutMs}), and was dropped.`,
        );
      unread?.clear();
      try {
        const step = await source.next();
        if (step.done) end();
        else if (!over) wait();
        return step;
      } catch (error) {
        end();
        throw error;
      }
    },
    async return() {
      end();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => chunks,
  };
  wait();
  try {
    give(chunks);
  } catch (error) {
    end();
    throw error;
  }
  return ended;
}
