import type { Element } from "@xmldom/xmldom";
import { token } from "../documents/dom.js";
import type { QName } from "../runtime/xml/names.js";
import type { WSDLOperation, WSDLOperationMessage } from "./model.js";
import type { WSDLPortType } from "./model.js";
import type { Reading } from "./reading.js";
import { requiredName, wsdlChildren, wsdlObject } from "./syntax.js";

export interface OperationElements {
  readonly input: Element | undefined;
  readonly output: Element | undefined;
  readonly faults: readonly Element[];
}

/** The children of an operation, in a port type or in a binding. */
export function operationElements(
  { diagnostics }: Reading,
  element: Element,
): OperationElements {
  const kinds = ["input", "output", "fault"];
  const children = wsdlChildren(element, kinds, diagnostics);
  return {
    input: children.find(({ localName }) => localName === "input"),
    output: children.find(({ localName }) => localName === "output"),
    faults: children.filter(({ localName }) => localName === "fault"),
  };
}

export function readPortType(
  reading: Reading,
  element: Element,
  name: QName,
): WSDLPortType {
  const operations: WSDLOperation[] = [];
  const portType = { name, operations, ...wsdlObject(element) };
  reading.host.visit("portType", portType, element);
  const overloads = new Map<string, WSDLOperation[]>();
  for (const node of wsdlChildren(
    element,
    ["operation"],
    reading.diagnostics,
  )) {
    const name = requiredName(node, reading.diagnostics);
    if (name === undefined) continue;
    const namesakes = overloads.get(name) ?? [];
    const operation = readOperation(reading, node, name, namesakes);
    if (operation) {
      operations.push(operation);
      overloads.set(name, [...namesakes, operation]);
    } else reading.leftOut.add(name);
  }
  return portType;
}

function readOperation(
  reading: Reading,
  element: Element,
  name: string,
  namesakes: readonly WSDLOperation[],
): WSDLOperation | undefined {
  const { host, warn } = reading;
  const nodes = operationElements(reading, element);
  const lost = `the operation ${name} is left out`;
  if (!nodes.input) {
    warn(
      "UNSUPPORTED_OPERATION",
      `A client cannot start an exchange with no input, so ${lost}.`,
      element,
    );
    return undefined;
  }
  const inputName = nodes.output ? `${name}Request` : name;
  const input = readUse(reading, nodes.input, lost, inputName);
  const output =
    nodes.output && readUse(reading, nodes.output, lost, `${name}Response`);
  if (!input || (nodes.output && !output)) return undefined;
  const repeats = (other: WSDLOperation): boolean =>
    other.input.message === input.message &&
    other.input.name === input.name &&
    other.output?.message === output?.message;
  if (namesakes.some(repeats)) {
    warn(
      "DUPLICATE_DEFINITION",
      `The operation ${name} is declared twice; the first is used.`,
      element,
    );
    return undefined;
  }

  const faults: WSDLOperationMessage[] = [];
  const operation = { name, input, output, faults, ...wsdlObject(element) };
  host.visit("portTypeOperation", operation, element);
  host.visit("portTypeOperationInput", input, nodes.input);
  if (output) host.visit("portTypeOperationOutput", output, nodes.output!);
  for (const node of nodes.faults) {
    const fault = readUse(reading, node, "the fault is left untyped");
    if (!fault) reading.leftOut.add(token(node, "name") ?? "");
    else if (
      !faults.some((f) => f.name === fault.name && f.message === fault.message)
    ) {
      faults.push(fault);
      host.visit("portTypeOperationFault", fault, node);
    }
  }
  return operation;
}

function readUse(
  reading: Reading,
  element: Element,
  consequence: string,
  defaultName?: string,
): WSDLOperationMessage | undefined {
  const message = reading.messages.resolve(element, "message", consequence);
  if (!message) return undefined;
  const name = token(element, "name") ?? defaultName ?? message.name.localName;
  return { name, message, ...wsdlObject(element) };
}
