import type { Schema } from "../binding/schema.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import { WebServiceError } from "../core/errors.js";
import { valueMessage } from "../pipeline/attachments/marshaller.js";
import type { Feature } from "../pipeline/feature.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import type { OperationInfo } from "../pipeline/packet.js";
import type { TransportFactory } from "../pipeline/transport.js";
import { soapClient } from "../protocol/soap/client.js";
import { operationBinder } from "../protocol/soap/operation-binding.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import type { FaultClasses } from "../protocol/soap/received-fault.js";
import { Channel } from "./channel.js";
import {
  callRules,
  checkClientOptions,
  requireAddress,
} from "./check-options.js";
import { clientOf, contractForms } from "./client.js";
import type { PayloadForm, PreparedCall } from "./form.js";
import type { AnyClientOptions } from "./option-functions.js";
import type { ClientOptions } from "./options.js";

/** What generated code knows about a SOAP port. */
export interface PortDescriptor {
  /** The types of the contract. */
  readonly schema: Schema;
  /** The port's operations, and how they map to SOAP. */
  readonly binding: BindingDescriptor;
  /** The port's address in the WSDL. */
  readonly address?: string | undefined;
  /** The classes of the faults that the contract declares. */
  readonly faults?: FaultClasses | undefined;
  /** The features that the contract asks for, which the user's may replace. */
  readonly features?: readonly Feature[] | undefined;
}

/** The form of an operation whose input and result are typed values. */
function typedForm(
  soapVersion: SoapVersion,
  operation: OperationInfo,
  declared: OperationBinding,
): PayloadForm {
  const { input, output } = declared;
  const action = operation.descriptor.soapAction ?? "";
  const read: PreparedCall["read"] = (message, options) => {
    // The content of a one-way call's reply is dropped, but it too must be well-formed.
    if (!output) return void message?.payload();
    if (message) return message.readValue(output.body, options);
    throw new WebServiceError(
      "INVALID_MESSAGE",
      `The reply to ${operation.name} has no message.`,
    );
  };
  return {
    rules: callRules,
    output: output?.body,
    prepare: (value, _options, writing) => ({
      message: valueMessage(soapVersion, input.body, value, writing),
      action,
      operation,
      oneWay: !output,
      declared,
      read,
    }),
  };
}

/** The typed client of a SOAP port. `http` serves `http:` and `https:` unless a feature does. */
export function createClientWith<Client>(
  http: TransportFactory,
  port: PortDescriptor,
  given: AnyClientOptions = {},
): Client {
  const options = given as ClientOptions;
  const { schema, binding, address, features, faults } = port;
  const { soapVersion, operations } = binding;
  checkClientOptions(options);
  requireAddress(address, options);
  const bind = operationBinder(schema, soapVersion);
  const protocol = soapClient(soapVersion);
  return clientOf(
    new Channel(
      http,
      {
        protocol,
        binding,
        schema: schema.descriptor,
        address,
        features,
        faults,
        bind,
      },
      options,
    ),
    Object.keys(operations),
    contractForms(operations, (name, descriptor) =>
      typedForm(soapVersion, { name, descriptor }, bind(descriptor)),
    ),
    port,
  );
}
