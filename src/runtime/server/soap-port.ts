import {
  valueMessage,
  withMarshaller,
} from "../pipeline/attachments/marshaller.js";
import { readWithAttachments } from "../pipeline/attachments/unmarshaller.js";
import type { BodyBinding } from "../binding/bindings.js";
import type { ReadOptions, WriteOptions } from "../binding/context.js";
import type { Schema } from "../binding/schema.js";
import type { FaultClasses } from "../protocol/soap/received-fault.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import { bindOperation } from "../protocol/soap/operation-binding.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import {
  buildHeaders,
  checkHeaderKeys,
  readHeaders,
} from "../protocol/soap/soap-headers.js";
import type { HeaderValues } from "../protocol/soap/soap-headers.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { faultMessage } from "../protocol/soap/write-fault.js";
import type {
  BindingDescriptor,
  OperationDescriptor,
} from "../binding/service-descriptors.js";
import type { Feature } from "../pipeline/feature.js";
import type { OperationInfo, Packet } from "../pipeline/packet.js";
import { declaredFaultKey, routedKey } from "../pipeline/server-keys.js";
import type { QName } from "../xml/names.js";
import { XmlTextWriter } from "../xml/text-writer.js";
import { assembleEndpoint } from "./assemble.js";
import { CallContext, warnOfUnsent } from "./context.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import {
  addFaultHeaders,
  blameCaller,
  isOwnFault,
  refusal,
  undeclaredFaultMessage,
} from "../protocol/caller-faults.js";
import { toResolver } from "./instances.js";
import type { Implementation, InstanceResolver } from "./instances.js";
import type { ServiceMetadata } from "./metadata/metadata.js";
import { checkEndpointOptions } from "./options.js";
import type { EndpointOptions, Invoker } from "./options.js";
import { Router, samePayload } from "./router.js";
import { invokeMethod } from "./service.js";
import type { Service } from "./service.js";

/** What generated code knows about a port that it serves. */
export interface EndpointDescriptor {
  readonly schema: Schema;
  readonly binding: BindingDescriptor;
  readonly faults?: FaultClasses | undefined;
  /** The defaults, which the contract asks for. */
  readonly features?: readonly Feature[] | undefined;
  readonly metadata?: ServiceMetadata | undefined;
}

/** Turns a request into typed values, and a result or a fault into the response. */
class Skeleton implements Service {
  readonly soapVersion: SoapVersion;
  readonly binding: BindingDescriptor;
  readonly features: readonly Feature[] | undefined;
  readonly metadata: ServiceMetadata | undefined;
  readonly #port: EndpointDescriptor;
  readonly #resolver: InstanceResolver<unknown>;
  readonly #invoker: Invoker | undefined;
  readonly #options: WriteOptions;
  readonly #bound = new Map<OperationDescriptor, OperationBinding>();
  #router: Router | undefined;

  constructor(
    port: EndpointDescriptor,
    implementation: unknown,
    invoker: Invoker | undefined,
    options: WriteOptions,
  ) {
    this.soapVersion = port.binding.soapVersion;
    this.binding = port.binding;
    this.features = port.features;
    this.metadata = port.metadata;
    this.#port = port;
    this.#resolver = toResolver(implementation);
    this.#invoker = invoker;
    this.#options = options;
  }

  identify(request: Packet): void {
    const { message } = request;
    const routed = request.get(routedKey);
    if (!message || (routed && samePayload(routed.name, message.payloadName)))
      return;
    request.set(routedKey, { name: message.payloadName });
    try {
      this.#route(request, message);
    } catch {
      // A tube may yet decrypt the body or answer it; if none does, `invoke` says why.
      request.operation = undefined;
      request.oneWay = false;
    }
  }

  knownHeaders({ operation }: Packet): QName[] {
    // With no operation, the fault should be about that.
    const descriptors = operation
      ? [operation.descriptor]
      : Object.values(this.binding.operations).filter((it) => it.input.headers);
    return descriptors.flatMap((descriptor) =>
      Array.from(
        this.#bind(descriptor).input.headers.values(),
        (it) => it.name,
      ),
    );
  }

