import { meterKey } from "../pipeline/attachments/body-meter.js";
import type { WriteOptions } from "../binding/context.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import type { Feature } from "../pipeline/feature.js";
import type { OperationInfo, Packet, PacketKey } from "../pipeline/packet.js";
import { detourKey } from "../pipeline/server-keys.js";
import type { QName } from "../xml/names.js";
import type { Context } from "./context.js";
import type { RequestLine } from "../transport/endpoint.js";
import { methodOf } from "./instances.js";
import type { InstanceResolver } from "./instances.js";
import type { ServiceMetadata } from "./metadata/metadata.js";
import type { Invocation, Invoker } from "./options.js";
import type { ServerCodec } from "../protocol/soap/request-codec.js";

/** What a service has that speaks HTTP with no envelope. */
export interface PlainHttp {
  /** `*` for any. */
  readonly method: string;
  readonly basePath: string | undefined;
  readonly codec: ServerCodec;
  serves(line: RequestLine): boolean;
}

export const requestLineKey: PacketKey<RequestLine> = {
  name: "wsimport.requestLine",
  scope: "handler",
};

/** The end of an endpoint's tubes: a contract's methods, or a provider. */
export interface Service {
  readonly soapVersion: SoapVersion;
  readonly binding?: BindingDescriptor | undefined;
  readonly features?: readonly Feature[] | undefined;
  readonly metadata?: ServiceMetadata | undefined;
  readonly plainHttp?: PlainHttp | undefined;
  /** Sets the request's operation, if it can. A tube may yet change the body. */
  identify?(request: Packet): void;
  /** The headers that it will process. */
  knownHeaders?(request: Packet): Iterable<QName>;
  bind?(operation: OperationInfo): OperationBinding;
  /** The message for one of its own faults, which the operation may declare. */
  faultMessage?(
    fault: SoapFault,
    operation: OperationInfo,
    packet: Packet,
  ): Message;
  invoke(request: Packet): Promise<Packet>;
  dispose(): void | Promise<void>;
}

export type ServiceFactory = (options: WriteOptions) => Service;

/** Sends a one-way call's 202 at once. Absent where that must wait. */
export const acknowledgeKey: PacketKey<() => void> = {
  name: "wsimport.acknowledge",
  scope: "handler",
};

/** Runs the hook, then the resolver, then the method. */
export function invokeMethod(
  resolver: InstanceResolver<unknown>,
  invoker: Invoker | undefined,
  request: Packet,
  invocation: Invocation,
  checkResult?: (result: unknown) => void,
): unknown {
  request.get(meterKey)?.stop();
  const next = async ({ operation, input, context } = invocation) =>
    resolver.$resolve(
      async (instance) => {
        const method = methodOf(instance, operation);
        const { $commits } = resolver;
        if (!$commits && (request.oneWay || request.get(detourKey)?.certain))
          request.get(acknowledgeKey)?.();
        const result = method.call(instance, input, context as Context);
        if ($commits) checkResult?.(await result);
        return result;
      },
      context,
      request,
    );
  return invoker ? invoker(invocation, next) : next();
}
