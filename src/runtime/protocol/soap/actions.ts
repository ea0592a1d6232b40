// The default actions of operations. Descriptors hold only the actions that
// differ from these.
import type {
  BindingDescriptor,
  FaultDescriptor,
  OperationDescriptor,
} from "../../binding/service-descriptors.js";
import type { Packet } from "../../pipeline/packet.js";
import { declaredFaultKey } from "../../pipeline/server-keys.js";

/**
 * The `binding` of a `FeatureContext`.
 *
 * @inline
 */
type Binding = Pick<BindingDescriptor, "actionBase"> | undefined;

/**
 * An operation of the contract.
 *
 * @inline
 */
interface Operation {
  /** The name of its method. */
  readonly name: string;
  /** Its row in the generated tables. */
  readonly descriptor: OperationDescriptor;
}

/**
 * Removes the quotes that some WSDLs and senders put inside an action's value.
 */
export function unquote(action: string): string {
  const text = action.trim();
  return /^".*"$/.test(text) ? text.slice(1, -1) : text;
}

/**
 * The same for each spelling of an action. A header carries what is beyond
 * ASCII as UTF-8, percent-encoded or raw, and raw bytes arrive as Latin-1.
 */
export function actionKey(action: string): string {
  // No HTTP header holds a longer action, and it could overflow the RegExp's
  // stack.
  if (action.length > 65_536) return action;
  return action.replace(/(?:%[89a-f][\da-f]|[\x80-\xff])+/gi, (run) => {
    try {
      return decodeURIComponent(
        run.replace(/[^ -~]/g, (it) => `%${it.charCodeAt(0).toString(16)}`),
      );
    } catch {
      return run;
    }
  });
}

function stem(binding: Binding, { name, descriptor }: Operation): string {
  return (binding?.actionBase ?? "") + (descriptor.name ?? name);
}

/** The WS-Addressing action of an operation's request. */
export function inputAction(binding: Binding, operation: Operation): string {
  const { input, output, soapAction = "" } = operation.descriptor;
  return (
    input.action ??
    (unquote(soapAction) ||
      stem(binding, operation) + (output ? "Request" : ""))
  );
}

/** The WS-Addressing action of an operation's response. */
export function outputAction(binding: Binding, operation: Operation): string {
  return (
    operation.descriptor.output?.action ?? `${stem(binding, operation)}Response`
  );
}

/** The WS-Addressing action of an operation's fault. */
export function faultAction(
  binding: Binding,
  operation: Operation,
  { action, fault }: FaultDescriptor,
): string {
  const delimiter = binding?.actionBase?.at(-1) ?? "/";
  return action ?? [stem(binding, operation), "Fault", fault].join(delimiter);
}

/** The namespace of WS-Addressing 1.0. */
export const WSA_NS = "http://www.w3.org/2005/08/addressing";
/** The namespace of WS-Addressing's member submission of 2004. */
export const WSA2004_NS = "http://schemas.xmlsoap.org/ws/2004/08/addressing";

/** Whether the action that a request was sent with is a spelling of the declared one. */
export function sameAction(declared: string, sent: string): boolean {
  return actionKey(unquote(declared)) === actionKey(sent);
}

/** The WS-Addressing action that the contract gives a response. It gives none to a fault that it does not declare. */
export function responseAction(
  binding: Binding,
  response: Packet,
): string | undefined {
  const { operation } = response;
  if (!operation) return undefined;
  if (!response.message?.isFault) return outputAction(binding, operation);
  const name = response.get(declaredFaultKey);
  const fault = operation.descriptor.faults?.find((it) => it.fault === name);
  return fault && faultAction(binding, operation, fault);
}
