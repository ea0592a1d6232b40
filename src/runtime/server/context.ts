import type { AttachmentSet } from "../core/attachment.js";
import type { Warning } from "../core/errors.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import type { Packet, PacketKey } from "../pipeline/packet.js";
import { principalKey } from "../pipeline/server-keys.js";
import type { Principal } from "../pipeline/server-keys.js";
import type { TransportHeaders } from "../pipeline/transport-headers.js";
import type {
  HeaderValues,
  NoHeaders,
  SoapHeaders,
} from "../protocol/soap/soap-headers.js";

/** A value, or a promise of it. */
export type Awaitable<T> = T | PromiseLike<T>;

export const remoteAddressKey: PacketKey<string> = {
  name: "wsimport.remoteAddress",
  scope: "application",
};

/** What an implementation knows of one call, and adds to its response. */
export interface Context<InputHeaders = NoHeaders, OutputHeaders = NoHeaders> {
  /** The method's name. */
  readonly operation: string;
  /** The request's SOAP action. */
  readonly action: string | undefined;
  /** The endpoint's URL, as the caller knows it. */
  readonly address: string;
  /** Whether the request came over TLS. */
  readonly secure: boolean;
  /**
   * The IP address of the connection's other end, if the transport tells it.
   */
  readonly remoteAddress: string | undefined;
  /** The caller's identity, if the request was authenticated. */
  readonly principal: Principal | undefined;
  /** The request's SOAP headers. */
  readonly soapHeaders: SoapHeaders<InputHeaders>;
  /** The SOAP headers to send with the response. */
  responseSoapHeaders: SoapHeaders<OutputHeaders>;
  /** The request's HTTP headers. */
  readonly transportHeaders: TransportHeaders;
  /** The HTTP headers to send with the response. */
  readonly responseTransportHeaders: TransportHeaders;
  /**
   * The request's attachments, which can be read until the reply has been sent.
   */
  readonly attachments: AttachmentSet;
  /**
   * The response's attachments. `add` sends a part that the contract does not
   * describe.
   */
  readonly responseAttachments: AttachmentSet;
  /** What was tolerated in the request. */
  readonly warnings: readonly Warning[];
  /** Fires if the caller goes before it has its answer. */
  readonly signal: AbortSignal;
  /**
   * The properties that are shared with tubes. Only those of the `application`
   * scope can be read.
   */
  readonly properties: {
    get<T>(key: PacketKey<T>): T | undefined;
    set<T>(key: PacketKey<T>, value: T | undefined): void;
  };
}

/**
 * Warns that `responseAttachments` cannot go with this response. `kind`
 * describes the response.
 */
export function warnOfUnsent(
  { operation, responseAttachments }: CallContext,
  request: Packet,
  kind: string,
): void {
  if (responseAttachments.known.length === 0) return;
  request.warn({
    code: "ATTACHMENT_NOT_SENT",
    path: operation,
    message: `responseAttachments are not sent with ${kind}.`,
  });
}

export class CallContext implements Context<HeaderValues, HeaderValues> {
  readonly operation: string;
  readonly soapHeaders: HeaderValues;
  responseSoapHeaders: HeaderValues = {};
  readonly responseAttachments: AttachmentSet = attachmentSet();
  readonly responseTransportHeaders: TransportHeaders;
  readonly #request: Packet;

  constructor(
    operation: string,
    request: Packet,
    response: Packet,
    soapHeaders: HeaderValues,
  ) {
    this.operation = operation;
    this.soapHeaders = soapHeaders;
    this.responseTransportHeaders = response.transportHeaders;
    this.#request = request;
  }

  get action(): string | undefined {
    return this.#request.action;
  }

  get address(): string {
    return this.#request.address;
  }

  get secure(): boolean {
    return this.#request.secure;
  }

  get remoteAddress(): string | undefined {
    return this.#request.get(remoteAddressKey);
  }

  get principal(): Principal | undefined {
    return this.#request.get(principalKey);
  }

  get transportHeaders(): TransportHeaders {
    return this.#request.transportHeaders;
  }

  get attachments(): AttachmentSet {
    return this.#request.message?.attachments ?? attachmentSet();
  }

  get warnings(): readonly Warning[] {
    return this.#request.warnings;
  }

  get signal(): AbortSignal {
    return (this.#request.signal ??= new AbortController().signal);
  }

  get properties(): Context["properties"] {
    const request = this.#request;
    return {
      get: (key) =>
        key.scope === "application" ? request.get(key) : undefined,
      set: (key, value) => request.set(key, value),
    };
  }
}
