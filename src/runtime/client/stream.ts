// `operation.stream`: the tubes check a reply's headers, and its items then follow one by one.
import type { ReadOptions } from "../binding/context.js";
import type { Root } from "../binding/root.js";
import { ItemReader } from "../binding/stream/items.js";
import { resolvePath, takeItems } from "../binding/stream/path.js";
import { MustWait, UNCLEAR_ITEM, Waiting } from "../binding/stream/waiting.js";
import type { AttachmentSet } from "../core/attachment.js";
import { WebServiceError } from "../core/errors.js";
import { deferred, Handover } from "../core/handover.js";
import type { Deferred } from "../core/handover.js";
import {
  arrivingReplyKey,
  wholeByDesignKey,
} from "../pipeline/arriving-reply.js";
import type { ArrivingReply } from "../pipeline/arriving-reply.js";
import { receivedContainer } from "../pipeline/attachments/receive.js";
import { Unmarshaller } from "../pipeline/attachments/unmarshaller.js";
import { readPayload } from "../pipeline/message/message.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import type { Next } from "../pipeline/tube.js";
import { faultWithin, headMessage } from "../protocol/soap/partial-reply.js";
import { noRepairKey } from "../protocol/soap/repair/expectation.js";
import { exchange } from "./call.js";
import type { Channel } from "./channel.js";
import type { PayloadForm, PreparedCall } from "./form.js";
import type { CallResult, ItemStream } from "./operation.js";
import {
  earlyResponse,
  isSuccess,
  leaveQueue,
  streamingCall,
} from "./streaming-call.js";
import type { Give, Intercepted, StreamingTry } from "./streaming-call.js";

/** A container's parts follow its envelope, so an item that names one has to wait for them. */
const partsToCome = {
  reference() {
    throw new MustWait("an item has an attachment");
  },
} as unknown as AttachmentSet;

/** One request on its way, whose reply may be given to the tubes early. */
interface Sending {
  readonly items: ItemReader;
  /** Resolves to the response without its body. */
  readonly early: Deferred<Packet>;
  /** Resolves once the tubes have accepted that response. */
  readonly accepted: Deferred<void>;
  whole?: Promise<Packet>;
  head?: Message;
}

/** Why a client cannot give items before their reply is whole, if that is so. */
function obstacleOf(channel: Channel, root: Root): string | undefined {
  if (root.encoded) return "the reply is SOAP-encoded";
  if (channel.valueOptions.validate) return "validate is on";
  return channel.pipeline.needsWhole;
}

/** A reply's packet that gives each warning once, since each batch of items is parsed and repaired by itself. */
function warningOnce(reply: Packet): Packet {
  const seen = new Set<string>();
  const warn: Packet["warn"] = (warning) => {
    if (seen.size < 100 && seen.size < seen.add(warning.message).size)
      reply.warn(warning);
  };
  return Object.assign(reply.createResponse(), { warn });
}

/** The try of a call that streams the array at `keys`. */
function streamingTry(
  channel: Channel,
  root: Root,
  keys: readonly string[],
  give: Give,
): StreamingTry {
  let sending: Sending | undefined;
  let warn: Packet["warn"] | undefined;
  const waiting = new Waiting([root.label, ...keys], (it) => warn?.(it));
  let items = new ItemReader(root, keys, waiting);
  let isText = false;
  let left: unknown[] = [];
  const abandon = (): void =>
    sending?.accepted.reject(
      new WebServiceError("ABORTED", "A tube did not pass the reply on."),
    );

  const arriving: ArrivingReply = {
    send(transport) {
      abandon();
      const own: Sending = (sending = {
        items: new ItemReader(root, keys, waiting),
        early: deferred(),
        accepted: deferred(),
      });
      return Promise.race([own.early.promise, (own.whole = transport())]);
    },
    decode(body, reply, parser) {
      const own = sending!;
      isText = true;
      if (!isSuccess(reply)) return undefined;
      // A tube that verifies the reply forbids repairs, and needs all of it.
      if (reply.get(noRepairKey)) {
        waiting.because("the reply is verified first");
        return undefined;
      }
      const options = channel.readOptions(reply);
      const once = warningOnce(reply);
      const cut = own.items.cut(body, parser.charset, options, {
        outer: ["Envelope", "Body"],
        async begin(head): Promise<ReadOptions | undefined> {
          const message = headMessage(head, options.limits);
          if (!message) {
            waiting.because(
              "the headers hold a signature or an attachment, or need a repair",
            );
            return undefined;
          }
          own.early.resolve(earlyResponse(reply, (own.head = message)));
          await own.accepted.promise;
          if (!receivedContainer(reply)) return options;
          const unmarshaller = new Unmarshaller(partsToCome, options.limits);
          return { ...options, unmarshaller };
        },
        parse: (xml, read) => readPayload(parser.parsePiece(xml, once), read),
        give,
      });
      return cut.then(async (rest) => {
        if (!own.head) return parser.parse(rest, reply);
        const xml = faultWithin(rest, own.items.isCutShort);
        const late =
          xml && (await parser.parse(xml, once).catch(() => undefined));
        if (late?.isFault) return late;
        if (!own.items.isCutShort) return parser.parse(rest, once);
        throw own.items.atNextItem(
          new WebServiceError("MALFORMED_XML", "The reply is cut short."),
        );
      });
    },
  };

  /** Sends through the tubes, and resolves to their response once its body has arrived. */
  async function receive(request: Packet, send: Next): Promise<Packet> {
    request.set(arrivingReplyKey, arriving);
    try {
      const response = await send(request);
      const { head, accepted, whole } = sending ?? {};
      if (!head || response.message !== head) return response;
      ({ items } = sending!);
      leaveQueue(request);
      accepted!.resolve();
      const rest = (await whole!).message!;
      rest.headers.items.splice(0, Infinity, ...head.headers.items);
      rest.readListener = head.readListener;
      response.message = rest;
      return response;
    } finally {
      abandon();
    }
  }

  return {
    async exchange(_channel, prepared, request, send) {
      const read: PreparedCall["read"] = (message, options) => {
        let rest;
        [left, rest] = items.readRest(options, (it) =>
          prepared.read(message, it),
        );
        return rest;
      };
      if (!request.get(wholeByDesignKey)) warn = (it) => request.warn(it);
      const obstacle = obstacleOf(channel, root);
      waiting.because(obstacle);
      try {
        return await exchange(
          channel,
          { ...prepared, read },
          request,
          obstacle ? send : (it) => receive(it, send),
        );
      } catch (error) {
        throw waiting.explain(error);
      }
    },
    async finish(reply) {
      if (left.length > 0)
        waiting.because(
          isText ? UNCLEAR_ITEM : "the reply is no SOAP envelope in XML text",
        );
      await give(left);
      return reply;
    },
  };
}

/** Starts a call, and gives the items of its result's array at `path`. */
export function streamItems(
  channel: Channel,
  form: () => PayloadForm,
  path: unknown,
  intercepted: Intercepted,
): ItemStream<unknown, CallResult<unknown>> {
  const handover = new Handover<CallResult<unknown>>(async (handover) => {
    const root = form().output?.root as Root | undefined;
    const keys = resolvePath(root, path);
    return streamingCall(
      channel,
      intercepted,
      handover,
      (give) => streamingTry(channel, root!, keys, give),
      async (result, give) => {
        const [items, value] = takeItems(result.value, keys);
        await give(items);
        return items.length > 0 ? { ...result, value } : result;
      },
    );
  });
  return Object.assign(handover.iterator(), { response: handover.result });
}
