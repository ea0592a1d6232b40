import type {
  Leniency,
  ReadOptions,
  WriteOptions,
} from "../binding/context.js";
import type { SchemaDescriptor } from "../binding/descriptors.js";
import type {
  BindingDescriptor,
  OperationDescriptor,
} from "../binding/service-descriptors.js";
import type { Feature } from "../pipeline/feature.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import type { ServerProtocol } from "../protocol/protocol.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import type { HeaderBindings } from "../protocol/soap/soap-headers.js";
import type { QName } from "../xml/names.js";
import type { CallContext } from "./context.js";
import type { InstanceResolver } from "./instances.js";
import type { ServiceMetadata } from "./metadata/documents.js";
import type { Invoker } from "./options.js";

/** The form of a method's input and result: typed values, XML, or whole messages. */
export interface MethodForm {
  /** The name of the implementation's method. */
  readonly name: string;
  /** The request's headers that are read as typed values. */
  readonly requestHeaders?: HeaderBindings;
  /**
   * The response's typed headers, if it can have any. Errors name the `owner`.
   */
  readonly responseHeaders?:
    { readonly bindings: HeaderBindings; readonly owner: string } | undefined;
  /** Whether a fault that the method throws goes out with the headers that it has set. */
  readonly faultKeepsHeaders: boolean;
  /** Reads the input. It runs a second time if it asks for the bytes of an attachment. */
  read(message: Message, options: ReadOptions): unknown;
  /** Adds what this kind of method has in its context beyond the usual. */
  extendContext?(context: CallContext, request: Packet): void;
  /** Throws what writing the result would, before an instance's state is saved. */
  checkResult?(result: unknown): void;
  write(result: unknown, context: CallContext): Message | undefined;
  /** Applies what `extendContext` let the method set. */
  finish?(context: CallContext, response: Packet): void;
}

/** What one kind of endpoint adds to `invoke`: a contract's methods, or a provider. */
export interface ServiceDefinition {
  readonly protocol: ServerProtocol;
  readonly binding?: BindingDescriptor | undefined;
  readonly schema?: SchemaDescriptor | undefined;
  /** The features that the contract asks for, which the user's may replace. */
  readonly features?: readonly Feature[] | undefined;
  readonly metadata?: ServiceMetadata | undefined;
  /** Sets the request's operation, if it can. A tube may still change the body afterwards. */
  identify?(request: Packet): void;
  /** The names of the headers that the method will process. */
  knownHeaders?(request: Packet): Iterable<QName>;
  bind?(descriptor: OperationDescriptor): OperationBinding;
  /** The message for a fault, if the request's operation declares it. */
  declaredFaultMessage?(fault: SoapFault, request: Packet): Message | undefined;
  /** The form of the method that a request is for. It throws if there is no such method. */
  formOf(request: Packet, message: Message): MethodForm;
}

/** Defines a service, given the options with which its values are written. */
export type ServiceFactory = (options: WriteOptions) => ServiceDefinition;

/** The end of an endpoint's tubes: a definition, and the implementation behind it. */
export interface Service extends ServiceDefinition {
  readonly options: WriteOptions & Leniency;
  readonly resolver: InstanceResolver<unknown>;
  readonly invoker: Invoker | undefined;
}
