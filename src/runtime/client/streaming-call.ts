// What the calls that are read in a loop have in common: their life from the interceptors to the loop's end.
import { abortedError, onAbort } from "../core/abort.js";
import { WebServiceError } from "../core/errors.js";
import type { Handover } from "../core/handover.js";
import { triesKey } from "../pipeline/delivery.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import type { CallOptions } from "./call-options.js";
import { call } from "./call.js";
import type { Exchange, Reply } from "./call.js";
import type { Channel } from "./channel.js";
import { checkCallOptions } from "./check-options.js";
import type { CallResult } from "./operation.js";
import type { CallTries } from "./tries.js";

/** A call as the user has made it. */
export interface Intercepted {
  /** The options before any interceptor has changed them. They have not been checked. */
  readonly options: CallOptions | null;
  /** Runs the interceptors, whose `next` makes the call with `perform`. */
  run(perform: typeof call): Promise<CallResult<unknown>>;
}

/** Passes items to the loop, and waits until it wants more. */
export type Give = (items: readonly unknown[]) => Promise<void>;

/** One try of a call, as an interceptor's `next` starts it. */
export interface StreamingTry {
  readonly exchange: Exchange;
  /** Gives what is left for the loop, once the call has its reply. */
  finish?(reply: Reply): Promise<Reply>;
}

/** The try that has given items. */
interface Giver {
  outcome?: Promise<Reply>;
}

/**
 * Runs a call whose tries give items. Once one has given any, no other try starts and
 * its failure is final, so the loop gets nothing twice and misses nothing unnoticed.
 * `leftIn` gives the items of a result that no try has given any of.
 */
export async function streamingCall<Result>(
  channel: Channel,
  intercepted: Intercepted,
  handover: Handover<Result>,
  begin: (give: Give) => StreamingTry,
  leftIn: (result: CallResult<unknown>, give: Give) => Promise<Result>,
): Promise<Result> {
  let giver: Giver | undefined;
  const consumed = (): Error =>
    new WebServiceError(
      "MESSAGE_CONSUMED",
      "The stream has already given items, so the call cannot be made again.",
    );
  const perform: typeof call = async (_, form, given) => {
    if (giver) throw consumed();
    const { options = {} } = given;
    checkCallOptions(options, form.rules);
    const own: Giver = {};
    const stop = new AbortController();
    const signals = [options.signal, handover.signal];
    const links = signals.map((it) => {
      if (it?.aborted) stop.abort(it.reason);
      return onAbort(it, () => stop.abort(it!.reason));
    });
    const { timeoutMs } = channel.limitsOf(options);
    const { exchange, finish } = begin(async (items) => {
      if (items.length === 0) return;
      if (stop.signal.aborted) throw abortedError(stop.signal);
      if ((giver ??= own) !== own) throw consumed();
      return handover.give(items, timeoutMs, options.signal);
    });
    const linked = { ...given, options: { ...options, signal: stop.signal } };
    try {
      own.outcome = call(channel, form, linked, exchange).then(finish);
      return await own.outcome;
    } catch (error) {
      stop.abort(error);
      throw error;
    } finally {
      for (const unlink of links) unlink();
    }
  };
  const close = (error: Error): void => handover.fail(error);
  channel.streams.add(close);
  try {
    const result = await intercepted.run(perform);
    await giver?.outcome;
    const give: Give = async (items) => {
      if (giver) return;
      giver = {};
      const { timeoutMs, signal } = channel.limitsOf(intercepted.options ?? {});
      return handover.give(items, timeoutMs, signal);
    };
    return await leftIn(result, give);
  } finally {
    channel.streams.delete(close);
  }
}

/** Whether a reply is a success, and so may be read before its end. */
export function isSuccess({ status = 200 }: Packet): boolean {
  return status >= 200 && status < 300;
}

/** The response that the tubes get while the transport still works on `reply`. */
export function earlyResponse(reply: Packet, message: Message): Packet {
  const { status, transportHeaders, action } = reply;
  const response = reply.createResponse(message);
  return Object.assign(response, { status, transportHeaders, action });
}

/** Frees a call's place under `maxConcurrentCalls`, for which a call from within the loop would wait for ever. */
export function leaveQueue(request: Packet): void {
  (request.get(triesKey) as CallTries).leave();
}
