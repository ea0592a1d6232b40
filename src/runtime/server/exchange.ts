import { partStoreKey } from "../pipeline/attachments/part-store.js";
import { backChannelKey } from "../pipeline/back-channel.js";
import type { BackChannel } from "../pipeline/back-channel.js";
import type { Content } from "../pipeline/codec.js";
import type { Packet, PacketKey } from "../pipeline/packet.js";
import type { WireTap } from "../pipeline/wire-tap.js";
import type { Respond, TransportReply } from "../transport/endpoint.js";
import type { ReplyEncoder } from "./reply.js";

/** What every exchange of one endpoint needs. */
export interface ExchangeSettings {
  readonly replies: ReplyEncoder;
  readonly timeoutMs: number;
  readonly report: (error: unknown, request: Packet) => void;
}

/** The endpoint's own view of the back channel of a request. */
export const exchangeKey = backChannelKey as PacketKey<Exchange>;

/** One request and the way back to its caller, who gets exactly one reply. */
export class Exchange implements BackChannel {
  diversion: BackChannel["diversion"] = "none";
  /**
   * The wire taps, which watch the bytes of the request and then those of the
   * reply.
   */
  taps: readonly WireTap[] = [];
  /** Whether a caller that expects no response may get its 202 before the method runs. */
  mayAcceptEarly = false;
  /** Whether the caller has had that early 202. */
  acceptedEarly = false;
  /** Whether the request has reached the implementation's method. */
  invoked = false;
  readonly #request: Packet;
  readonly #respond: Respond;
  readonly #settings: ExchangeSettings;
  #reply: TransportReply | Promise<TransportReply> | undefined;
  #sending: Promise<void> | undefined;

  constructor(request: Packet, respond: Respond, settings: ExchangeSettings) {
    this.#request = request;
    this.#respond = respond;
    this.#settings = settings;
  }

  /** Answers 202 now, if the caller expects no response and need not wait. */
  acceptEarly(): void {
    const unanswered = this.#request.oneWay || this.diversion === "certain";
    if (!unanswered || !this.mayAcceptEarly) return;
    this.acceptedEarly = true;
    void this.send(this.#request.createResponse());
  }

  close(): void {
    // The 202 ends the request's attachments, which the response may still read.
    if (!this.#request.get(partStoreKey))
      void this.send(this.#request.createResponse());
  }

  async encode(response: Packet): Promise<Content | undefined> {
    const { replies } = this.#settings;
    this.diversion = "certain";
    return (await replies.encode(this.#request, response, this.taps)).content;
  }

  /**
   * Encodes the caller's reply. Only the first response that is given here
   * counts.
   */
  reply(response: Packet): TransportReply | Promise<TransportReply> {
    const { replies } = this.#settings;
    return (this.#reply ??= replies.encode(this.#request, response, this.taps));
  }

  /** Sends the caller's reply, unless it is on its way. It never rejects. */
  send(response: Packet): Promise<void> {
    return (this.#sending ??= this.#transmit(response));
  }

  async #transmit(response: Packet): Promise<void> {
    const { timeoutMs, report } = this.#settings;
    try {
      const reply = this.reply(response);
      await this.#respond("then" in reply ? await reply : reply, timeoutMs);
    } catch (error) {
      this.#request.get(partStoreKey)?.close();
      report(error, this.#request);
    }
  }
}
