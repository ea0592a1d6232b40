import { isBytes } from "../core/bytes.js";
import { partStoreKey } from "../pipeline/attachments/part-store.js";
import type { Content } from "../pipeline/codec.js";
import type { FeatureContext } from "../pipeline/feature.js";
import type { Packet } from "../pipeline/packet.js";
import { failureKey, substituteFaultKey } from "../pipeline/server-keys.js";
import type { WireTap } from "../pipeline/wire-tap.js";
import { serverFault } from "../protocol/caller-faults.js";
import type { ServerCodec, ServerProtocol } from "../protocol/protocol.js";
import type { TransportReply } from "../transport/endpoint.js";
import { replyBesideUpload } from "./upload.js";

type Chunks = AsyncIterable<Uint8Array>;

export interface ReplySettings {
  readonly codec: ServerCodec;
  readonly protocol: ServerProtocol;
  readonly context: FeatureContext;
  readonly challenge: string;
  readonly timeoutMs: number;
  readonly report: (error: unknown, request: Packet) => void;
}

/** Reads the first chunk ahead, so that a stream that cannot begin fails here. */
async function started(body: Chunks): Promise<Chunks> {
  const source = body[Symbol.asyncIterator]();
  let first: IteratorResult<Uint8Array> | undefined = await source.next();
  const chunks: AsyncIterableIterator<Uint8Array> = {
    async next() {
      const step = first ?? source.next();
      first = undefined;
      return step;
    },
    return: async () => source.return?.() ?? { done: true, value: undefined },
    [Symbol.asyncIterator]: () => chunks,
  };
  return chunks;
}

/** Turns a response into bytes. Whatever a user's codec or tap does, there is a reply. */
export class ReplyEncoder {
  readonly #settings: ReplySettings;

  constructor(settings: ReplySettings) {
    this.#settings = settings;
  }

  encode(
    request: Packet,
    response: Packet,
    taps: readonly WireTap[],
  ): TransportReply | Promise<TransportReply> {
    const { codec, protocol } = this.#settings;
    const reply = this.#tapped(request, this.#encoded(request, response), taps);
    const { content } = reply;
    if (!content || isBytes(content.body))
      return this.#besideUpload(request, reply);
    const withBody = (body: Chunks): TransportReply =>
      this.#besideUpload(request, { ...reply, content: { ...content, body } });
    const body = this.#watched(content.body, request);
    // Plain HTTP bodies and containers may wait long for a user's data, so
    // their headers are sent without reading ahead.
    if (protocol.traits.plainHttp || codec.isContainer(content.contentType))
      return withBody(body);
    return started(body).then(withBody, (error: unknown) => {
      request.set(failureKey, error);
      return this.#besideUpload(request, this.#builtInFault(request));
    });
  }

  #encoded(request: Packet, response: Packet): TransportReply {
    const { codec, protocol, context, challenge, report } = this.#settings;
    let content: Content | undefined;
    let status: number;
    try {
      status = response.status ?? protocol.statusOf(response.message, context);
      content = response.message && codec.encode(response);
    } catch (error) {
      // A result is checked against the contract only as it is written.
      request.set(failureKey, error);
      report(error, request);
      response = this.#substituteFault(request);
      status = 500;
      try {
        content = codec.encode(response);
      } catch {
        // The codec itself is broken, and the first error has been reported
        // already.
        return this.#builtInFault(request);
      }
    }
    const headers = response.transportHeaders;
    if (status === 401 && !headers.get("www-authenticate"))
      headers.set("WWW-Authenticate", challenge);
    return { status, headers, content };
  }

  /** A fault that no code of the user's has a part in. */
  #builtInFault(request: Packet): TransportReply {
    const { codec } = this.#settings;
    const response = this.#substituteFault(request);
    const content = (codec.encodeBuiltIn ?? codec.encode)(response);
    return { status: 500, headers: response.transportHeaders, content };
  }

  #substituteFault(request: Packet): Packet {
    const fault = this.#settings.protocol.faultMessage(serverFault());
    request.get(substituteFaultKey)?.(fault);
    return request.createResponse(fault);
  }

  #tapped(
    request: Packet,
    reply: TransportReply,
    taps: readonly WireTap[],
  ): TransportReply {
    if (taps.length === 0) return reply;
    const { status, headers } = reply;
    let { content } = reply;
    for (const tap of taps) {
      try {
        const sent = content?.body ?? new Uint8Array();
        const body = tap({ status, headers }, sent);
        content &&= { ...content, body };
      } catch (error) {
        // The call has run, so a tap that only watches must not cost it its result.
        this.#settings.report(error, request);
      }
    }
    return { status, headers, content };
  }

  #besideUpload(request: Packet, reply: TransportReply): TransportReply {
    const store = request.get(partStoreKey);
    if (!store) return reply;
    const { timeoutMs } = this.#settings;
    const content = replyBesideUpload(reply.content, store, timeoutMs);
    return { ...reply, content };
  }

  /**
   * Reports a stream's failure to `onError`. Once bytes have gone, the
   * transport cuts the reply short.
   */
  async *#watched(body: Chunks, request: Packet): Chunks {
    try {
      yield* body;
    } catch (error) {
      this.#settings.report(error, request);
      throw error;
    }
  }
}
