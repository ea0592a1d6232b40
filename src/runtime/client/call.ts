// The one way that every call takes, whatever its protocol and its form of payload.
import type { ReadOptions } from "../binding/context.js";
import { isList } from "../core/options.js";
import { partStoreKey } from "../pipeline/attachments/part-store.js";
import { readWithAttachments } from "../pipeline/attachments/unmarshaller.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import type { Next } from "../pipeline/tube.js";
import { toFault } from "../protocol/soap/received-fault.js";
import { readHeaders } from "../protocol/soap/soap-headers.js";
import type { HeaderValues } from "../protocol/soap/soap-headers.js";
import { isXmlElement } from "../xml/tree.js";
import type { Channel } from "./channel.js";
import { checkCallOptions } from "./check-options.js";
import type { PayloadForm, PreparedCall } from "./form.js";
import type { AnyCall } from "./interceptor.js";
import { withReply } from "./kept-reply.js";
import { CallTries } from "./tries.js";

/** A reply that has been read. */
export interface Reply {
  readonly value: unknown;
  readonly packet: Packet;
  /** Reads the SOAP headers on demand, so that a flaw in one fails only the callers who ask for them. */
  soapHeaders(): HeaderValues;
}

/** Sends a call through the channel, and gives the reply or throws its fault. */
export async function call(
  channel: Channel,
  form: PayloadForm,
  given: AnyCall,
  run: Exchange = exchange,
): Promise<Reply> {
  const { operation, input, options = {} } = given;
  checkCallOptions(options, form.rules);
  const prepared = form.prepare(input, options, channel.writeOptions(options));
  const tries = new CallTries(channel, prepared, { operation, input, options });
  if (!channel.queue && !channel.functions) {
    const request = tries.first();
    return channel.pipeline.call(request, (send) =>
      run(channel, prepared, request, send),
    );
  }
  return channel.pipeline.call(channel.limitsOf(options), async (send) => {
    try {
      const request = tries.first(await tries.ready());
      return await run(channel, prepared, request, send);
    } finally {
      tries.leave();
    }
  });
}

/** The step of a call that a stream extends. */
export type Exchange = typeof exchange;

/** Sends a request, and reads its reply. */
export async function exchange(
  channel: Channel,
  prepared: PreparedCall,
  request: Packet,
  send: Next,
): Promise<Reply> {
  let detailHasParts = false;
  try {
    const response = await send(request);
    const { message } = response;
    const reading = channel.readOptions(response);
    const read = (message: Message | undefined, options: ReadOptions) => {
      const it = readReply(channel, prepared, response, message, options);
      const referenced = options.unmarshaller?.referenced.size ?? 0;
      return [it, referenced > 0] as const;
    };
    const [reply, hasParts] = await (message
      ? readWithAttachments(message, reading, read)
      : read(undefined, reading));
    if (!(reply instanceof SoapFault)) return reply;
    detailHasParts = hasParts && hasTypedDetail(reply);
    throw reply;
  } catch (error) {
    // Parts that nobody can reach would hold their connection and file.
    if (!detailHasParts) request.get(partStoreKey)?.close();
    throw withReply(error, request);
  }
}

/** Raw XML has its parts inlined, so only a typed detail can still lead to an attachment. */
function hasTypedDetail({ detail }: SoapFault): boolean {
  return detail !== undefined && !isList(detail, isXmlElement);
}

/** A fault is returned and not thrown, because its detail may still be waiting for attachments. */
function readReply(
  { faultClasses }: Channel,
  { declared, read }: PreparedCall,
  packet: Packet,
  message: Message | undefined,
  options: ReadOptions,
): Reply | SoapFault {
  if (message?.isFault) {
    const faults = declared?.faults() ?? [];
    return toFault(message, packet.status, faults, faultClasses, options);
  }
  const headers = declared?.output?.headers;
  return {
    value: read(message, options),
    packet,
    soapHeaders() {
      try {
        return message
          ? readHeaders(headers ?? new Map(), message, options)
          : {};
      } catch (error) {
        throw withReply(error, packet);
      }
    },
  };
}
