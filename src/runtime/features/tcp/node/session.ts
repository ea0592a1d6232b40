import { connect } from "node:net";
import {
  collectBytes,
  findElements,
  publicUrl,
  textOf,
  WebServiceError,
} from "../../../spi.js";
import type { Content, XmlElement } from "../../../spi.js";
import type { FastInfosetCodecOptions } from "../../fast-infoset/index.js";
import { Channel } from "../channel.js";
import {
  ERROR,
  errorText,
  isUnknownChannel,
  messageFrames,
  NULL,
  readVersions,
  SCHEME,
  versions,
} from "../frames.js";
import { describe, encodingOf, labelsOf } from "../negotiation.js";
import type { Terms } from "../negotiation.js";
import { FramingError } from "../nibbles.js";
import {
  decodeService,
  encodeService,
  fieldOf,
  MAX_SERVICE_BYTES,
  SERVICE_TERMS,
  serviceMessage,
  termsFields,
  termsIn,
} from "../service-channel.js";
import type { Fields } from "../service-channel.js";
import { Wire } from "./wire.js";
import type { IncomingBody } from "./wire.js";

export interface SessionOptions extends FastInfosetCodecOptions {
  readonly offer: Terms;
}

export type Reply = Content & { readonly body: IncomingBody };

/** The most channels on a connection. Beyond this, the oldest is closed. */
const MAX_CHANNELS = 16;

/** A client's connection. It serves one call at a time. */
export class ClientSession {
  readonly wire: Wire;
  readonly #options: SessionOptions;
  readonly #channels = new Map<string, Channel>();
  #peer: string;
  #begun = false;
  /** The address of a channel that must not be used again. */
  #spoiled: string | undefined;

  constructor(url: URL, options: SessionOptions) {
    // A URL has an IPv6 address in brackets.
    const host = url.hostname.replace(/^\[|\]$/g, "");
    this.wire = new Wire(connect(Number(url.port), host));
    this.#options = options;
    this.#peer = publicUrl(url);
  }

  /** Whether the handshake is done. */
  get isBegun(): boolean {
    return this.#begun;
  }

  /**
   * Marks this address's channel as unusable, so that the next call to any
   * address begins by closing it.
   */
  spoil(url: URL): void {
    this.#spoiled = url.href;
  }

  async channelFor(url: URL): Promise<Channel> {
    this.#peer = publicUrl(url);
    if (this.#spoiled) await this.#closeChannel(this.#spoiled);
    this.#spoiled = undefined;
    const known = this.#channels.get(url.href);
    if (known) return known;
    if (!this.#begun) await this.#begin();
    if (this.#channels.size === MAX_CHANNELS) await this.#closeOldest();
    const answer = await this.#call("openChannel", {
      targetWSURI: [url.href],
      ...termsFields(this.#options.offer),
    });
    const [id = ""] = fieldOf(answer, "channelId");
    const terms = termsIn(answer);
    if (!/^[1-9]\d{0,8}$/.test(id))
      throw new FramingError("openChannel gave no usable channel id");
    if (!encodingOf(terms, this.#options.soapVersion))
      throw this.#negotiationError(
        "agreed to no content type of this SOAP version",
      );
    const channel = new Channel(Number(id), terms, this.#options);
    this.#channels.set(url.href, channel);
    return channel;
  }

  /** The start of the reply. Nothing for a null frame. `onNotRun` hears that no endpoint took the request. */
  async receive(
    id: number,
    terms: Terms,
    onNotRun?: () => void,
  ): Promise<Reply | undefined> {
    const head = await this.wire.head();
    const body = this.wire.body(head);
    const short = (): Promise<Uint8Array> =>
      collectBytes(
        body,
        MAX_SERVICE_BYTES,
        () => new FramingError("an error frame or a null frame is too long"),
      );
    if (head.type === ERROR) {
      const payload = await short();
      if (head.channel === id && isUnknownChannel(payload)) onNotRun?.();
      throw this.#negotiationError(
        `answered with SOAP/TCP ${errorText(payload)}`,
      );
    }
    if (head.channel !== id)
      throw new FramingError(
        `the reply is on channel ${head.channel}, not ${id}`,
      );
    if (head.type === NULL) return void (await short());
    if (!head.description) throw new FramingError("a first chunk is missing");
    const labels = labelsOf(head.description, terms);
    if (typeof labels === "string")
      throw new FramingError(`the reply has an unknown ${labels} id`);
    return { ...labels, body };
  }

  /**
   * Closes the channels as the protocol asks and then the connection, without
   * waiting long for the server.
   */
  async close(): Promise<void> {
    const { socket } = this.wire;
    const timer = setTimeout(() => socket.destroy(), 1000).unref();
    try {
      while (this.#channels.size > 0) await this.#closeOldest();
    } catch {
      // A failure is ignored, since the end of the connection closes the
      // channels too.
    }
    clearTimeout(timer);
    socket.destroy();
  }

  async #begin(): Promise<void> {
    await this.wire.write([new TextEncoder().encode(SCHEME), versions()]);
    if (!(await this.wire.parse(readVersions)))
      throw this.#negotiationError("does not speak SOAP/TCP 1.0");
    await this.#call("initiateSession", {});
    this.#begun = true;
  }

  #closeOldest(): Promise<void> {
    return this.#closeChannel([...this.#channels.keys()][0]!);
  }

  async #closeChannel(address: string): Promise<void> {
    const { id } = this.#channels.get(address)!;
    this.#channels.delete(address);
    await this.#call("closeChannel", { channelId: [id] });
  }

  async #call(operation: string, fields: Fields): Promise<XmlElement> {
    const content = encodeService(serviceMessage(operation, fields));
    const description = describe(content, SERVICE_TERMS);
    for await (const it of messageFrames(0, description, content.body))
      await this.wire.write(it);
    const reply = await this.receive(0, SERVICE_TERMS);
    const body =
      reply &&
      (await collectBytes(
        reply.body,
        MAX_SERVICE_BYTES,
        () => new FramingError(`the reply to ${operation} is too long`),
      ));
    const message = body && (await decodeService({ ...reply!, body }));
    const [element] = message?.payload() ?? [];
    if (!element) throw new FramingError(`the reply to ${operation} is empty`);
    if (!message?.isFault) return element;
    const said = ["errorCode", "faultstring"]
      .flatMap((name) => findElements(element, name).map(textOf))
      .join(": ")
      .replace(/\p{Cc}+/gu, " ");
    throw this.#negotiationError(`refused ${operation}: ${said.slice(0, 500)}`);
  }

  #negotiationError(what: string): WebServiceError {
    const message = `${this.#peer} ${what.replace(/\.$/, "")}.`;
    return new WebServiceError("CONNECTION_FAILED", message);
  }
}