  async invoke(request: Packet): Promise<Packet> {
    const { message } = request;
    if (!message) throw refusal(undefined, "The request has no message.");
    const { name, descriptor } =
      request.operation ?? this.#route(request, message);
    const bound = this.#bind(descriptor);
    const { output } = bound;
    const reading = this.#reading((warning) => request.warn(warning));
    let soapHeaders: HeaderValues, input: unknown;
    try {
      [soapHeaders, input] = await readWithAttachments(
        message,
        reading,
        (message, options): [HeaderValues, unknown] => [
          readHeaders(bound.input.headers, message.headers, options),
          message.readValue(bound.input.body, options),
        ],
      );
    } catch (error) {
      throw blameCaller(error);
    }

    const response = request.createResponse();
    const context = new CallContext(name, request, response, soapHeaders);
    let reply: Message;
    try {
      const result = await invokeMethod(
        this.#resolver,
        this.#invoker,
        request,
        {
          operation: name,
          input,
          context,
        },
        output && ((result) => this.#rehearse(output.body, result)),
      );
      if (!output) {
        warnOfUnsent(context, request, "an empty reply");
        return response;
      }
      reply = valueMessage(
        this.soapVersion,
        output.body,
        result,
        this.#options,
        context.responseAttachments,
      );
    } catch (error) {
      if (!output || !isOwnFault(error)) throw error;
      // They were meant for a result, which the fault may be there to deny.
      warnOfUnsent(context, request, "a fault");
      reply = addFaultHeaders(this.#faultMessage(error, bound, request), error);
    }
    const values = context.responseSoapHeaders;
    checkHeaderKeys(values, output.headers.keys(), name);
    const writing = withMarshaller(this.#options, reply.attachments);
    for (const header of buildHeaders(output.headers, [values], writing))
      reply.headers.add(header);
    response.message = reply;
    return response;
  }

  bind({ descriptor }: OperationInfo): OperationBinding {
    return this.#bind(descriptor);
  }

  faultMessage(
    fault: SoapFault,
    operation: OperationInfo,
    packet: Packet,
  ): Message {
    return this.#faultMessage(fault, this.bind(operation), packet);
  }

  dispose(): void | Promise<void> {
    return this.#resolver.dispose?.();
  }

  /** Throws what writing the result would. It reads no attachment. */
  #rehearse(body: BodyBinding, result: unknown): void {
    const message = valueMessage(this.soapVersion, body, result, this.#options);
    message.writeTo(new XmlTextWriter());
  }

  #reading(onWarning: ReadOptions["onWarning"]): ReadOptions {
    const { validate, limits } = this.#options;
    return { validate, limits, side: "server", onWarning };
  }

  #route(request: Packet, message: Message): OperationInfo {
    this.#router ??= new Router(
      this.#port.schema,
      this.binding,
      this.#reading(() => {}),
    );
    const operation = this.#router.route(request, message);
    request.operation = operation;
    request.oneWay = !operation.descriptor.output;
    return operation;
  }

  #bind(descriptor: OperationDescriptor): OperationBinding {
    let bound = this.#bound.get(descriptor);
    if (!bound) {
      bound = bindOperation(this.#port.schema, this.soapVersion, descriptor);
      this.#bound.set(descriptor, bound);
    }
    return bound;
  }

  #faultMessage(
    fault: SoapFault,
    bound: OperationBinding,
    packet: Packet,
  ): Message {
    const classes = this.#port.faults ?? {};
    // The name serves where there are no classes, or two copies of them.
    const declared =
      bound
        .faults()
        .find(
          (it) =>
            Object.hasOwn(classes, it.fault) &&
            fault instanceof classes[it.fault]!,
        ) ?? bound.faults().find((it) => it.fault === fault.name);
    packet.set(declaredFaultKey, declared?.fault);
    return declared
      ? faultMessage(this.soapVersion, fault, declared.detail, this.#options)
      : undeclaredFaultMessage(this.soapVersion, fault);
  }
}

export function createEndpoint<T extends object>(
  port: EndpointDescriptor,
  implementation: Implementation<T>,
  options: EndpointOptions = {},
): WSEndpoint {
  checkEndpointOptions(options);
  return assembleEndpoint(
    (binding) => new Skeleton(port, implementation, options.invoker, binding),
    options,
  );
}
