// Runs a contract in memory, as its generated code would.
import { fail } from "../documents/diagnostics.js";
import type { Contract, PortContract } from "../mapping/contract.js";
import { binaryXml } from "../runtime/binary-xml.js";
import { Schema } from "../runtime/binding/schema.js";
import type { HttpClientOptions } from "../runtime/client/http-options.js";
import { createClient } from "../runtime/client/node/client.js";
import { createHttpClient } from "../runtime/client/node/http-client.js";
import type { Operation } from "../runtime/client/operation.js";
import type { ClientOptions } from "../runtime/client/options.js";
import { dime } from "../runtime/dime.js";
import { addressing } from "../runtime/features/addressing/addressing.js";
import { mtom } from "../runtime/features/mtom/mtom.js";
import { securityPolicy } from "../runtime/features/policy/security-policy.js";
import type { Feature } from "../runtime/pipeline/feature.js";
import { SoapFault } from "../runtime/pipeline/message/fault.js";
import type { SoapFaultInit } from "../runtime/pipeline/message/fault.js";
import type { FaultClasses } from "../runtime/protocol/soap/received-fault.js";
import type { HttpEndpointOptions } from "../runtime/server/http-options.js";
import { createHttpEndpoint } from "../runtime/server/http-port.js";
import type { ServiceMetadata } from "../runtime/server/metadata/metadata.js";
import type { EndpointOptions } from "../runtime/server/options.js";
import type { WSEndpoint } from "../runtime/transport/endpoint.js";
import { createEndpoint } from "../runtime/v1/endpoints.js";
import { neededParts } from "./support.js";

type Untyped = Record<string, unknown>;

export type UntypedClient = Record<
  string,
  Operation<unknown, unknown, Untyped, Untyped>
>;

export function contractSchema({ schema, needs }: Contract): Schema {
  return new Schema(schema, neededParts(needs));
}

/** The features that a contract can ask of our own runtime, by module and name. */
const FEATURES = new Map<string, (options: never) => Feature>([
  ["wsimport/runtime addressing", addressing],
  ["wsimport/runtime mtom", mtom],
  ["wsimport/runtime securityPolicy", securityPolicy],
  ["wsimport/runtime/binary-xml binaryXml", binaryXml],
  ["wsimport/runtime/dime dime", dime],
]);

export function featuresOf({ features }: PortContract): Feature[] {
  return features.flatMap(
    ({ module, name, options }) =>
      FEATURES.get(`${module} ${name}`)?.(options as never) ?? [],
  );
}

/** The named port, or else the first. */
function portOf(contract: Contract, portName?: string): PortContract {
  return (
    contract.ports.find(({ name }) => name === (portName ?? name)) ??
    contract.ports.find(({ typeName }) => typeName === portName) ??
    fail(
      "NOT_IN_CONTRACT",
      `The contract has no port${portName ? ` named ${portName}` : ""}.`,
    )
  );
}

/** They give a declared fault the name of its generated class. */
function faultClasses({ faults }: Contract): FaultClasses {
  return Object.fromEntries(
    faults.map(({ name }) => [
      name,
      class extends SoapFault {
        override name = name;
        constructor(reason: string, detail: unknown, init?: SoapFaultInit) {
          super(reason, { ...init, detail });
        }
      },
    ]),
  );
}

export function contractClient(
  contract: Contract,
  portName?: string,
  options?: ClientOptions<Untyped>,
): UntypedClient {
  const {
    address,
    binding: { descriptor: binding },
  } = portOf(contract, portName);
  const schema = contractSchema(contract);
  return "httpMethod" in binding
    ? createHttpClient(
        { schema, binding, address },
        options as HttpClientOptions,
      )
    : createClient(
        {
          schema,
          binding,
          address,
          features: featuresOf(portOf(contract, portName)),
          faults: faultClasses(contract),
        },
        options,
      );
}

/** With no generated classes, a declared fault is a SoapFault that has its class's `name`. */
export function contractEndpoint(
  contract: Contract,
  portName: string | undefined,
  implementation: object,
  options?: EndpointOptions,
  metadata?: ServiceMetadata,
): WSEndpoint {
  const binding = portOf(contract, portName).binding.descriptor;
  const schema = contractSchema(contract);
  return "httpMethod" in binding
    ? createHttpEndpoint(
        { schema, binding, metadata },
        implementation,
        options as HttpEndpointOptions,
      )
    : createEndpoint(
        {
          schema,
          binding,
          features: featuresOf(portOf(contract, portName)),
          metadata,
        },
        implementation,
        options,
      );
}
