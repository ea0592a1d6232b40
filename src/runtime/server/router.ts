import type { ReadOptions } from "../binding/context.js";
import type { Schema } from "../binding/schema.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import type { Message } from "../pipeline/message/message.js";
import type { OperationInfo, Packet } from "../pipeline/packet.js";
import { sentActionKey } from "../pipeline/server-keys.js";
import { requestError } from "../protocol/caller-faults.js";
import {
  actionKey,
  inputAction,
  unquote,
  WSA2004_NS,
  WSA_NS,
} from "../protocol/soap/actions.js";
import { textOf } from "../xml/api.js";
import { formatName, sameName } from "../xml/names.js";
import type { QName } from "../xml/names.js";
import { byParts, findChild } from "./overloads.js";

/**
 * The longest namespace that is looked up. A longer one is in no contract, and
 * would be slow for each element.
 */
const MAX_NAMESPACE = 1024;

/** The look-up key of a payload's name. An empty body has the key `""`. */
const keyOf = (name: QName | undefined): string =>
  name ? `${name.localName} ${name.namespace}` : "";

const actionOf = ({ descriptor }: OperationInfo): string =>
  unquote(descriptor.soapAction ?? "");

function addressingAction(message: Message): string | undefined {
  const header = message.headers.items.find(
    ({ name }) =>
      name.localName === "Action" &&
      (name.namespace === WSA_NS || name.namespace === WSA2004_NS),
  );
  return header && textOf(header.toElement()).trim();
}

function add<T>(map: Map<string, T[]>, key: string, value: T): void {
  map.set(key, [...(map.get(key) ?? []), value]);
}

/** Finds a request's operation. An action only chooses among those that the body fits. */
export class Router {
  readonly #schema: Schema;
  readonly #binding: BindingDescriptor;
  readonly #options: ReadOptions;
  readonly #byPayload = new Map<string, OperationInfo[]>();
  /**
   * The operations whose payload may follow other elements, such as shared
   * values or earlier parts.
   */
  readonly #byAnyChild = new Map<string, OperationInfo[]>();
  readonly #actions = new Set<string>();

  constructor(
    schema: Schema,
    binding: BindingDescriptor,
    options: ReadOptions,
  ) {
    this.#schema = schema;
    this.#binding = binding;
    this.#options = options;
    for (const [name, descriptor] of Object.entries(binding.operations)) {
      const { input, encoded } = descriptor;
      const operation = { name, descriptor };
      const key = keyOf(schema.body(input).name);
      add(this.#byPayload, key, operation);
      if (encoded || ("parts" in input && !input.wrapper && input.parts[1]))
        add(this.#byAnyChild, key, operation);
      this.#actions.add(actionKey(actionOf(operation)));
    }
  }

  /**
   * Finds a request's operation. It throws an error for the caller if there is
   * none, or several.
   */
  route(request: Packet, message: Message): OperationInfo {
    let found = this.#candidates(message);
    if (found.length > 1) {
      const action = addressingAction(message);
      const sent = actionKey(request.action ?? "");
      for (const fits of [
        (it: OperationInfo) => inputAction(this.#binding, it) === action,
        (it: OperationInfo) => actionOf(it) === action,
        (it: OperationInfo) => actionKey(actionOf(it)) === sent,
      ]) {
        const named = found.filter(fits);
        if (named.length > 0) found = named;
      }
    }
    if (found.length > 1)
      found = byParts(found, message, this.#schema, this.#options);
    const [operation] = found;
    if (!operation || found.length > 1) {
      const { payloadName } = message;
      const body = payloadName ? formatName(payloadName) : "an empty body";
      throw requestError(
        operation
          ? `Several operations take ${body}, and the action does not tell which is meant.`
          : `No operation takes ${body}.${this.#hint(payloadName)}`,
      );
    }
    // A tube that authorises by the action must not mistake this request for
    // another operation.
    const sent = request.action;
    if (
      sent &&
      sent !== actionOf(operation) &&
      this.#actions.has(actionKey(sent))
    ) {
      request.set(sentActionKey, request.get(sentActionKey) ?? sent);
      request.action = actionOf(operation);
    }
    return operation;
  }

  /**
   * A hint for a payload in the wrong namespace: the usual mistake, which the
   * local name alone does not show.
   */
  #hint(sent: QName | undefined): string {
    const namespaces = [...this.#byPayload.keys()]
      .filter((key) => sent && key.startsWith(`${sent.localName} `))
      .map((key) => key.slice(key.indexOf(" ") + 1))
      .map((it) => (it ? `the namespace "${it}"` : "no namespace"));
    if (namespaces.length === 0) return "";
    return ` The contract has ${sent!.localName} in ${namespaces.join(" or ")}.`;
  }

  #candidates(message: Message): OperationInfo[] {
    const found = this.#byPayload.get(keyOf(message.payloadName));
    if (found || this.#byAnyChild.size === 0) return found ?? [];
    const name = findChild(
      message,
      this.#options,
      (it) =>
        it.namespace.length < MAX_NAMESPACE && this.#byAnyChild.has(keyOf(it)),
    );
    return (name && this.#byAnyChild.get(keyOf(name))) ?? [];
  }
}

export function samePayload(
  a: QName | undefined,
  b: QName | undefined,
): boolean {
  return a === b || (!!a && !!b && sameName(a, b));
}
