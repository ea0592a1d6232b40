import { valueMessage } from "../pipeline/attachments/marshaller.js";
import { readWithAttachments } from "../pipeline/attachments/unmarshaller.js";
import type { ReadOptions } from "../binding/context.js";
import type { Schema } from "../binding/schema.js";
import { invalidOption, WebServiceError } from "../core/errors.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import { bindOperation } from "../protocol/soap/operation-binding.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import {
  checkHeaderKeys,
  headerKey,
  readHeaders,
} from "../protocol/soap/soap-headers.js";
import type { HeaderValues } from "../protocol/soap/soap-headers.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import type { TransportFactory } from "../pipeline/transport.js";
import type { Feature } from "../pipeline/feature.js";
import type { OperationInfo, Packet } from "../pipeline/packet.js";
import { Channel } from "./channel.js";
import { checkCallOptions, checkClientOptions } from "./check-options.js";
import { toFault } from "../protocol/soap/received-fault.js";
import type { FaultClasses } from "../protocol/soap/received-fault.js";
import type { CallOptions, ClientOptions } from "./options.js";
import type { Pipeline } from "./pipeline.js";

/** What generated code knows about a port. */
export interface PortDescriptor {
  readonly schema: Schema;
  readonly binding: BindingDescriptor;
  readonly address?: string | undefined;
  readonly faults?: FaultClasses | undefined;
  /** The defaults, which the contract asks for. */
  readonly features?: readonly Feature[] | undefined;
}

export interface Reply {
  readonly value: unknown;
  readonly packet: Packet;
  /** Reads the SOAP headers, whose flaws so cost only those who ask for them. */
  soapHeaders(): HeaderValues;
}

/** What stands behind the methods of a client. */
export interface Caller {
  readonly pipeline: Pipeline;
  call(
    operation: OperationInfo,
    input: unknown,
    options?: CallOptions,
  ): Promise<Reply>;
}

export function requireAddress(
  address: string | undefined,
  options: ClientOptions,
): void {
  if (address === undefined && options.endpoint === undefined)
    throw invalidOption("The WSDL gives no address. Set the endpoint option.");
}

/** Turns typed values into a request, and the response into values or a fault. */
export class Stub implements Caller {
  readonly pipeline: Pipeline;
  readonly #port: PortDescriptor;
  readonly #channel: Channel;
  readonly #bound = new Map<OperationInfo, OperationBinding>();

  constructor(
    http: TransportFactory,
    port: PortDescriptor,
    options: ClientOptions,
  ) {
    checkClientOptions(options);
    const { binding, address, features } = port;
    requireAddress(address, options);
    if (options.soapHeaders) {
      const declared = Object.values(binding.operations).flatMap(
        ({ input }) => input.headers?.map(headerKey) ?? [],
      );
      checkHeaderKeys(options.soapHeaders, declared, "the binding");
    }
    const { soapVersion } = binding;
    const bind = (operation: OperationInfo): OperationBinding =>
      this.#bind(operation);
    this.#port = port;
    this.#channel = new Channel(
      http,
      { soapVersion, binding, address, features, bind },
      options,
    );
    this.pipeline = this.#channel.pipeline;
  }

  async call(
    operation: OperationInfo,
    value: unknown,
    options: CallOptions = {},
  ): Promise<Reply> {
    checkCallOptions(options);
    const bound = this.#bind(operation);
    const { input, output } = bound;
    const message = valueMessage(
      this.#port.binding.soapVersion,
      input.body,
      value,
      this.#channel.valueOptions,
    );
    const action = operation.descriptor.soapAction ?? "";
    const request = this.#channel.request(
      { action, operation, oneWay: !output },
      message,
      options,
      input.headers,
    );
    return this.pipeline.call(request, async (packet) => {
      const reading = this.#channel.readOptions(packet);
      const read = (message: Message | undefined, options: ReadOptions) =>
        this.#reply(packet, message, options, operation, bound);
      const reply = await (packet.message
        ? readWithAttachments(packet.message, reading, read)
        : read(undefined, reading));
      if (reply instanceof SoapFault) throw reply;
      return reply;
    });
  }

  #bind(operation: OperationInfo): OperationBinding {
    let bound = this.#bound.get(operation);
    if (!bound) {
      const { schema, binding } = this.#port;
      bound = bindOperation(schema, binding.soapVersion, operation.descriptor);
      this.#bound.set(operation, bound);
    }
    return bound;
  }

  #reply(
    packet: Packet,
    message: Message | undefined,
    options: ReadOptions,
    { name }: OperationInfo,
    bound: OperationBinding,
  ): Reply | SoapFault {
    const { output } = bound;
    if (message?.isFault)
      return toFault(
        message,
        packet.status,
        bound.faults(),
        this.#port.faults ?? {},
        options,
      );
    if (output && !message)
      throw new WebServiceError(
        "INVALID_MESSAGE",
        `The reply to ${name} has no message.`,
      );
    // What a one-way reply holds is dropped, but it too must be whole.
    if (!output) message?.payload();
    return {
      value: output && message?.readValue(output.body, options),
      packet,
      soapHeaders: () =>
        message
          ? readHeaders(output?.headers ?? new Map(), message.headers, options)
          : {},
    };
  }
}
