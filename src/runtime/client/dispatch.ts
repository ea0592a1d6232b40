import type { ReadOptions } from "../binding/context.js";
import { WebServiceError } from "../core/errors.js";
import { either, is } from "../core/options.js";
import { createMessage } from "../pipeline/message/message.js";
import type { Message } from "../pipeline/message/message.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { TransportFactory } from "../pipeline/transport.js";
import { soapClient } from "../protocol/soap/client.js";
import { parseMessage } from "../protocol/soap/envelope.js";
import type { XmlElement } from "../xml/element.js";
import { toElements } from "../xml/input.js";
import type { XmlInput } from "../xml/input.js";
import type { CallOptions } from "./call-options.js";
import { Channel } from "./channel.js";
import { callRules, checkClientOptions, clientRules } from "./check-options.js";
import { clientOf } from "./client.js";
import type { PayloadForm } from "./form.js";
import type { CallResult } from "./operation.js";
import type { FactoryOptions, WithFunctions } from "./option-functions.js";
import type { ClientOptions } from "./options.js";

/** The options of `createDispatch`. */
export interface DispatchOptions extends ClientOptions {
  /** The SOAP version of requests. Default `"1.1"`. */
  readonly soapVersion?: SoapVersion | undefined;
  /**
   * Whether calls take and give the Body's element (`payload`, the default) or
   * the whole message.
   */
  readonly mode?: "payload" | "message" | undefined;
}

/** The options of one call through a `Dispatch`. */
export interface DispatchCallOptions extends CallOptions {
  /** The SOAP action. Default `""`. */
  readonly action?: string | undefined;
}

/** A method of a `Dispatch`. */
export interface DispatchMethod<Input, Output, Options> {
  (input: Input, options?: Options): Promise<Output>;
  /**
   * Makes the same call, and resolves to the reply with its headers,
   * attachments and warnings.
   */
  withResponse(input: Input, options?: Options): Promise<CallResult<Output>>;
}

/**
 * A client that sends XML as it is given, and needs no WSDL.
 *
 * @example
 * const dispatch = createDispatch({ endpoint: "https://example.com/shop" });
 * const reply = await dispatch.invoke('<ping xmlns="urn:shop"/>');
 * console.log(textOf(reply));
 */
export interface Dispatch<Input, Output> {
  /**
   * Sends a request and resolves to the reply. A fault rejects with a
   * `SoapFault`.
   */
  readonly invoke: DispatchMethod<Input, Output, DispatchCallOptions>;
  /** Sends a request to which no message is expected in reply. */
  readonly invokeOneWay: DispatchMethod<Input, void, DispatchCallOptions>;
}

/** The signature of `createDispatch`, in which `mode` decides the types. */
export interface DispatchFactory {
  (
    options: WithFunctions<DispatchOptions & { readonly mode: "message" }>,
  ): Dispatch<Message | XmlInput, Message>;
  <Sent = object>(
    options?: FactoryOptions<
      DispatchOptions & { readonly mode?: "payload" | undefined },
      unknown,
      Sent
    >,
  ): Dispatch<XmlInput | readonly XmlInput[], XmlElement | undefined>;
}

/**
 * Builds the request from a copy of the input, since handlers change trees in
 * place and the caller may send its own again.
 */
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

function readReply(
  message: Message | undefined,
  mode: DispatchOptions["mode"],
  { unmarshaller }: ReadOptions,
): unknown {
  if (!message)
    throw new WebServiceError("INVALID_MESSAGE", "The reply has no message.");
  const payload = message.payload();
  if (mode === "message") return message;
  if (payload.length > 1)
    throw new WebServiceError(
      "INVALID_MESSAGE",
      `The reply's Body has ${payload.length} elements. Read them with mode: "message".`,
    );
  if (payload[0]) unmarshaller?.inline(payload[0]);
  return payload[0];
}

/** The form of a method that takes and gives XML, or whole messages. */
function xmlForm(
  { soapVersion = "1.1", mode }: DispatchOptions,
  oneWay: boolean,
): PayloadForm<DispatchCallOptions> {
  return {
    rules: { ...callRules, action: is("string") },
    prepare: (input, { action = "" }) => ({
      message: requestMessage(input, mode, soapVersion),
      action,
      oneWay,
      // The content of a one-way call's reply is dropped, but it too must be well-formed.
      read: (message, options) =>
        oneWay ? void message?.payload() : readReply(message, mode, options),
    }),
  };
}

/** A Dispatch. `http` serves `http:` and `https:` unless a feature does. */
export function createDispatchWith(
  http: TransportFactory,
  options: DispatchOptions = {},
): Dispatch<unknown, never> {
  checkClientOptions(options, {
    ...clientRules,
    soapVersion: either("1.1", "1.2"),
    mode: either("payload", "message"),
  });
  const protocol = soapClient(options.soapVersion ?? "1.1");
  const forms = new Map([
    ["invoke", xmlForm(options, false)],
    ["invokeOneWay", xmlForm(options, true)],
  ]);
  const channel = new Channel(http, { protocol }, options);
  return clientOf(channel, [...forms.keys()], (name) => forms.get(name));
}
