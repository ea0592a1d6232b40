import type { PortContract } from "../../mapping/contract.js";
import { gatewayPort, portOpenApi } from "../../toolbox/openapi.js";
import { portLabel } from "../../toolbox/ports.js";
import { openContract, warn } from "./input.js";
import type { InputFlags, OpenContract } from "./input.js";
import { escapedText } from "./terminal.js";

interface Flags extends InputFlags {
  readonly operations?: readonly string[];
  readonly server?: string;
}

/** Chooses the port, and says so if that leaves out the operations of another. */
export function choosePort(
  { contract }: OpenContract,
  names: readonly string[],
  flags: InputFlags,
): PortContract {
  const port = gatewayPort(contract, names);
  const own = port.binding.descriptor.operations;
  const others = contract.ports
    .filter(({ binding }) =>
      binding.operations.some(({ name }) => !Object.hasOwn(own, name)),
    )
    .map((it) => portLabel(contract, it));
  if (names.length === 0 && others.length > 0)
    warn(
      flags,
      `This is the port ${portLabel(contract, port)}. For other operations, give --port one of ${others.join(", ")}.`,
    );
  return port;
}

export async function openapi(
  [wsdl = ""]: string[],
  flags: Flags,
): Promise<number> {
  const loaded = await openContract(wsdl, flags);
  const port = choosePort(loaded, flags.port ?? [], flags);
  const document = portOpenApi(loaded, port, flags);
  process.stdout.write(escapedText(JSON.stringify(document, null, 2)));
  return 0;
}
