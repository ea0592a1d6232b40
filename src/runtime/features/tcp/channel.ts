import { backChannelKey } from "../../spi.js";
import type { Codec } from "../../spi.js";
import {
  fastInfosetCodec,
  statefulFastInfosetCodec,
} from "../fast-infoset/index.js";
import type {
  FastInfosetCodecOptions,
  StatefulCodec,
} from "../fast-infoset/index.js";
import { encodingOf } from "./negotiation.js";
import type { Terms } from "./negotiation.js";

/** The envelopes of one request and its reply. */
export interface ExchangeCodec extends Codec {
  /**
   * Takes back the message that was encoded, because it is not going to be
   * sent.
   */
  retract(): void;
  /** Whether the channel can go on, once a message of this type has come. */
  isInStep(contentType: string): boolean;
}

/** One endpoint's place on a connection. */
export class Channel {
  readonly id: number;
  readonly terms: Terms;
  readonly #stateful: StatefulCodec | undefined;
  /**
   * The channel's Fast Infoset codec. It is absent for XML, which the binding's
   * own codec writes.
   */
  readonly #codec: Codec | undefined;

  constructor(id: number, terms: Terms, options: FastInfosetCodecOptions) {
    const encoding = encodingOf(terms, options.soapVersion);
    this.id = id;
    this.terms = terms;
    if (encoding === "stateful")
      this.#codec = this.#stateful = statefulFastInfosetCodec(options);
    else if (encoding === "stateless") this.#codec = fastInfosetCodec(options);
  }

  get isStateful(): boolean {
    return this.#stateful !== undefined;
  }

  /** Roughly the bytes that the peer has put in its tables. */
  get weight(): number {
    return this.#stateful?.weight ?? 0;
  }

  exchange(): ExchangeCodec {
    const [codec, stateful] = [this.#codec, this.#stateful];
    let encoded = false;
    let decoded = false;
    function retract(): void {
      if (encoded) stateful?.retract();
      encoded = false;
    }
    return {
      mediaTypes: codec?.mediaTypes ?? [],
      retract,
      encode(packet, options) {
        // A reply for another address must stay out of this channel's tables.
        if (packet.get(backChannelKey)?.diversion === "certain")
          return undefined;
        // A second message, such as a fault, takes the place of the first.
        retract();
        encoded = true;
        return codec?.encode(packet, options);
      },
      async decode(content, packet) {
        const message = await codec!.decode(content, packet);
        decoded = true;
        return message;
      },
      isInStep: (contentType) =>
        !stateful || decoded || !/fastinfoset|^multipart/.test(contentType),
    };
  }
}
