import { count } from "../../emit/count.js";
import type {
  Description,
  MessageDescription,
  OperationDescription,
  PortDescription,
} from "../../toolbox/describe.js";
import {
  fieldText,
  indent,
  noteLines,
  typeLines,
  valueText,
} from "./type-text.js";

/** Past these, more text would hide what the user came for. */
const MAX_DETAILED_OPERATIONS = 25;
const MAX_TYPES = 40;

interface Extent {
  /** One operation or type was asked for. */
  readonly single: boolean;
  readonly all: boolean;
}

function bodyText(message: MessageDescription): string {
  return "parts" in message
    ? `{ ${message.parts.map(fieldText).join(", ")} }`.replace("{  }", "{}")
    : valueText(message);
}

function signature({ name, input, output }: OperationDescription): string {
  return `${name}(${bodyText(input).replace(/^\{ ?| ?\}$/g, "")})${output ? `: ${bodyText(output)}` : ", one-way"}`;
}

function operationLines(
  operation: OperationDescription,
  { single }: Extent,
): string[] {
  const { input, output, action, location, style, use } = operation;
  const headers = (
    label: string,
    message: MessageDescription | undefined,
  ): string[] =>
    message?.headers.map(
      (it) => `${label} header ${it.name}: ${valueText(it)}`,
    ) ?? [];
  const element = (
    label: string,
    message: MessageDescription | undefined,
  ): string[] => {
    const name =
      message && ("parts" in message ? message.wrapper : message.xmlName);
    return single && name ? [`${label} element ${name}`] : [];
  };
  return [
    signature(operation),
    ...indent([
      ...noteLines(operation.documentation, single),
      ...(single && location === undefined ? [`${style}/${use}`] : []),
      ...(action ? [`action ${action}`] : []),
      ...(location ? [`location ${location}`] : []),
      ...element("request", input),
      ...headers("request", input),
      ...element("response", output),
      ...headers("response", output),
      ...operation.faults.map(
        ({ name, detail }) =>
          `fault ${name}${detail ? `: ${valueText(detail)}` : ""}`,
      ),
    ]),
  ];
}

export function descriptionLines(
  { documentation, services, elements, types }: Description,
  extent: Extent,
): string[] {
  /** Ports often differ only in their protocol, and are then listed once. */
  const listed = new Map<string, string>();
  let isAbridged = false;

  function portLines({
    name,
    protocol,
    address,
    features,
    operations,
  }: PortDescription): string[] {
    const isBrief = operations.length > MAX_DETAILED_OPERATIONS && !extent.all;
    isAbridged ||= isBrief;
    const lines = operations.flatMap((it) =>
      isBrief ? signature(it) : operationLines(it, extent),
    );
    const id = JSON.stringify(operations);
    const twin = listed.get(id);
    if (twin === undefined) listed.set(id, name);
    const facts = [
      protocol,
      count(operations.length, "operation"),
      ...features,
    ];
    return [
      `port ${name} (${facts.join(", ")})${address ? ` at ${address}` : ""}`,
      ...indent(twin === undefined ? lines : [`the same as ${twin}`]),
    ];
  }

  const sections = [
    extent.single ? [] : noteLines(documentation, false),
    ...services.map(({ name, ports }) => [
      name === undefined ? "bindings with no service" : `service ${name}`,
      ...indent(ports.flatMap(portLines)),
    ]),
    elements?.map(
      (it) => `element ${it.name}: ${valueText(it)}  // ${it.xmlName}`,
    ) ?? [],
  ];
  const all = Object.entries(types);
  const room =
    extent.all || all.length <= MAX_TYPES
      ? all.length
      : extent.single
        ? MAX_TYPES
        : 0;
  const shown = all.slice(0, room).map(([name, type]) => typeLines(name, type));
  const left = count(all.length - room, room > 0 ? "more type" : "type");
  const hint = extent.single
    ? "Add --types to see all."
    : elements
      ? "Name an element or a type to see it, or add --types to see all."
      : "Name an operation to see its headers, faults and types, or add --types to see all.";
  const end =
    room < all.length
      ? [`Not shown: ${left}. ${hint}`]
      : isAbridged
        ? [hint]
        : [];
  return [...sections, ...shown, end]
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
