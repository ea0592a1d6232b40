import {
  isBytes,
  mayHaveArrivedKey,
  publicUrl,
  systemCode,
  toWebServiceError,
  TransportHeaders,
  watchCall,
  WebServiceError,
  wireTapKey,
} from "../../../spi.js";
import type { CallWatch, Codec, Content, Packet } from "../../../spi.js";
import type { Channel } from "../channel.js";
import { messageFrames } from "../frames.js";
import type { Frame } from "../frames.js";
import { describe } from "../negotiation.js";
import { FramingError } from "../nibbles.js";
import type { Pool } from "./pool.js";
import type { ClientSession, Reply } from "./session.js";

function headersOf({ contentType, soapAction }: Content): TransportHeaders {
  const headers = new TransportHeaders([["Content-Type", contentType]]);
  if (soapAction) headers.entries.push(["SOAPAction", soapAction]);
  return headers;
}

/** One request and its reply. It is sent once, whatever happens. */
export class Call {
  readonly #packet: Packet;
  readonly #url: URL;
  readonly #peer: string;
  readonly #codec: Codec;
  readonly #watch: CallWatch;
  /** Gives the connection back. Only its first use counts. */
  #release: (reusable: boolean) => void = () => {};
  #uploaded = false;
  #reply: Reply | undefined;

  constructor(packet: Packet, url: URL, codec: Codec) {
    this.#packet = packet;
    this.#url = url;
    this.#peer = publicUrl(url);
    this.#codec = codec;
    this.#watch = watchCall(packet);
  }

  async run(pool: Pool): Promise<Packet> {
    const watch = this.#watch;
    this.#packet.set(mayHaveArrivedKey, false);
    try {
      return await this.#exchange(...(await this.#open(pool)));
    } catch (thrown) {
      const error = this.#toCallError(thrown);
      watch.cancel(error);
      this.#release(false);
      throw error;
    }
  }

  /** A kept connection that turns out to be closed costs nothing, as the request is yet to go. */
  async #open(pool: Pool): Promise<[ClientSession, Channel]> {
    const watch = this.#watch;
    for (;;) {
      const session = await watch.guard(this.#take(pool));
      const kept = session.isBegun;
      try {
        return [session, await watch.guard(session.channelFor(this.#url))];
      } catch (error) {
        if (!kept || error instanceof WebServiceError || !systemCode(error))
          throw error;
        this.#release(false);
      }
    }
  }

  async #take(pool: Pool): Promise<ClientSession> {
    const queue = pool.queue();
    const leaveQueue = (): void => this.#watch.waitIn(undefined);
    if (queue) {
      this.#watch.waitIn(queue);
      this.#watch.onCancel(leaveQueue);
    }
    const session = await pool.take(this.#url, this.#watch.onCancel);
    if (queue) leaveQueue();
    this.#release = (reusable) => {
      this.#release = () => {};
      pool.give(session, reusable);
    };
    // A reader may stop at a multipart's last delimiter, which leaves nothing behind.
    this.#watch.onCancel(
      () => this.#reply?.body.complete || this.#release(false),
    );
    return session;
  }

  async #exchange(session: ClientSession, channel: Channel): Promise<Packet> {
    const [packet, watch] = [this.#packet, this.#watch];
    const envelopes = channel.exchange();
    watch.useCodec(envelopes);
    let frames: AsyncIterable<Frame>;
    try {
      frames = this.#frames(channel);
    } catch (error) {
      envelopes.retract();
      this.#release(true);
      throw toWebServiceError(error);
    }
    packet.set(mayHaveArrivedKey, true);
    const uploading = this.#upload(session, frames);
    const reply = await watch.guard(
      session.receive(channel.id, channel.terms, () =>
        packet.set(mayHaveArrivedKey, false),
      ),
    );
    const response = packet.createResponse();
    if (reply) {
      this.#reply = reply;
      const [body, ended] = this.#body(reply);
      const { contentType } = reply;
      response.transportHeaders = headersOf(reply);
      response.message = await this.#codec.decode(
        { contentType, body },
        response,
      );
      const { isFault } = response.message;
      response.status = isFault ? 500 : 200;
      // Metro skips the rest of a request that it refuses and so misses table
      // entries, which spoils a stateful channel.
      if (isFault && channel.isStateful) session.spoil(this.#url);
      // Attachments may still be on their way.
      const settle = (): void =>
        this.#finish(this.#uploaded && envelopes.isInStep(contentType));
      if (reply.body.complete) settle();
      else void ended.then(settle);
      return response;
    }
    if (!packet.oneWay) {
      const message = `${this.#peer} answered with no message.`;
      throw new WebServiceError("INVALID_MESSAGE", message);
    }
    // A server may accept first and read afterwards.
    await watch.guard(uploading);
    this.#finish(this.#uploaded);
    response.status = 202;
    return response;
  }

  #frames({ id, terms }: Channel): AsyncIterable<Frame> {
    const content = this.#codec.encode(this.#packet);
    if (!content)
      throw new WebServiceError("INVALID_VALUE", "The request has no message.");
    const description = describe(content, terms);
    const source = content.body;
    const body = isBytes(source) ? source : this.#watch.upload(source);
    const event = {
      method: "TCP",
      url: this.#url,
      headers: headersOf(content),
    };
    const tap = this.#packet.get(wireTapKey);
    return messageFrames(id, description, tap?.(event, body) ?? body);
  }

  /**
   * Sends the request's frames. It never rejects: a failure shows where the
   * reply is awaited.
   */
  async #upload(
    { wire }: ClientSession,
    frames: AsyncIterable<Frame>,
  ): Promise<void> {
    try {
      for await (const it of frames) {
        await wire.write(it);
        this.#watch.progress();
      }
      this.#uploaded = true;
    } catch {
      return;
    }
  }

  /** The reply's bytes under the time-out, and when they have all come. */
  #body(reply: Reply): [AsyncIterable<Uint8Array>, Promise<void>] {
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => (end = resolve));
    const toCallError = (error: unknown): Error => this.#toCallError(error);
    async function* chunks(): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of reply.body) {
          if (reply.body.complete) end();
          yield chunk;
        }
        end();
      } catch (error) {
        throw toCallError(error);
      }
    }
    const event = { status: 200, headers: headersOf(reply) };
    const source = chunks();
    const seen = this.#packet.get(wireTapKey)?.(event, source) ?? source;
    return [this.#watch.download(seen), ended];
  }

  #finish(reusable: boolean): void {
    this.#watch.stop();
    this.#release(reusable);
  }

  #toCallError(thrown: unknown): WebServiceError {
    if (thrown instanceof FramingError) {
      const message = `${this.#peer} sent what is not SOAP/TCP: ${thrown.message}.`;
      return new WebServiceError("INVALID_MESSAGE", message);
    }
    const advice = this.#packet.get(mayHaveArrivedKey)
      ? undefined
      : "The request was not sent. Is that a SOAP/TCP port?";
    return this.#watch.errorFor(thrown, advice);
  }
}
