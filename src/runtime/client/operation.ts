import type { AttachmentSet } from "../core/attachment.js";
import type { Warning } from "../core/errors.js";
import type { PacketKey } from "../pipeline/packet.js";
import type { NoHeaders, SoapHeaders } from "../protocol/soap/soap-headers.js";
import type { CallOptions } from "./call-options.js";

/** All that came back from a call. */
export interface CallResult<Value, Declared = NoHeaders> {
  readonly value: Value;
  readonly soapHeaders: SoapHeaders<Declared>;
  readonly attachments: AttachmentSet;
  readonly warnings: readonly Warning[];
  /** The status is 0 where the answer did not come over HTTP. */
  readonly http: { readonly status: number; readonly headers: Headers };
  /** What tubes put on the packet in the `application` scope. */
  readonly properties: { get<T>(key: PacketKey<T>): T | undefined };
}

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
  withResponse(
    ...args: Arguments<Input, InputHeaders>
  ): Promise<CallResult<Output, OutputHeaders>>;
}
