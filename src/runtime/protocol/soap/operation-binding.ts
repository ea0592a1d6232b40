import type { BodyBinding, ElementBinding } from "../../binding/bindings.js";
import type { Schema } from "../../binding/schema.js";
import type {
  MessageDescriptor,
  OperationDescriptor,
} from "../../binding/service-descriptors.js";
import { headerKey } from "./soap-headers.js";
import type { HeaderBindings } from "./soap-headers.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";

export interface MessageBinding {
  readonly body: BodyBinding;
  readonly headers: HeaderBindings;
}

export interface FaultBinding {
  /** The name of the generated class. */
  readonly fault: string;
  readonly detail: ElementBinding;
}

/** The readers and writers of one operation. */
export interface OperationBinding {
  readonly input: MessageBinding;
  readonly output: MessageBinding | undefined;
  /**
   * Gives the operation's faults that have a detail. They are built when a
   * fault first arrives.
   */
  faults(): readonly FaultBinding[];
}

export function bindOperation(
  schema: Schema,
  version: SoapVersion,
  { input, output, faults = [], encoded }: OperationDescriptor,
): OperationBinding {
  const encoding = encoded ? version : undefined;
  const uses = { literal: undefined, encoded: version };
  const bind = (message: MessageDescriptor): MessageBinding => ({
    body: schema.body(message, encoding),
    headers: new Map(
      message.headers?.map((it) => [
        headerKey(it),
        schema.element(it, it.use ? uses[it.use] : encoding),
      ]),
    ),
  });
  let bound: FaultBinding[] | undefined;
  return {
    input: bind(input),
    output: output && bind(output),
    faults: () =>
      (bound ??= faults.flatMap(({ fault, detail }) =>
        detail ? { fault, detail: schema.element(detail, encoding) } : [],
      )),
  };
}

/** Gives the readers and writers of a binding's operations, each built on first use. */
export function operationBinder(
  schema: Schema,
  version: SoapVersion,
): (descriptor: OperationDescriptor) => OperationBinding {
  const all = new Map<OperationDescriptor, OperationBinding>();
  return (descriptor) => {
    let bound = all.get(descriptor);
    if (!bound)
      all.set(descriptor, (bound = bindOperation(schema, version, descriptor)));
    return bound;
  };
}
