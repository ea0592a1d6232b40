import type { Warning } from "../core/errors.js";
import type { Message } from "./message/message.js";
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import { TransportHeaders } from "./transport-headers.js";

/** Names a property of a packet, and gives it a type. Equal names are one property. */
export interface PacketKey<T> {
  /** The name that identifies the property. */
  readonly name: string;
  /** `application` shows it to the caller too; `handler` only to tubes. */
  readonly scope: "handler" | "application";
  /** Never set: it carries the type. */
  readonly type?: T;
}

/**
 * Makes the key of a typed property, by which callers, handlers and tubes share
 * a value during one call.
 *
 * @example
 * const tenantKey = packetKey<string>("tenant");
 * await shop.placeOrder(order, { properties: [[tenantKey, "acme"]] });
 */
export function packetKey<T>(
  name: string,
  scope: PacketKey<T>["scope"] = "handler",
): PacketKey<T> {
  return { name, scope };
}

/** The operation of the contract that a packet belongs to. */
export interface OperationInfo {
  /** The method's name. */
  readonly name: string;
  /** The operation's entry in the generated tables. */
  readonly descriptor: OperationDescriptor;
}

/** A request or a response, with all the state of its call. */
export interface Packet {
  /** The SOAP message. The reply to a one-way request has none. */
  message: Message | undefined;
  /** The endpoint's URL, without credentials. */
  address: string;
  /** The SOAP action, unquoted. */
  action: string | undefined;
  /** The operation that is called, if the contract has one that fits. */
  operation: OperationInfo | undefined;
  /** No message is expected in reply. */
  oneWay: boolean;
  /** The HTTP headers, or their like on another transport. */
  transportHeaders: TransportHeaders;
  /** Whether it travels, or came, over TLS. */
  secure: boolean;
  /** A response's HTTP status. */
  status: number | undefined;
  /** Fires when the call is given up. */
  signal: AbortSignal | undefined;
  /** How long the transport may wait without progress. */
  timeoutMs: number;
  /** The warnings of the whole call so far. */
  readonly warnings: readonly Warning[];
  /** Records a flaw that was tolerated. */
  warn(warning: Warning): void;
  /** Gives a property of the call, or `undefined` if it is not set. */
  get<T>(key: PacketKey<T>): T | undefined;
  /** Sets a property of the call. */
  set<T>(key: PacketKey<T>, value: T | undefined): void;
  /** The response to this request. The two share properties and warnings. */
  createResponse(message?: Message): Packet;
}

/**
 * What a request starts with.
 *
 * @inline
 */
export type PacketInit = Pick<Packet, "address"> &
  Partial<
    Pick<
      Packet,
      | "message"
      | "action"
      | "operation"
      | "oneWay"
      | "transportHeaders"
      | "secure"
      | "timeoutMs"
    >
  > & { readonly signal?: LazySignal };

/**
 * An abort signal, or a function that makes it on demand, since a signal costs
 * a server more than a small call.
 *
 * @inline
 */
type LazySignal = AbortSignal | (() => AbortSignal) | undefined;

/** What a request and its response have in common. */
interface Exchange {
  readonly properties: Map<string, unknown>;
  readonly warnings: Warning[];
  readonly onWarning: ((warning: Warning) => void) | undefined;
}

/** The default of the `timeoutMs` option. */
export const DEFAULT_TIMEOUT_MS = 60_000;

class ExchangePacket implements Packet {
  message: Message | undefined;
  address: string;
  action: string | undefined;
  operation: OperationInfo | undefined;
  oneWay: boolean;
  transportHeaders: TransportHeaders;
  secure: boolean;
  status: number | undefined;
  timeoutMs: number;
  #signal: LazySignal;
  readonly #exchange: Exchange;

  constructor(init: PacketInit, exchange: Exchange) {
    this.message = init.message;
    this.address = init.address;
    this.action = init.action;
    this.operation = init.operation;
    this.oneWay = init.oneWay ?? false;
    this.transportHeaders = init.transportHeaders ?? new TransportHeaders();
    this.secure = init.secure ?? false;
    this.#signal = init.signal;
    this.timeoutMs = init.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#exchange = exchange;
  }

  get signal(): AbortSignal | undefined {
    return typeof this.#signal === "function" ? this.#signal() : this.#signal;
  }

  set signal(signal: AbortSignal | undefined) {
    this.#signal = signal;
  }

  get warnings(): readonly Warning[] {
    return this.#exchange.warnings;
  }

  warn(warning: Warning): void {
    this.#exchange.warnings.push(warning);
    this.#exchange.onWarning?.(warning);
  }

  get<T>(key: PacketKey<T>): T | undefined {
    return this.#exchange.properties.get(key.name) as T | undefined;
  }

  set<T>(key: PacketKey<T>, value: T | undefined): void {
    this.#exchange.properties.set(key.name, value);
  }

  createResponse(message?: Message): Packet {
    const { address, operation, oneWay, secure, timeoutMs } = this;
    const signal = this.#signal;
    return new ExchangePacket(
      { message, address, operation, oneWay, secure, signal, timeoutMs },
      this.#exchange,
    );
  }
}

/** The request that begins a call. */
export function createPacket(
  init: PacketInit,
  onWarning?: (warning: Warning) => void,
): Packet {
  const exchange: Exchange = { properties: new Map(), warnings: [], onWarning };
  return new ExchangePacket(init, exchange);
}
