// `operation.replies`: a series of envelopes on one connection, of which each passes the tubes.
import { WebServiceError } from "../core/errors.js";
import type { Warning } from "../core/errors.js";
import { deferred, Handover } from "../core/handover.js";
import { arrivingReplyKey } from "../pipeline/arriving-reply.js";
import type { ArrivingReply } from "../pipeline/arriving-reply.js";
import { receivedContainer } from "../pipeline/attachments/receive.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import { Cutter } from "../xml/cutter.js";
import type { Guide } from "../xml/cutter.js";
import { utf8Chunks } from "../xml/utf8-chunks.js";
import { exchange } from "./call.js";
import type { Exchange, Reply } from "./call.js";
import type { Channel } from "./channel.js";
import type { CallResult } from "./operation.js";
import { lazyResult } from "./result.js";
import {
  earlyResponse,
  isSuccess,
  leaveQueue,
  streamingCall,
} from "./streaming-call.js";
import type { Give, Intercepted } from "./streaming-call.js";

const everyRoot: Guide = { roleOf: () => "cut", namesSuffice: true };

/** Whether this text has nothing but comments, white space and padding. */
function isOnlyComments(xml: Uint8Array): boolean {
  const pieces = new TextDecoder().decode(xml).split("-->");
  return (
    !/[^\0- ]/.test(pieces.pop()!) &&
    pieces.every((it) => it.trimStart().startsWith("<!--"))
  );
}

/** The envelopes that answer one request. The connection is read only while the next is awaited. */
class Series {
  readonly #channel: Channel;
  #wanted = deferred();
  #arrived = deferred<Packet>();
  #ended: Promise<Packet | undefined> = Promise.resolve(undefined);
  #count = 0;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /** Sends the request, and resolves to the first reply. */
  async start(transport: () => Promise<Packet>): Promise<Packet> {
    // A reply that was not read as a series is the only one.
    this.#ended = transport().then((it) => (this.#count > 0 ? undefined : it));
    return (await Promise.race([this.#arrived.promise, this.#ended]))!;
  }

  /** Resolves to the next reply, or to nothing at the end. */
  next(): Promise<Packet | undefined> {
    if (this.#count === 0) return Promise.resolve(undefined);
    this.#arrived = deferred();
    this.#wanted.resolve();
    // A race with a promise that stays pending would keep every reply alive.
    return this.#arrived.promise;
  }

  close(): void {
    this.#wanted.reject(new WebServiceError("ABORTED", "The series was left."));
  }

  readonly decode = async (
    ...[body, reply, parser]: Parameters<ArrivingReply["decode"]>
  ): Promise<Message> => {
    const cutter = new Cutter(everyRoot, this.#channel.valueOptions.limits);
    let message: Message | undefined;
    for await (const chunk of utf8Chunks(body, parser.charset)) {
      cutter.push(chunk);
      for (let xml; (xml = cutter.next(1));) {
        message = await parser.parse(xml.slice(), reply);
        if (this.#count++ === 0)
          this.#ended.then(
            () => this.#arrived.resolve(undefined as never),
            (error: unknown) => this.#arrived.reject(error),
          );
        this.#wanted = deferred();
        this.#arrived.resolve(earlyResponse(reply, message));
        await this.#wanted.promise;
      }
    }
    const rest = cutter.rest();
    if (message && isOnlyComments(rest)) return message;
    const last = await parser.parse(rest, reply);
    if (!message) return last;
    throw new WebServiceError("MALFORMED_XML", "The last reply is cut short.");
  };
}

/** Makes the exchange that gives each reply of a series, and resolves to the last. */
function seriesExchange(give: Give): Exchange {
  return async (channel, prepared, request, send) => {
    const { message, address, action, transportHeaders } = request;
    let series: Series | undefined;
    let later: Packet | undefined;
    let isFirst = true;
    request.set(arrivingReplyKey, {
      async send(transport) {
        if (isFirst) {
          series?.close();
          return (series = new Series(channel)).start(transport);
        }
        const response = later;
        later = undefined;
        if (response) return response;
        throw new WebServiceError(
          "MESSAGE_CONSUMED",
          "The series has already given a reply, so the call cannot be made again.",
        );
      },
      decode: (body, reply, parser) =>
        isSuccess(reply) && !receivedContainer(reply)
          ? series!.decode(body, reply, parser)
          : undefined,
    });
    try {
      let reply: Reply;
      do {
        // Tubes see a reply only as the answer to a request, so each pass begins with a copy of the one that was sent.
        Object.assign(request, {
          address,
          action,
          message: message?.copy(),
          transportHeaders: new TransportHeaders([...transportHeaders]),
        });
        reply = await exchange(channel, prepared, request, send);
        isFirst = false;
        leaveQueue(request);
        const warnings = (request.warnings as Warning[]).splice(0);
        await give([Object.assign(lazyResult(reply), { warnings })]);
      } while ((later = await series?.next()));
      return reply;
    } finally {
      series?.close();
    }
  };
}

/** Starts a call, and gives each envelope that answers it as a result of its own. */
export function streamReplies(
  channel: Channel,
  intercepted: Intercepted,
): AsyncIterableIterator<unknown> {
  return new Handover<void>((handover) =>
    streamingCall(
      channel,
      intercepted,
      handover,
      (give) => ({ exchange: seriesExchange(give) }),
      (result: CallResult<unknown>, give) => give([result]),
    ),
  ).iterator();
}
