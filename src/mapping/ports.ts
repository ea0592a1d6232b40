// The ports and methods of a contract: their names, and which are wanted.
import { fail } from "../documents/diagnostics.js";
import type { Diagnostics } from "../documents/diagnostics.js";
import type { QName } from "../runtime/xml/names.js";
import { httpVerb } from "../wsdl/extensions/http-keys.js";
import { soapBinding } from "../wsdl/extensions/soap-keys.js";
import type {
  WSDLBinding,
  WSDLBoundOperation,
  WSDLModel,
  WSDLPort,
} from "../wsdl/model.js";
import { schemasAlone } from "../wsdl/several.js";
import { compareNames, compareText, firstFree, pascalCase } from "./names.js";
import type { NameAllocator } from "./names.js";

/** A port, or a binding that has none. */
export interface NamedPort {
  readonly name: string;
  readonly typeName: string;
  readonly binding: WSDLBinding;
  readonly service?: QName | undefined;
  readonly port?: WSDLPort | undefined;
}

/** In document order, since the first port is the usual one. */
export function namePorts(
  model: WSDLModel,
  allocator: NameAllocator,
): NamedPort[] {
  const served = model.services.flatMap((service) =>
    service.ports.map((port) => ({
      name: port.name,
      binding: port.binding,
      service: service.name,
      port,
    })),
  );
  const all: Omit<NamedPort, "typeName">[] = [
    ...served,
    ...model.bindings
      .filter((binding) => !served.some((port) => port.binding === binding))
      .map((binding) => ({ name: binding.name.localName, binding })),
  ];
  const typeNames = new Map<unknown, string>();
  const ranked = [...all].sort(
    (a, b) =>
      Number(!a.port) - Number(!b.port) ||
      compareText(a.name, b.name) ||
      compareNames(a.service ?? a.binding.name, b.service ?? b.binding.name),
  );
  for (const port of ranked) {
    const { name, service } = port;
    const shared = service && served.filter((p) => p.name === name).length > 1;
    const stem =
      (shared ? pascalCase(service.localName) : "") + pascalCase(name);
    typeNames.set(port, allocator.take(stem, "Client").replace(/Client$/, ""));
  }
  return all.map((port) => ({ ...port, typeName: typeNames.get(port) ?? "" }));
}

/** Overloads are numbered in the order of their input and output names. */
export function nameMethods(
  binding: WSDLBinding,
): Map<WSDLBoundOperation, string> {
  const wanted = new Set(binding.operations.map(({ name }) => name));
  const taken = new Set<string>();
  const methods = new Map(binding.operations.map((op) => [op, op.name]));
  const ranked = [...binding.operations].sort(
    (a, b) =>
      compareText(a.input.name, b.input.name) ||
      compareText(a.output?.name ?? "", b.output?.name ?? "") ||
      compareNames(a.input.message.name, b.input.message.name),
  );
  for (const operation of ranked) {
    const method = firstFree(
      operation.name,
      (name) =>
        taken.has(name) || (name !== operation.name && wanted.has(name)),
    );
    taken.add(method);
    methods.set(operation, method);
  }
  return methods;
}

export interface Selection {
  /** Only these operations, and the types that they reach. */
  readonly operations?: readonly string[] | undefined;
  /** Only these ports; a binding with no port goes by its own name. */
  readonly ports?: readonly string[] | undefined;
}

export function selectPorts(
  model: WSDLModel,
  all: readonly NamedPort[],
  selection: Selection,
  diagnostics: Diagnostics,
): NamedPort[] {
  const { ports, operations } = selection;
  const goesBy = (port: NamedPort, name: string) =>
    port.name === name || port.typeName === name;
  requireKnown(
    "port",
    ports,
    all.flatMap((p) => [p.name, p.typeName]),
  );
  const chosen = all
    .filter((port) => !ports || ports.some((name) => goesBy(port, name)))
    .filter(({ binding }) => isSupported(binding, diagnostics));
  if (chosen.length === 0 && !model.get(schemasAlone)) {
    diagnostics.report(
      "UNSUPPORTED_BINDING",
      "There is no SOAP or HTTP binding to make a client for, so only types are generated.",
      model.location,
      "If another WSDL imports this one and binds it, generate from that one.",
    );
  }
  const names = (port: NamedPort) =>
    port.binding.operations.map((op) => op.name);
  requireKnown("operation", operations, chosen.flatMap(names));
  return chosen.filter(
    (port) =>
      !operations || names(port).some((name) => operations.includes(name)),
  );
}

function isSupported(binding: WSDLBinding, diagnostics: Diagnostics): boolean {
  if (binding.get(soapBinding) ?? binding.get(httpVerb)) return true;
  diagnostics.report(
    "UNSUPPORTED_BINDING",
    `The binding ${binding.name.localName} is neither SOAP nor HTTP, so it gets no client.`,
    binding.location,
  );
  return false;
}

export function requireKnown(
  what: string,
  wanted: readonly string[] | undefined,
  known: readonly string[],
  option?: string,
): void {
  const missing = wanted?.find((name) => !known.includes(name));
  if (missing === undefined) return;
  const all = [...new Set(known)];
  const near = all.filter((name) =>
    name.toLowerCase().includes(missing.toLowerCase()),
  );
  const shown = near.length > 0 ? near : all;
  const more = shown.length > 20 ? `, and ${shown.length - 20} more` : "";
  const where = option ? `, as ${option} expects` : "";
  fail(
    "NOT_IN_CONTRACT",
    `The contract has no ${what} named ${JSON.stringify(missing)}${where}.`,
    {
      hint:
        shown.length > 0
          ? `It has: ${shown.slice(0, 20).join(", ")}${more}.`
          : undefined,
    },
  );
}
