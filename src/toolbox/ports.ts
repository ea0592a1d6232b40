// Finds the port and the operation that a user names.
import { failUnknown } from "../documents/unknown-name.js";
import type { Contract, PortContract } from "../mapping/contract.js";
import type { OperationDescriptor } from "../runtime/binding/service-descriptors.js";
import { wcfTransportOf } from "../runtime/transport/wcf-transports.js";

export function protocolOf({ binding: { descriptor } }: PortContract): string {
  return "httpMethod" in descriptor
    ? `HTTP ${String(descriptor.httpMethod)}`
    : `SOAP ${descriptor.soapVersion}`;
}

/** The address without any credentials in it. */
export function shownAddress({ address }: PortContract): string | undefined {
  return address?.replace(/(?<=:\/\/)[^/?#]*@/, "");
}

/** A name that tells a port from one of the same name in another service. */
export function portLabel(contract: Contract, port: PortContract): string {
  const shared = contract.ports.some(
    (it) => it !== port && it.name === port.name,
  );
  return shared ? port.typeName : port.name;
}

/** The named ports, or with no names all of them. */
export function findPorts(
  contract: Contract,
  names: readonly string[] = [],
): PortContract[] {
  const { ports } = contract;
  const labels = ports.map((port) => portLabel(contract, port));
  const goesBy = (port: PortContract, name: string): boolean =>
    port.name === name || port.typeName === name;
  for (const name of names) {
    if (!ports.some((port) => goesBy(port, name)))
      failUnknown("The contract", "port", name, labels);
  }
  return ports.filter(
    (port) => names.length === 0 || names.some((name) => goesBy(port, name)),
  );
}

export interface Target {
  readonly port: PortContract;
  /** The method's name. */
  readonly name: string;
  readonly operation: OperationDescriptor;
}

/** The operation in each of the ports that has it, SOAP ports first and those that we cannot call last. */
export function findOperation(
  ports: readonly PortContract[],
  name: string,
): [Target, ...Target[]] {
  const rank = (port: PortContract): number =>
    wcfTransportOf(port.address ?? "")
      ? 2
      : Number(!protocolOf(port).startsWith("SOAP"));
  const [first, ...others] = ports
    .filter((port) => Object.hasOwn(port.binding.descriptor.operations, name))
    .sort((a, b) => rank(a) - rank(b))
    .map((port) => ({
      port,
      name,
      operation: port.binding.descriptor.operations[name]!,
    }));
  if (first) return [first, ...others];
  failUnknown(
    ports.length === 1 ? `The port ${ports[0]!.name}` : "The contract",
    "operation",
    name,
    ports.flatMap((port) => Object.keys(port.binding.descriptor.operations)),
  );
}
