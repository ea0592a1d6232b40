// Compares ports, operations and their messages, or the documents of a schema.
import type { PortContract } from "../../mapping/contract.js";
import type {
  BodyDescriptor,
  ElementDescriptor,
} from "../../runtime/binding/descriptors.js";
import type { Slot } from "../../runtime/binding/plan.js";
import { headerKey } from "../../runtime/protocol/soap/soap-headers.js";
import type {
  FaultDescriptor,
  MessageDescriptor,
  OperationDescriptor,
} from "../../runtime/binding/service-descriptors.js";
import { formatName } from "../../runtime/xml/names.js";
import { protocolOf, shownAddress } from "../ports.js";
import { bodySlot } from "../../runtime/binding/json/mapping.js";
import { compareAddressing } from "./addressing.js";
import { both, CODE, HARMLESS, match, OTHER } from "./finding.js";
import type { Comparison, Direction, Matching, Pair } from "./finding.js";
import type { TypeComparer } from "./types.js";

/** What a comparison at the top is of. */
export interface Use {
  /** A document of a schema has none, and its root stands for the operation. */
  readonly port?: string;
  readonly operation?: string;
  readonly direction?: Direction;
  readonly encoded?: boolean;
}

type Named = readonly [name: string, OperationDescriptor];

/** The keys of an operation that are compared by more than their values. */
const STRUCTURED = [
  "name",
  "soapAction",
  "encoded",
  "input",
  "output",
  "faults",
];

/** One port gave way to another with some of its operations. */
function isReplacement(
  removed: PortContract[],
  added: PortContract[],
): boolean {
  if (removed.length !== 1 || added.length !== 1) return false;
  const { operations } = added[0]!.binding.descriptor;
  return removed[0]!.binding.operations.some(({ name }) =>
    Object.hasOwn(operations, name),
  );
}

export class PortComparer {
  readonly uses = new Map<Comparison, Use>();
  readonly #comparer: TypeComparer;

  constructor(comparer: TypeComparer) {
    this.#comparer = comparer;
  }

