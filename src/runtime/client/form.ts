import type { BodyBinding } from "../binding/bindings.js";
import type { ReadOptions } from "../binding/context.js";
import type { OptionRules } from "../core/options.js";
import type { ValueOptions } from "../pipeline/message/body.js";
import type { Message } from "../pipeline/message/message.js";
import type { PacketInit } from "../pipeline/packet.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import type { CallOptions } from "./call-options.js";

/** What one call sends, and how its reply becomes a value. */
export interface PreparedCall extends Pick<PacketInit, "action" | "operation"> {
  readonly message: Message;
  readonly oneWay?: boolean;
  /** The headers and faults that a contract declares for the call. */
  readonly declared?: OperationBinding;
  /** What the protocol needs to find on the packet. */
  readonly properties?: CallOptions["properties"];
  /** Reads a reply that is no fault. It runs a second time if it asks for the bytes of an attachment. */
  read(message: Message | undefined, options: ReadOptions): unknown;
}

/** The form of a method's input and result: typed values, XML, or whole messages. */
export interface PayloadForm<Options extends CallOptions = CallOptions> {
  /** The options that a call may have. */
  readonly rules: OptionRules;
  /** The binding of the result, if that is a typed value. */
  readonly output?: BodyBinding | undefined;
  prepare(
    input: unknown,
    options: Options,
    writing: ValueOptions,
  ): PreparedCall;
}
