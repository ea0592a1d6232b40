import type { Element } from "@xmldom/xmldom";
import { childElements, token } from "../documents/dom.js";
import type { QName } from "../runtime/xml/names.js";
import type {
  WSDLBinding,
  WSDLBoundMessage,
  WSDLBoundOperation,
  WSDLOperation,
  WSDLOperationMessage,
} from "./model.js";
import { operationElements } from "./port-types.js";
import type { OperationElements } from "./port-types.js";
import type { Reading } from "./reading.js";
import { featureHolder, requiredName, wsdlChildren } from "./syntax.js";
import { wsdlObject } from "./syntax.js";

export function readBinding(
  reading: Reading,
  element: Element,
  name: QName,
): WSDLBinding | undefined {
  const { diagnostics, warn } = reading;
  const lost = `the binding ${name.localName} and its ports are left out`;
  const portType = reading.portTypes.resolve(element, "type", lost);
  if (!portType) return undefined;
  const operations: WSDLBoundOperation[] = [];
  const binding = { ...featureHolder(element), name, portType, operations };
  reading.host.visit("binding", binding, element);

  const unbound = new Map<string, WSDLOperation[]>();
  for (const operation of portType.operations) {
    const namesakes = unbound.get(operation.name) ?? [];
    unbound.set(operation.name, [...namesakes, operation]);
  }
  for (const node of wsdlChildren(element, ["operation"], diagnostics)) {
    const name = requiredName(node, diagnostics);
    if (name === undefined) continue;
    const nodes = operationElements(reading, node);
    const candidates = unbound.get(name);
    const [operation] =
      candidates?.splice(bestMatch(candidates, nodes), 1) ?? [];
    if (operation) operations.push(bind(reading, operation, node, nodes));
    else if (!reading.leftOut.has(name)) {
      const defect = candidates
        ? "is bound twice; the first is used"
        : `is not in the port type ${portType.name.localName}, and is left out`;
      warn("BINDING_MISMATCH", `The operation ${name} ${defect}.`, node);
    }
  }
  const missing = [...unbound.values()].flat().map(({ name }) => name);
  if (missing.length > 0) {
    const names = missing.slice(0, 5).join(", ");
    const more = missing.length > 5 ? ` and ${missing.length - 5} more` : "";
    const message = `The binding ${name.localName} does not bind ${names}${more}, which cannot be called through it.`;
    warn("BINDING_MISMATCH", message, element);
  }
  return binding;
}

/** Overloads are told apart by input and output name, and else by order. */
function bestMatch(
  candidates: readonly WSDLOperation[],
  { input, output }: OperationElements,
): number {
  const inputName = input && token(input, "name");
  const outputName = output && token(output, "name");
  const scores = candidates.map(
    (operation) =>
      (operation.input.name === inputName ? 4 : 0) +
      (outputName && operation.output?.name === outputName ? 2 : 0) +
      (!operation.output === !output ? 1 : 0),
  );
  return scores.indexOf(Math.max(...scores));
}

function bind(
  { host, warn, leftOut }: Reading,
  operation: WSDLOperation,
  element: Element,
  nodes: OperationElements,
): WSDLBoundOperation {
  const bound = (
    { name, message }: WSDLOperationMessage,
    node: Element | undefined,
  ): WSDLBoundMessage => ({
    name,
    message,
    ...wsdlObject(node ?? element),
    ...(!node && { documentation: undefined }),
  });
  const unmatched = new Set(nodes.faults);
  const faultNodes = operation.faults.map(({ name }) => {
    const node = [...unmatched].find((node) => faultName(node) === name);
    if (node) unmatched.delete(node);
    return node;
  });
  const input = bound(operation.input, nodes.input);
  const output = operation.output && bound(operation.output, nodes.output);
  const faults = operation.faults.map((use, i) => bound(use, faultNodes[i]));
  const { name } = operation;
  const result = {
    name,
    operation,
    input,
    output,
    faults,
    ...wsdlObject(element),
  };

  host.visit("bindingOperation", result, element);
  if (nodes.input) host.visit("bindingOperationInput", input, nodes.input);
  if (output && nodes.output) {
    host.visit("bindingOperationOutput", output, nodes.output);
  }
  faultNodes.forEach((node, index) => {
    if (node) host.visit("bindingOperationFault", faults[index]!, node);
  });
  for (const node of unmatched) {
    const fault = faultName(node) ?? "";
    if (leftOut.has(fault) || faults.some((f) => f.name === fault)) continue;
    const message = `The port type's operation ${name} has no fault named "${fault}", so this is ignored.`;
    warn("UNRESOLVED_REFERENCE", message, node);
  }
  return result;
}

/** Some put the name on `soap:fault` alone. */
function faultName(element: Element): string | undefined {
  return [element, ...childElements(element)]
    .map((node) => token(node, "name"))
    .find(Boolean);
}
