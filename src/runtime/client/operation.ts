import type { AttachmentSet } from "../core/attachment.js";
import type { Warning } from "../core/errors.js";
import type { PacketKey } from "../pipeline/packet.js";
import type { NoHeaders, SoapHeaders } from "../protocol/soap/soap-headers.js";
import type { CallOptions } from "./call-options.js";

/** Everything that came back from a call, as `withResponse` gives it. */
export interface CallResult<Value, Declared = NoHeaders> {
  /** The operation's result. */
  readonly value: Value;
  /** The reply's SOAP headers. */
  readonly soapHeaders: SoapHeaders<Declared>;
  /** The reply's attachments. */
  readonly attachments: AttachmentSet;
  /** The flaws in the reply that were tolerated. */
  readonly warnings: readonly Warning[];
  /**
   * The reply's HTTP status and headers. The status is 0 if the reply did not
   * come over HTTP.
   */
  readonly http: { readonly status: number; readonly headers: Headers };
  /** What tubes put on the packet in the `application` scope. */
  readonly properties: { get<T>(key: PacketKey<T>): T | undefined };
}

/**
 * The arguments of an operation, whose input may be optional.
 *
 * @inline
 */
type Arguments<Input, Declared> = undefined extends Input
  ? [input?: Input, options?: CallOptions<Declared>]
  : [input: Input, options?: CallOptions<Declared>];

/** A method of a client. It never throws: every failure is a rejection. */
export interface Operation<
  Input,
  Output,
  InputHeaders = NoHeaders,
  OutputHeaders = NoHeaders,
> {
  (...args: Arguments<Input, InputHeaders>): Promise<Output>;
  /**
   * Makes the same call, and resolves to the result with its headers,
   * attachments and warnings.
   */
  withResponse(
    ...args: Arguments<Input, InputHeaders>
  ): Promise<CallResult<Output, OutputHeaders>>;
}
