import type { ReadOptions } from "../../binding/context.js";
import type { OperationDescriptor } from "../../binding/service-descriptors.js";
import type { RequestCheck } from "../../binding/unchecked.js";
import { WebServiceError } from "../../core/errors.js";
import { withMarshaller } from "../../pipeline/attachments/marshaller.js";
import { Unmarshaller } from "../../pipeline/attachments/unmarshaller.js";
import type { ValueOptions } from "../../pipeline/message/body.js";
import { SoapFault } from "../../pipeline/message/fault.js";
import type { HeaderList } from "../../pipeline/message/header-list.js";
import { createMessage } from "../../pipeline/message/message.js";
import type { Message } from "../../pipeline/message/message.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import type { Packet, PacketKey } from "../../pipeline/packet.js";
import { signedKey } from "../../pipeline/received.js";
import type { TransportHeaders } from "../../pipeline/transport-headers.js";
import type { XmlElement } from "../../xml/element.js";
import { toElements } from "../../xml/input.js";
import type { XmlInput } from "../../xml/input.js";
import type { QName } from "../../xml/names.js";
import { envelopeOf, parseMessage } from "../soap/envelope.js";
import type { OperationBinding } from "../soap/operation-binding.js";
import { readFault } from "../soap/read-fault.js";
import {
  buildHeaders,
  checkHeaderKeys,
  readHeaders,
} from "../soap/soap-headers.js";
import type { HeaderBindings, HeaderValues } from "../soap/soap-headers.js";
import type { SoapMessageContext } from "./handler.js";

/** What handlers need of their client or endpoint. */
export interface HandlerHost {
  readonly side: "client" | "server";
  readonly soapVersion: SoapVersion;
  readonly options: ValueOptions;
  readonly bind:
    ((descriptor: OperationDescriptor) => OperationBinding) | undefined;
  /** Marks an error in reading the peer's message as the peer's fault. */
  blame?(error: unknown): unknown;
  faultMessage(fault: SoapFault, request: Packet): Message;
  /** Prepares a request's message to go back as the response. */
  turnRound?(message: Message, request: Packet): void;
}

export class HandlerContext implements SoapMessageContext {
  readonly side: "client" | "server";
  readonly properties: Pick<Packet, "get" | "set">;
  /** The current packet: the request, and later the response. */
  packet: Packet;
  readonly #request: Packet;
  readonly #host: HandlerHost;

  constructor(request: Packet, host: HandlerHost) {
    this.side = host.side;
    this.packet = this.properties = this.#request = request;
    this.#host = host;
  }

  get outbound(): boolean {
    return (this.packet === this.#request) === (this.side === "client");
  }

  get operation(): string | undefined {
    return this.#request.operation?.name;
  }

  get oneWay(): boolean {
    return this.#request.oneWay;
  }

  get address(): string {
    return this.#request.address;
  }

  set address(address: string) {
    this.#request.address = address;
  }

  get action(): string | undefined {
    return this.#request.action;
  }

  set action(action: string | undefined) {
    this.#request.action = action;
  }

  get transportHeaders(): TransportHeaders {
    return this.packet.transportHeaders;
  }

  get status(): number | undefined {
    return this.packet.status;
  }

  set status(status: number | undefined) {
    this.packet.status = status;
  }

  get signal(): AbortSignal | undefined {
    return this.#request.signal;
  }

  /**
   * The current message. A handler's `close` may follow a reply with no
   * message, and then sees an empty one.
   */
  get message(): Message {
    return this.packet.message ?? createMessage(this.#host.soapVersion, []);
  }

  set message(message: Message) {
    const version = this.message.soapVersion;
    if (message?.soapVersion !== version)
      throw new WebServiceError(
        "INVALID_VALUE",
        `A handler must give a SOAP ${version} message.`,
      );
    this.packet.message = message;
  }

  get headers(): HeaderList {
    return this.message.headers;
  }

  get payloadName(): QName | undefined {
    return this.message.payloadName;
  }

  payload(): XmlElement[] {
    return this.message.payload();
  }

  setPayload(payload: XmlInput | readonly XmlInput[]): void {
    this.message.setPayload(toElements(payload));
  }

  fault(): SoapFault<XmlElement[] | undefined> | undefined {
    if (!this.message.isFault) return undefined;
    const { reason, ...parts } = readFault(this.message);
    return new SoapFault(reason, parts);
  }

  setFault(fault: SoapFault): void {
    const message = this.#host.faultMessage(fault, this.#request);
    for (const header of this.headers) message.headers.add(header);
    this.packet.message = message;
  }

  soapHeaders(): HeaderValues {
    const options: ReadOptions = {
      ...this.#host.options,
      side: this.packet === this.#request ? "server" : "client",
      signed: this.packet.get(signedKey),
      unmarshaller: new Unmarshaller(
        this.message.attachments,
        this.#host.options.limits,
      ),
      // The message's final reader reads the headers again, and reports their
      // warnings then.
      onWarning() {},
    };
    try {
      return readHeaders(this.#declared(), this.message, options);
    } catch (error) {
      throw (!this.outbound && this.#host.blame?.(error)) || error;
    }
  }

  setSoapHeaders(values: HeaderValues): void {
    const declared = this.#declared();
    const own = this.#host.options;
    const options = withMarshaller(
      { ...own, unchecked: this.packet.get(uncheckedKey) ?? own.unchecked },
      this.message.attachments,
    );
    checkHeaderKeys(values, declared.keys(), this.operation ?? "the message");
    for (const [key, { name }] of declared)
      if (Object.hasOwn(values, key)) this.headers.remove(name);
    for (const header of buildHeaders(declared, [values], options))
      this.headers.add(header);
  }

  envelope(): XmlElement {
    return envelopeOf(this.message);
  }

  setEnvelope(envelope: XmlInput): void {
    const message = parseMessage(envelope);
    message.attachments = this.message.attachments;
    this.message = message;
  }

  #declared(): HeaderBindings {
    const { operation } = this.#request;
    const bound = operation && this.#host.bind?.(operation.descriptor);
    const direction = this.packet === this.#request ? "input" : "output";
    return bound?.[direction]?.headers ?? new Map();
  }
}

/** The checks that one call lifts in place of its client's, which hold for a value that a handler sets too. */
export const uncheckedKey: PacketKey<readonly RequestCheck[]> = {
  name: "wsimport.unchecked",
  scope: "handler",
};
