import {
  inlineIncludes,
  readWithAttachments,
} from "../pipeline/attachments/unmarshaller.js";
import { Channel } from "./channel.js";
import {
  callRules,
  checkCallOptions,
  checkClientOptions,
  clientRules,
  either,
  is,
} from "./check-options.js";
import { closable, createMethod } from "./client.js";
import { toFault } from "../protocol/soap/received-fault.js";
import type { CallResult } from "./operation.js";
import type { CallOptions, ClientOptions } from "./options.js";
import type { Reply } from "./soap-port.js";
import { WebServiceError } from "../core/errors.js";
import { hasAttachments } from "../pipeline/message/attachments.js";
import { parseMessage } from "../protocol/soap/envelope.js";
import { createMessage } from "../pipeline/message/message.js";
import type { Message } from "../pipeline/message/message.js";
import { checkHeaderKeys, readHeaders } from "../protocol/soap/soap-headers.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { TransportFactory } from "../pipeline/transport.js";
import type { Packet } from "../pipeline/packet.js";
import type { XmlElement } from "../xml/element.js";
import { toElements } from "../xml/input.js";
import type { XmlInput } from "../xml/input.js";

export interface DispatchOptions extends ClientOptions {
  /** Default `"1.1"`. */
  readonly soapVersion?: SoapVersion | undefined;
  /** Whether it takes and gives the Body's element (the default), or the message. */
  readonly mode?: "payload" | "message" | undefined;
}

export interface DispatchCallOptions extends CallOptions {
  /** The SOAP action. Default `""`. */
  readonly action?: string | undefined;
}

export interface DispatchMethod<Input, Output, Options> {
  (input: Input, options?: Options): Promise<Output>;
  withResponse(input: Input, options?: Options): Promise<CallResult<Output>>;
}

/** A client that sends XML as it is given, and needs no WSDL. */
export interface Dispatch<Input, Output> {
  readonly invoke: DispatchMethod<Input, Output, DispatchCallOptions>;
  readonly invokeOneWay: DispatchMethod<Input, void, DispatchCallOptions>;
}

export interface DispatchFactory {
  (
    options: DispatchOptions & { readonly mode: "message" },
  ): Dispatch<Message | XmlInput, Message>;
  (
    options?: DispatchOptions & { readonly mode?: "payload" | undefined },
  ): Dispatch<XmlInput | readonly XmlInput[], XmlElement | undefined>;
}

/** Handlers change trees in place, and the caller may send its own again. */
function requestMessage(
  input: unknown,
  mode: DispatchOptions["mode"],
  version: SoapVersion,
): Message {
  if (mode !== "message")
    return createMessage(version, toElements(input as XmlInput)).copy();
  const given = input as Message | undefined;
  const message =
    typeof given?.copy === "function"
      ? given.copy()
      : parseMessage(input as XmlInput).copy();
  if (message.soapVersion === version) return message;
  throw new WebServiceError(
    "INVALID_VALUE",
    `The envelope is SOAP ${message.soapVersion}. Give the Dispatch soapVersion: "${message.soapVersion}".`,
  );
}

function resultOf(
  message: Message | undefined,
  mode: DispatchOptions["mode"],
): unknown {
  if (!message)
    throw new WebServiceError("INVALID_MESSAGE", "The reply has no message.");
  const payload = message.payload();
  if (mode === "message") return message;
  if (payload.length <= 1) return payload[0];
  throw new WebServiceError(
    "INVALID_MESSAGE",
    `The reply's Body has ${payload.length} elements. Read them with mode: "message".`,
  );
}

export function createDispatchWith(
  http: TransportFactory,
  options: DispatchOptions = {},
): Dispatch<unknown, never> {
  checkClientOptions(options, {
    ...clientRules,
    soapVersion: either("1.1", "1.2"),
    mode: either("payload", "message"),
  });
  checkHeaderKeys(options.soapHeaders ?? {}, [], "a Dispatch");
  const { soapVersion = "1.1", mode } = options;
  const channel = new Channel(http, { soapVersion }, options);
  const rules = { ...callRules, action: is("string") };

  async function send(
    oneWay: boolean,
    input: unknown,
    call: DispatchCallOptions = {},
  ): Promise<Reply> {
    checkCallOptions(call, rules);
    const request = channel.request(
      { action: call.action ?? "", oneWay },
      requestMessage(input, mode, soapVersion),
      call,
    );
    return channel.pipeline.call(request, (packet) => read(oneWay, packet));
  }

  async function read(oneWay: boolean, packet: Packet): Promise<Reply> {
    const { message, status } = packet;
    const reading = channel.readOptions(packet);
    if (message?.isFault)
      throw await readWithAttachments(message, reading, (fault, options) =>
        toFault(fault, status, [], {}, options),
      );
    // What a one-way reply holds is dropped, but it too must be whole.
    const payload = message?.payload() ?? [];
    if (message && mode !== "message" && hasAttachments(message.attachments))
      await inlineIncludes(payload, message.attachments, reading.limits);
    return {
      value: oneWay ? undefined : resultOf(message, mode),
      packet,
      soapHeaders: () =>
        message ? readHeaders(new Map(), message.headers, reading) : {},
    };
  }

  const method = (oneWay: boolean): unknown =>
    createMethod<DispatchCallOptions>((input, call) =>
      send(oneWay, input, call),
    );
  return closable(
    { invoke: method(false), invokeOneWay: method(true) },
    channel.pipeline,
  );
}
