// What a contract offers, as plain data.
import type { PortContract } from "../mapping/contract.js";
import type { ComplexBinding } from "../runtime/binding/plan.js";
import { headerKey } from "../runtime/protocol/soap/soap-headers.js";
import type {
  HttpOperationDescriptor,
  OperationDescriptor,
} from "../runtime/binding/service-descriptors.js";
import { TypeDescriber } from "./describe/types.js";
import type {
  Field,
  TypeDescription,
  ValueDescription,
} from "./describe/types.js";
import { MessageForm } from "./messages.js";
import { portLabel, protocolOf, shownAddress } from "./ports.js";
import { bodySlot } from "../runtime/binding/json/mapping.js";
import type { ContractTypes } from "./types.js";

export type MessageDescription = (
  | ValueDescription
  | { readonly wrapper: string | undefined; readonly parts: readonly Field[] }
) & {
  readonly headers: readonly (ValueDescription & { readonly name: string })[];
};

export interface OperationDescription {
  readonly name: string;
  readonly documentation: string | undefined;
  readonly action: string | undefined;
  /** Of a plain HTTP operation, below the port's address. */
  readonly location: string | undefined;
  readonly style: "document" | "rpc";
  readonly use: "literal" | "encoded";
  readonly input: MessageDescription;
  /** A one-way operation has none. */
  readonly output: MessageDescription | undefined;
  readonly faults: readonly {
    readonly name: string;
    readonly detail: ValueDescription | undefined;
  }[];
}

export interface PortDescription {
  readonly name: string;
  readonly binding: string;
  readonly protocol: string;
  readonly address: string | undefined;
  readonly features: readonly string[];
  readonly operations: readonly OperationDescription[];
}

export interface Description {
  readonly documentation: string | undefined;
  /** Bindings with no port are under a service with no name. */
  readonly services: readonly {
    readonly name: string | undefined;
    readonly ports: readonly PortDescription[];
  }[];
  /** Global elements, where a schema or one element is described. */
  readonly elements?: readonly (ValueDescription & { readonly name: string })[];
  /** Those that the operations reach, the nearest first. */
  readonly types: Readonly<Record<string, TypeDescription>>;
}

/** These types, then all that they reach. */
export function describeTypes(
  types: ContractTypes,
  keys: readonly string[],
): Description {
  const describer = new TypeDescriber(types);
  for (const key of keys) describer.include(key);
  return { documentation: undefined, services: [], types: describer.reached() };
}

/** With `only`, just that operation. */
export function describeContract(
  types: ContractTypes,
  ports: readonly PortContract[],
  only?: string,
): Description {
  const { contract, table } = types;
  const describer = new TypeDescriber(types);

  function message(
    operation: OperationDescriptor,
    side: "input" | "output",
  ): MessageDescription {
    const { descriptor } = new MessageForm(types, operation, side);
    const slot = bodySlot(table, descriptor);
    return {
      ...("element" in descriptor
        ? describer.value(slot)
        : {
            wrapper: descriptor.wrapper && describer.value(slot).xmlName,
            parts: describer.fields(slot.type as ComplexBinding),
          }),
      headers: (descriptor.headers ?? []).map((it) => ({
        name: headerKey(it),
        ...describer.value(table.elementSlot(it)),
      })),
    };
  }

  function operationsOf({ binding }: PortContract): OperationDescription[] {
    return binding.operations
      .filter(({ name }) => name === (only ?? name))
      .map(({ name, documentation }) => {
        const operation = binding.descriptor.operations[name]!;
        return {
          name,
          documentation: documentation?.text,
          action: operation.soapAction,
          location: (operation as Partial<HttpOperationDescriptor>).location,
          style: "wrapper" in operation.input ? "rpc" : "document",
          use: operation.encoded ? "encoded" : "literal",
          input: message(operation, "input"),
          output: operation.output && message(operation, "output"),
          faults: (operation.faults ?? []).map(({ fault, detail }) => ({
            name: fault,
            detail: detail && describer.value(table.elementSlot(detail)),
          })),
        };
      });
  }

  const services = [...new Set(ports.map((port) => port.service))].map(
    (service) => ({
      name: service?.localName,
      ports: ports
        .filter((port) => port.service === service)
        .map((port) => ({
          name: portLabel(contract, port),
          binding: port.binding.name.localName,
          protocol: protocolOf(port),
          address: shownAddress(port),
          features: port.features.map(({ name }) => name),
          operations: operationsOf(port),
        })),
    }),
  );
  return {
    documentation: contract.documentation,
    services,
    types: describer.reached(),
  };
}
