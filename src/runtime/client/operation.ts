import type { ArrayPath, ItemAt } from "../binding/stream/path-types.js";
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

/** The items of one array of a reply, for one `for await` loop. Leaving the loop closes the connection. */
export interface ItemStream<
  Item,
  Response,
> extends AsyncIterableIterator<Item> {
  /**
   * What `withResponse` would give, with `[]` in the array's place. It settles once
   * the loop has ended, and rejects unless it ran to the end. It need not be awaited.
   */
  readonly response: Promise<Response>;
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

/** A method of a client that a factory has made, which can also give its reply piece by piece. */
export interface StreamingOperation<
  Input,
  Output,
  InputHeaders = NoHeaders,
  OutputHeaders = NoHeaders,
> extends Operation<Input, Output, InputHeaders, OutputHeaders> {
  /**
   * Makes the same call, and gives the items of the result's array at `path` as
   * their bytes arrive. A fault, a cut or a bad item throws from the loop.
   *
   * @example
   * const workers = hr.Get_Workers.stream(input, "Response_Data.Worker");
   * for await (const worker of workers) await save(worker);
   * const { value, warnings } = await workers.response;
   */
  stream<Path extends string>(
    input: Input,
    path: ArrayPath<Output, Path>,
    options?: CallOptions<InputHeaders>,
  ): ItemStream<ItemAt<Output, Path>, CallResult<Output, OutputHeaders>>;
  /**
   * Makes the same call to a server that answers with a series of envelopes on one
   * connection, and gives each as soon as it is complete.
   *
   * @example
   * for await (const { value } of ews.GetStreamingEvents.replies(input)) notify(value);
   */
  replies(
    ...args: Arguments<Input, InputHeaders>
  ): AsyncIterableIterator<CallResult<Output, OutputHeaders>>;
}

/**
 * What a generated factory gives: a client whose methods have `stream` and `replies`.
 * The client's own type lacks them, so that a hand-written stand-in can do without.
 *
 * @example
 * async function sync(hr: Streaming<HrPortClient>) { … }
 */
export type Streaming<Client> = {
  [Name in keyof Client]: Client[Name] extends Operation<
    infer Input,
    infer Output,
    infer InputHeaders,
    infer OutputHeaders
  >
    ? StreamingOperation<Input, Output, InputHeaders, OutputHeaders>
    : Client[Name];
};
