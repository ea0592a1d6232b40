// WS-Addressing's actions. A descriptor keeps those that the runtime could not work out.
import {
  faultAction,
  inputAction,
  outputAction,
  unquote,
} from "../runtime/protocol/soap/actions.js";
import type { OperationDescriptor } from "../runtime/binding/service-descriptors.js";
import { explicitAction } from "../wsdl/extensions/addressing-keys.js";
import type {
  WSDLBoundOperation,
  WSDLMessage,
  WSDLPortType,
} from "../wsdl/model.js";

export function actionBaseOf({ name }: WSDLPortType): string {
  const { namespace, localName } = name;
  const delimiter = /^urn:/i.test(namespace) ? ":" : "/";
  const joint = delimiter === "/" && namespace.endsWith("/") ? "" : delimiter;
  return namespace + joint + localName + delimiter;
}

export function withActions(
  descriptor: OperationDescriptor,
  { name, operation }: WSDLBoundOperation,
  actionBase: string,
  faultNames: ReadonlyMap<WSDLMessage, string>,
): OperationDescriptor {
  const binding = { actionBase };
  const info = { name, descriptor };
  const keep = <T>(row: T, action: string, implied: string): T =>
    action === implied ? row : { ...row, action };
  const { input, output } = operation;
  return {
    ...descriptor,
    input: keep(
      descriptor.input,
      input.get(explicitAction) ??
        (unquote(descriptor.soapAction ?? "") || actionBase + input.name),
      inputAction(binding, info),
    ),
    ...(output && {
      output: keep(
        descriptor.output!,
        output.get(explicitAction) ?? actionBase + output.name,
        outputAction(binding, info),
      ),
    }),
    ...(descriptor.faults && {
      faults: descriptor.faults.map((row) => {
        const fault = operation.faults.find(
          ({ message }) => faultNames.get(message) === row.fault,
        )!;
        return keep(
          row,
          fault.get(explicitAction) ??
            faultAction(binding, info, { fault: fault.name }),
          faultAction(binding, info, row),
        );
      }),
    }),
  };
}
