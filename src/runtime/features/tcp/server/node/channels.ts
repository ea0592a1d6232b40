import type { SocketHost, SocketRoute } from "../../../../node-spi.js";
import {
  clientFault,
  faultMessage,
  messageOf,
  parseUrl,
  SoapFault,
} from "../../../../spi.js";
import type { Content, Message, XmlElement } from "../../../../spi.js";
import { VOCABULARY_BYTES } from "../../../fast-infoset/index.js";
import { Channel } from "../../channel.js";
import { encodingOf, termsFor } from "../../negotiation.js";
import type { TcpEncoding } from "../../negotiation.js";
import {
  decodeService,
  encodeService,
  fieldOf,
  SERVICE_NS,
  serviceElement,
  serviceMessage,
  termsFields,
  termsIn,
} from "../../service-channel.js";
import type { Fields } from "../../service-channel.js";

/** An endpoint as it is published. */
export interface Route extends SocketRoute {
  readonly encodings: readonly TcpEncoding[];
}

/**
 * The most channels on a connection, since each may hold Fast Infoset tables.
 */
const MAX_CHANNELS = 32;

function failure(errorCode: string, message: string): SoapFault {
  const fields = { errorCode: [errorCode], message: [message] };
  const detail = [serviceElement("ServiceChannelException", fields)];
  return new SoapFault(message, { detail });
}

/** The channels of one connection, and the service on channel 0 that manages them. */
export class Channels {
  readonly #host: SocketHost<Route>;
  readonly #open = new Map<number, readonly [Channel, Route]>();
  #lastId = 0;

  constructor(host: SocketHost<Route>) {
    this.#host = host;
  }

  get(id: number): readonly [Channel, Route] | undefined {
    const found = this.#open.get(id);
    return found?.[1].closed ? undefined : found;
  }

  /** Whether the channel is open, and its endpoint takes no more calls. */
  isClosing(id: number): boolean {
    return !!this.#open.get(id)?.[1].closed;
  }

  /**
   * Whether the channels' tables together hold more than one connection may
   * keep.
   */
  get areTooHeavy(): boolean {
    let weight = 0;
    for (const [channel] of this.#open.values()) weight += channel.weight;
    return weight > VOCABULARY_BYTES;
  }

  /** Answers a request on channel 0, in its own encoding. */
  async manage(request: Content): Promise<Content> {
    let reply: Message;
    try {
      const [call] = (await decodeService(request)).payload();
      const fields = this.#perform(call);
      reply = serviceMessage(`${call!.localName}Response`, fields);
    } catch (error) {
      const fault =
        error instanceof SoapFault
          ? error
          : clientFault(messageOf(error).replace(/[^ -~]/g, "?"));
      reply = faultMessage("1.1", fault);
    }
    return encodeService(reply, request.contentType);
  }

  #perform(call: XmlElement | undefined): Fields {
    const name = call?.namespace === SERVICE_NS && call.localName;
    if (name === "initiateSession") return {};
    if (name === "openChannel") return this.#openChannel(call!);
    if (name !== "closeChannel")
      throw clientFault("Channel 0 has no such operation.");
    if (this.#open.delete(Number(fieldOf(call!, "channelId")[0]))) return {};
    throw failure("UNKNOWN_CHANNEL_ID", "No such channel is open.");
  }

  #openChannel(call: XmlElement): Fields {
    const target = parseUrl(fieldOf(call, "targetWSURI")[0] ?? "");
    const route = target && this.#host.routeAt(target.pathname);
    if (!route)
      throw failure("UNKNOWN_ENDPOINT_ADDRESS", "There is no endpoint here.");
    if (this.#open.size === MAX_CHANNELS)
      throw failure(
        "TOO_MANY_OPEN_CHANNELS_FOR_SESSION",
        `A connection may have ${MAX_CHANNELS} channels.`,
      );
    const { settings } = route.endpoint;
    const { soapVersion } = settings;
    const offered = termsIn(call);
    // One encoding is agreed on, since a channel has one codec.
    const both = termsFor(route.encodings, soapVersion).mediaTypes.filter(
      (it) => offered.mediaTypes.includes(it),
    );
    const encoding = encodingOf({ ...offered, mediaTypes: both }, soapVersion);
    if (!encoding)
      throw failure(
        "CONTENT_NEGOTIATION_FAILED",
        `None of the content types is one of SOAP ${soapVersion} that is served.`,
      );
    const own = termsFor([encoding], soapVersion);
    const shared = (list: keyof typeof own): string[] =>
      [...new Set(offered[list])].filter((it) => own[list].includes(it));
    const terms = {
      mediaTypes: shared("mediaTypes"),
      parameters: shared("parameters"),
    };
    const id = ++this.#lastId;
    this.#open.set(id, [new Channel(id, terms, settings), route]);
    return { channelId: [id], ...termsFields(terms) };
  }
}
