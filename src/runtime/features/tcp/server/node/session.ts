import type { Socket } from "node:net";
import type { SocketHost } from "../../../../node-spi.js";
import {
  collectBytes,
  Deadline,
  isBytes,
  messageOf,
  requestBody,
  TransportHeaders,
} from "../../../../spi.js";
import type { Content, Respond } from "../../../../spi.js";
import type { Channel, ExchangeCodec } from "../../channel.js";
import {
  ERROR,
  errorFrame,
  frame,
  messageFrames,
  NULL,
  readVersions,
  SCHEME,
  versions,
} from "../../frames.js";
import type { Frame, FrameHead } from "../../frames.js";
import { describe, labelsOf } from "../../negotiation.js";
import { FramingError } from "../../nibbles.js";
import { Wire } from "../../node/wire.js";
import type { IncomingBody } from "../../node/wire.js";
import { MAX_SERVICE_BYTES, SERVICE_TERMS } from "../../service-channel.js";
import { Channels } from "./channels.js";
import type { Route } from "./channels.js";

export interface Timeouts {
  readonly headersTimeoutMs: number;
  readonly idleTimeoutMs: number;
  readonly closeTimeoutMs?: number | undefined;
}

type Frames = AsyncIterable<Frame> | Iterable<Frame>;

const LINGER_MS = 2000;

/** A server's side of one connection: a request, its reply, then the next. */
export class ServerSession {
  readonly #wire: Wire;
  readonly #channels: Channels;
  readonly #timeouts: Timeouts;
  readonly #host: SocketHost<Route>;
  /** The channel that an error frame is sent on. */
  #channelId = 0;
  #onClose: (() => void) | undefined;

  constructor(socket: Socket, host: SocketHost<Route>, timeouts: Timeouts) {
    this.#host = host;
    this.#wire = new Wire(socket.on("close", () => this.#onClose?.()));
    this.#channels = new Channels(host);
    this.#timeouts = timeouts;
  }

  /**
   * Serves the connection. It never rejects: a failure ends this connection and
   * nothing else.
   */
  async run(): Promise<void> {
    const wire = this.#wire;
    try {
      let open = await this.#promptly(this.#handshake());
      while (open) {
        await this.#within(this.#timeouts.idleTimeoutMs, wire.readable());
        this.#channelId = 0;
        open = await this.#serve(await this.#promptly(wire.head()));
      }
    } catch (error) {
      if (error instanceof FramingError) {
        const text = `Not SOAP/TCP: ${error.message}.`;
        await this.#send([errorFrame(this.#channelId, 0, error.subcode, text)]);
      }
    }
    wire.end(LINGER_MS);
  }

