import { dirname } from "node:path";
import type { Contract, PortContract } from "../mapping/contract.js";
import { firstFree } from "../mapping/names.js";
import { operationComment } from "./clients.js";
import { memberName, stringLiteral } from "./code/literals.js";
import { endpointFactoryName, serviceName } from "./factory-name.js";
import { formatText } from "./format/formatter.js";
import type { Style } from "./format/style.js";
import type { Layout } from "./layout.js";
import { protocolOf } from "./protocol.js";
import { leadingPorts } from "./server-file.js";
import type { Templates } from "./templates.js";

/** The skeleton of `--impl`, for the absolute `path`. */
export async function implementationFile(
  contract: Contract,
  layout: Layout,
  templates: Templates,
  {
    path,
    style,
    only,
  }: {
    readonly path: string;
    readonly style: Style;
    readonly only?: readonly PortContract[] | undefined;
  },
): Promise<string> {
  const folder = dirname(path);
  const ports = [...leadingPorts(contract)].filter(
    ([port]) => only?.includes(port) ?? true,
  );
  const leaders = [...new Set(ports.map(([, leader]) => leader))];
  // The endpoint of a port CreateOrder would take the name of Order's factory.
  const factories = contract.ports.map(endpointFactoryName);
  const taken = new Set([
    ...factories,
    ...contract.ports.map((port) => constantName(port, "Endpoint")),
  ]);
  const endpointName = (port: PortContract): string => {
    const wanted = constantName(port, "Endpoint");
    return factories.includes(wanted)
      ? firstFree(wanted, (name) => taken.has(name))
      : wanted;
  };
  const code = await templates.render("implementation", {
    typesSpecifier: stringLiteral(layout.sibling("index", folder)),
    serverSpecifier: stringLiteral(layout.sibling("server", folder)),
    runtimeSpecifier: stringLiteral(layout.runtime("index", folder)),
    nodeSpecifier:
      layout.options.platform === "node"
        ? stringLiteral(layout.runtime("node", folder))
        : "",
    hasOperations: leaders.some(({ binding }) => binding.operations.length > 0),
    services: leaders.map((port) => ({
      service: serviceName(port),
      implementation: constantName(port, "Implementation"),
      operations: port.binding.operations.map((operation) => ({
        method: memberName(operation.name),
        name: stringLiteral(operation.name),
        notImplemented: stringLiteral(
          `${operation.name} is not implemented yet.`,
        ),
        documentation: operationComment(operation),
        faults: operation.faults,
      })),
    })),
    ports: ports.map(([port, leader]) => ({
      name: stringLiteral(port.name),
      protocol: protocolOf(port.binding).label,
      soapVersion: protocolOf(port.binding).soapVersion ?? "",
      isSoap12: protocolOf(port.binding).soapVersion === "1.2",
      service: serviceName(port),
      factory: endpointFactoryName(port),
      endpoint: endpointName(port),
      implementation: constantName(leader, "Implementation"),
    })),
  });
  return formatText(code, path, style);
}

function constantName({ typeName }: PortContract, suffix: string): string {
  return typeName.replace(/^[A-Z]/, (first) => first.toLowerCase()) + suffix;
}