  run(): void {
    const { kept, removed, added } = match(
      both(this.#comparer.types, ({ contract }) => contract.ports),
      (port) => port.typeName,
      (port) => port.name,
      (port) => `${protocolOf(port)} ${port.binding.name.localName}`,
      (port) => port.address && `${protocolOf(port)} ${port.address}`,
    );
    if (isReplacement(removed, added))
      kept.push([removed.pop()!, added.pop()!]);
    for (const { name } of removed)
      this.#start({ port: name }).add(
        "port",
        name,
        "the port was removed",
        OTHER,
      );
    for (const { name } of added)
      this.#start({ port: name }).add(
        "port",
        name,
        "a port was added",
        HARMLESS,
      );
    for (const ports of kept) this.#port(ports);
  }

  /** A document may be written, like a request, or read, like a response. */
  documents(): void {
    const { types } = this.#comparer;
    const { kept, removed, added } = this.#matchElements(
      both(types, ({ contract }) => contract.values.elements),
      (it) => it.descriptor,
      (it) => it.key,
    );
    for (const direction of ["request", "response"] as const) {
      const start = (operation: string): Comparison =>
        this.#start({ operation, direction });
      for (const { key } of removed)
        start(key).add("element", key, "the element was removed", OTHER);
      for (const { key } of added)
        start(key).add("element", key, "an element was added", HARMLESS);
      for (const pair of kept) {
        const { key } = pair[0];
        const slots = both(pair, ({ descriptor }, side) =>
          types[side].table.elementSlot(descriptor),
        );
        this.#elements(start(key), slots, key);
      }
    }
  }

  #start(use: Use): Comparison {
    const found = this.#comparer.start();
    this.uses.set(found, use);
    return found;
  }

  #port(ports: Pair<PortContract>): void {
    const [old, now] = ports;
    const port = old.name;
    const found = this.#start({ port });
    if (old.typeName !== now.typeName)
      found.add(
        "rename",
        port,
        `the port is now named ${now.name === port ? now.typeName : now.name}`,
        CODE,
      );
    // With no address of its own in either, a client has been given one.
    const dialled = ports.every((it) =>
      /^\w[\w+.-]*:\/\//.test(it.address ?? ""),
    );
    const addresses = both(ports, shownAddress);
    found.changed(
      "address",
      port,
      "the address",
      addresses,
      dialled ? OTHER : HARMLESS,
    );
    found.changed(
      "protocol",
      port,
      "the protocol",
      both(ports, protocolOf),
      OTHER,
    );

    const features = match(
      both(ports, (it) => it.features),
      (it) => `${it.module} ${it.name}`,
    );
    for (const { name } of features.added)
      found.add("feature", port, `now uses ${name}`, OTHER);
    for (const { name } of features.removed)
      found.add("feature", port, `no longer uses ${name}`, OTHER);
    for (const [a, b] of features.kept) {
      const what = `the setting of ${a.name}`;
      // A feature with a note has long settings, such as a policy, which the note puts in words.
      if (!(a.note ?? b.note))
        found.changed("feature", port, what, [a.options, b.options], OTHER);
      else if (a.note !== b.note)
        found.changed("feature", port, what, [a.note, b.note], OTHER);
      else if (JSON.stringify(a.options) !== JSON.stringify(b.options))
        found.add("feature", port, `${what} changed`, OTHER);
    }

    const { kept, removed, added } = match<Named>(
      both(ports, (it) => Object.entries(it.binding.descriptor.operations)),
      // A new overload may take the method name of an old one.
      ([key, it], side) =>
        `${it.name ?? key} ${this.#signature(it.input, side)}`,
      ([key]) => key,
      ([, { input }], side) =>
        "element" in input ? this.#signature(input, side) : undefined,
    );
    for (const [operation] of removed)
      this.#start({ port, operation }).add(
        "operation",
        operation,
        "the operation was removed",
        OTHER,
      );
    for (const [operation] of added)
      this.#start({ port, operation }).add(
        "operation",
        operation,
        "an operation was added",
        HARMLESS,
      );
    for (const operations of kept)
      compareAddressing(this.#operation(port, operations), ports, operations);
  }

  #signature(body: BodyDescriptor, side: 0 | 1): string {
    const { table } = this.#comparer.types[side];
    return ("element" in body ? [body] : body.parts)
      .map(
        ({ element, type }) =>
          formatName(table.name(element)) + ("element" in body ? "" : type),
      )
      .join();
  }

  #operation(
    port: string,
    [[operation, old], [newName, now]]: Pair<Named>,
  ): Comparison {
    const pair = [old, now] as const;
    const found = this.#start({ port, operation });
    if (operation !== newName)
      found.add(
        "rename",
        operation,
        `the operation is now named ${newName}`,
        CODE,
      );
    found.changed(
      "action",
      operation,
      "the SOAP action",
      both(pair, (it) => it.soapAction ?? ""),
      OTHER,
    );
    const uses = both(pair, (it) => (it.encoded ? "encoded" : "literal"));
    found.changed("protocol", operation, "the use", uses, OTHER);
    for (const key of Object.keys({ ...old, ...now })) {
      if (STRUCTURED.includes(key)) continue;
      const values = both(pair, (it) => it[key as keyof OperationDescriptor]);
      found.changed("protocol", operation, key, values, OTHER);
    }

    const start = (direction: Direction): Comparison =>
      this.#start({ port, operation, direction, encoded: !!old.encoded });
    this.#message(
      start("request"),
      [old.input, now.input],
      operation,
      "request",
    );
    if (old.output && now.output) {
      const response = start("response");
      this.#message(response, [old.output, now.output], operation, "response");
      this.#faults(
        response,
        both(pair, (it) => it.faults ?? []),
      );
    } else if (old.output ?? now.output) {
      found.add(
        "operation",
        operation,
        `is ${old.output ? "now" : "no longer"} one-way`,
        OTHER,
      );
    }
    return found;
  }

  #message(
    found: Comparison,
    pair: Pair<MessageDescriptor>,
    operation: string,
    direction: Direction,
  ): void {
    const { types } = this.#comparer;
    const place = `${operation} ${direction}`;
    const bare = pair.some((it) => "parts" in it && !it.wrapper);
    const slots = both(pair, (body, side) =>
      bodySlot(
        types[side].table,
        bare && "element" in body ? { parts: [body] } : body,
      ),
    );
    this.#elements(found, slots, place);

    const { kept, removed, added } = this.#matchElements(
      both(pair, (it) => it.headers ?? []),
      (it) => it,
    );
    const placeOf = (header: ElementDescriptor): string =>
      `${direction} header ${headerKey(header)}`;
    for (const header of removed)
      found.add("header", placeOf(header), "the header was removed", {
        request: true,
        code: true,
      });
    // A WSDL cannot say whether a header is required.
    for (const header of added)
      found.add("header", placeOf(header), "a header was added", HARMLESS);
    for (const headers of kept) {
      const at = placeOf(headers[0]);
      found.changed(
        "rename",
        at,
        "the name in code",
        both(headers, headerKey),
        CODE,
      );
      const uses = both(headers, (it) => it.use ?? "the operation's");
      found.changed("protocol", at, "the use", uses, OTHER);
      this.#elements(
        found,
        both(headers, (it, side) => types[side].table.elementSlot(it)),
        at,
      );
    }
  }

  #faults(found: Comparison, pair: Pair<readonly FaultDescriptor[]>): void {
    const { types } = this.#comparer;
    const { kept, removed, added } = this.#matchElements(
      pair,
      (it) => it.detail,
      (it) => it.fault,
    );
    for (const { fault } of removed)
      found.add("fault", fault, "the fault is no longer declared", CODE);
    for (const { fault } of added)
      found.add(
        "fault",
        fault,
        "a fault was added, which old clients see as an undeclared one",
        HARMLESS,
      );
    for (const [old, now] of kept) {
      if (old.fault !== now.fault)
        found.add(
          "rename",
          old.fault,
          `the fault is now named ${now.fault}`,
          CODE,
        );
      if (old.detail && now.detail) {
        const details = [old.detail, now.detail] as const;
        this.#elements(
          found,
          both(details, (it, side) => types[side].table.elementSlot(it)),
          old.fault,
        );
      } else if (old.detail ?? now.detail) {
        const message = `${now.detail ? "now has a" : "has lost its"} detail`;
        found.add("fault", old.fault, message, {
          response: !now.detail,
          code: true,
        });
      }
    }
  }

  #matchElements<T>(
    pair: Pair<readonly T[]>,
    elementOf: (item: T) => ElementDescriptor | undefined,
    nameOf: (item: T) => string = (item) => headerKey(elementOf(item)!),
  ): Matching<T> {
    const wireName = (item: T, side: 0 | 1): string | undefined => {
      const element = elementOf(item)?.element;
      return (
        element && formatName(this.#comparer.types[side].table.name(element))
      );
    };
    return match(
      pair,
      (it, side) => `${nameOf(it)} ${wireName(it, side)}`,
      wireName,
      nameOf,
    );
  }

  #elements(found: Comparison, slots: Pair<Slot>, place: string): void {
    const names = both(slots, (slot) => slot.name);
    found.changed(
      "element",
      place,
      "the element",
      both(names, (it) => it.localName),
      OTHER,
    );
    found.moved(names);
    this.#comparer.slots(found, slots, place);
  }
}