  async #handshake(): Promise<boolean> {
    const agreed = await this.#wire.parse((reader) => {
      const magic = String.fromCharCode(...reader.bytes(SCHEME.length));
      if (!SCHEME.startsWith(magic)) throw new Error("The magic is wrong.");
      return readVersions(reader);
    });
    await this.#wire.write([versions(), new Uint8Array()]);
    return agreed;
  }

  /** Serves one request, and tells whether the connection can go on. */
  async #serve(head: FrameHead): Promise<boolean> {
    const { channel: id, type, description } = head;
    this.#channelId = id;
    if (!description) {
      throw type < ERROR
        ? new FramingError("a first chunk is missing", 2)
        : new FramingError("a request must be a message", 4);
    }
    const body = this.#wire.body(head);
    if (this.#channels.isClosing(id)) {
      await this.#host.refuse((reason) =>
        this.#send([errorFrame(id, 1, 1, reason)]),
      );
      return this.#skip(body);
    }
    const found = this.#channels.get(id);
    const terms = id === 0 ? SERVICE_TERMS : found?.[0].terms;
    const labels = terms ? labelsOf(description, terms) : "channel";
    if (typeof labels === "string") {
      const subcode = { channel: 1, content: 2, parameter: 3 }[labels];
      const text = `The ${labels} id is unknown.`;
      const type = terms?.mediaTypes[description.contentId] ?? "";
      const inStep = found?.[0].exchange().isInStep(type) ?? true;
      await this.#send([errorFrame(id, 1, subcode, text)]);
      return inStep && this.#skip(body);
    }
    if (found) return this.#call(found, head, { ...labels, body });

    const tooLong = (): Error =>
      new FramingError("a request on channel 0 is too long");
    const bytes = await this.#promptly(
      collectBytes(body, MAX_SERVICE_BYTES, tooLong),
    );
    const reply = await this.#channels.manage({ ...labels, body: bytes });
    return this.#send(
      messageFrames(0, describe(reply, SERVICE_TERMS), reply.body),
    );
  }

  async #call(
    [channel, { endpoint, url, inFlight, callers }]: readonly [Channel, Route],
    head: FrameHead,
    content: Content & { readonly body: IncomingBody },
  ): Promise<boolean> {
    const wire = this.#wire;
    const { contentType } = content;
    const codec = channel.exchange();
    const announced = new TransportHeaders([
      ["Content-Length", String(head.length)],
    ]);
    const body = requestBody(
      { body: content.body, headers: announced },
      contentType,
      endpoint.settings,
    );
    let caller: AbortController | undefined;
    let gone = wire.socket.destroyed;
    this.#onClose = () => {
      gone = true;
      caller?.abort();
    };
    const signal = (): AbortSignal => {
      caller ??= new AbortController();
      if (gone) caller.abort();
      return caller.signal;
    };
    // A one-way method goes on after its reply, and the connection with it.
    const sent = await new Promise<boolean>((resolve) => {
      const respond: Respond = async (reply, timeoutMs) => {
        const frames = wire.corrupt
          ? []
          : replyFrames(channel, codec, reply.content);
        const whole = await this.#send(frames, timeoutMs);
        this.#onClose = undefined;
        resolve(whole);
      };
      const leave = (): void => {
        inFlight.leave();
        resolve(false);
      };
      inFlight.enter();
      callers?.add(wire.socket);
      const request = {
        address: url.href,
        secure: false,
        remoteAddress: wire.socket.remoteAddress,
        headers: new TransportHeaders([["Content-Type", contentType]]),
        content: { ...content, body },
        codec,
        signal,
        spill: this.#host.spill,
      };
      endpoint.handle(request, respond).then(leave, leave);
    });
    callers?.delete(wire.socket);
    if (wire.corrupt) throw wire.corrupt;
    const usable = codec.isInStep(contentType) && !this.#channels.areTooHeavy;
    return sent && usable && this.#skip(content.body);
  }

  /** Passes over what nobody read: the caller may have sent it all, and its next request. */
  async #skip(body: IncomingBody): Promise<boolean> {
    async function discard(): Promise<void> {
      for await (const chunk of body) void chunk;
    }
    if (!body.complete) await this.#promptly(discard());
    return true;
  }

  /**
   * Sends frames, and tells whether they all went. A message that is cut short
   * ends the connection.
   */
  async #send(
    frames: Frames,
    timeoutMs = this.#timeouts.headersTimeoutMs,
  ): Promise<boolean> {
    try {
      for await (const it of frames)
        await this.#within(timeoutMs, this.#wire.write(it));
      return true;
    } catch {
      this.#wire.socket.destroy();
      return false;
    }
  }

  #promptly<T>(step: Promise<T>): Promise<T> {
    return this.#within(this.#timeouts.headersTimeoutMs, step);
  }

  #within<T>(ms: number, step: Promise<T>): Promise<T> {
    const cut = (): void => void this.#wire.socket.destroy();
    const deadline = new Deadline(ms, cut);
    return step.finally(() => deadline.clear());
  }
}

function replyFrames(
  { id, terms }: Channel,
  codec: ExchangeCodec,
  content: Content | undefined,
): Frames {
  if (!content) return [frame(id, NULL)];
  try {
    return messageFrames(id, describe(content, terms), content.body);
  } catch (error) {
    codec.retract();
    if (!isBytes(content.body))
      content.body[Symbol.asyncIterator]()
        .return?.()
        .catch(() => {});
    return [errorFrame(id, 1, 0, messageOf(error))];
  }
}
