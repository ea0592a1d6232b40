import type { WriteOptions } from "../binding/context.js";
import type { Schema } from "../binding/schema.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import type { AttachmentSet } from "../core/attachment.js";
import { valueMessage } from "../pipeline/attachments/marshaller.js";
import type { Feature } from "../pipeline/feature.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { OperationInfo, Packet } from "../pipeline/packet.js";
import { declaredFaultKey, routedKey } from "../pipeline/server-keys.js";
import { operationBinder } from "../protocol/soap/operation-binding.js";
import type {
  FaultBinding,
  OperationBinding,
} from "../protocol/soap/operation-binding.js";
import type { FaultClasses } from "../protocol/soap/received-fault.js";
import { soapServer } from "../protocol/soap/server.js";
import { faultMessage } from "../protocol/soap/write-fault.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { XmlTextWriter } from "../xml/text-writer.js";
import { assembleEndpoint } from "./assemble.js";
import type { Implementation } from "./instances.js";
import type { ServiceMetadata } from "./metadata/documents.js";
import { checkEndpointOptions } from "./options.js";
import type { EndpointOptions } from "./options.js";
import { Router, samePayload } from "./router.js";
import type { MethodForm, ServiceDefinition } from "./service.js";

/** What generated code knows about a SOAP port that it serves. */
export interface EndpointDescriptor {
  /** The types of the contract. */
  readonly schema: Schema;
  /** The port's operations, and how they map to SOAP. */
  readonly binding: BindingDescriptor;
  /** The classes of the faults that the contract declares. */
  readonly faults?: FaultClasses | undefined;
  /** The features that the contract asks for, which the user's may replace. */
  readonly features?: readonly Feature[] | undefined;
  /** The WSDL and schemas that the endpoint publishes. */
  readonly metadata?: ServiceMetadata | undefined;
}

/** The form of an operation whose input and result are typed values. */
function typedForm(
  soapVersion: SoapVersion,
  name: string,
  { input, output }: OperationBinding,
  options: WriteOptions,
): MethodForm {
  const messageOf = (result: unknown, attachments?: AttachmentSet) =>
    output &&
    valueMessage(soapVersion, output.body, result, options, attachments);
  return {
    name,
    requestHeaders: input.headers,
    responseHeaders: output && { bindings: output.headers, owner: name },
    faultKeepsHeaders: !!output,
    read: (message, reading) => message.readValue(input.body, reading),
    checkResult: (result) => messageOf(result)?.writeTo(new XmlTextWriter()),
    write: (result, context) => messageOf(result, context.responseAttachments),
  };
}

/**
 * Finds the declaration of a thrown fault. It goes by the name where there are
 * no fault classes, or two copies of them.
 */
function findDeclared(
  fault: SoapFault,
  declared: readonly FaultBinding[],
  classes: FaultClasses = {},
): FaultBinding | undefined {
  return (
    declared.find(
      (it) =>
        Object.hasOwn(classes, it.fault) && fault instanceof classes[it.fault]!,
    ) ?? declared.find((it) => it.fault === fault.name)
  );
}

function soapPort(
  port: EndpointDescriptor,
  fallbacks: readonly Feature[],
  options: WriteOptions,
): ServiceDefinition {
  const { schema, binding, features, metadata } = port;
  const { soapVersion } = binding;
  const bind = operationBinder(schema, soapVersion);
  const forms = new WeakMap<OperationInfo, MethodForm>();
  let router: Router | undefined;

  function route(request: Packet, message: Message): OperationInfo {
    // Operations are told apart by what fits each as it was sent.
    const { validate, limits } = options;
    const reading = {
      validate,
      limits,
      side: "server",
      onWarning() {},
    } as const;
    router ??= new Router(schema, binding, reading);
    const operation = router.route(request, message);
    request.operation = operation;
    request.oneWay = !operation.descriptor.output;
    return operation;
  }

  return {
    protocol: soapServer(soapVersion, fallbacks),
    binding,
    schema: schema.descriptor,
    features,
    metadata,
    bind,

    identify(request) {
      const { message } = request;
      const routed = request.get(routedKey);
      if (!message || (routed && samePayload(routed.name, message.payloadName)))
        return;
      request.set(routedKey, { name: message.payloadName });
      try {
        route(request, message);
      } catch {
        // A tube may still decrypt the body or answer it. If none does, `formOf` says why it failed.
        request.operation = undefined;
        request.oneWay = false;
      }
    },

    knownHeaders({ operation }) {
      // An unknown operation is the better complaint, so then every declared header counts as known.
      const descriptors = operation
        ? [operation.descriptor]
        : Object.values(binding.operations).filter((it) => it.input.headers);
      return descriptors.flatMap((descriptor) =>
        Array.from(bind(descriptor).input.headers.values(), (it) => it.name),
      );
    },

    declaredFaultMessage(fault, request) {
      if (!request.operation) return undefined;
      const faults = bind(request.operation.descriptor).faults();
      const declared = findDeclared(fault, faults, port.faults);
      request.set(declaredFaultKey, declared?.fault);
      return (
        declared && faultMessage(soapVersion, fault, declared.detail, options)
      );
    },

    formOf(request, message) {
      const operation = request.operation ?? route(request, message);
      let form = forms.get(operation);
      if (!form) {
        const { name, descriptor } = operation;
        form = typedForm(soapVersion, name, bind(descriptor), options);
        forms.set(operation, form);
      }
      return form;
    },
  };
}

/** The typed endpoint of a SOAP port. The codecs of `fallbacks` are tried after all others. */
export function createEndpointWith<T extends object>(
  fallbacks: readonly Feature[],
  port: EndpointDescriptor,
  implementation: Implementation<T>,
  options: EndpointOptions = {},
): WSEndpoint {
  checkEndpointOptions(options);
  return assembleEndpoint(
    (writing) => soapPort(port, fallbacks, writing),
    implementation,
    options,
  );
}
