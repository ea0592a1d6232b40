import type { PortContract } from "../../mapping/contract.js";
import {
  inputAction,
  outputAction,
} from "../../runtime/protocol/soap/actions.js";
import type {
  BindingDescriptor,
  OperationDescriptor,
} from "../../runtime/binding/service-descriptors.js";
import { both, OTHER } from "./finding.js";
import type { Comparison, Pair } from "./finding.js";

/** WS-Addressing's actions are on the wire only where both ports use it. */
export function compareAddressing(
  found: Comparison,
  ports: Pair<PortContract>,
  operations: Pair<readonly [name: string, OperationDescriptor]>,
): void {
  if (
    !ports.every(({ features }) =>
      features.some((it) => it.name === "addressing"),
    )
  )
    return;
  const compare = (message: string, actionOf: typeof inputAction): void => {
    const actions = both(operations, ([name, descriptor], side) =>
      actionOf(ports[side].binding.descriptor as BindingDescriptor, {
        name,
        descriptor,
      }),
    );
    found.changed(
      "action",
      operations[0][0],
      `the ${message}'s wsa:Action`,
      actions,
      OTHER,
    );
  };
  compare("request", inputAction);
  if (operations.every(([, it]) => it.output))
    compare("response", outputAction);
}
