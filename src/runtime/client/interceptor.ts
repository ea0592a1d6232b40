import { WebServiceError } from "../core/errors.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import type { CallOptions } from "./call-options.js";
import type { CallResult } from "./operation.js";

/** A call of any client's operation. */
export interface AnyCall {
  /** The name of the client's method. */
  readonly operation: string;
  /** The operation's argument. */
  readonly input: unknown;
  /** The options that the caller gave for this call. */
  readonly options: CallOptions;
  /** Whether the caller loops over the result, by `stream` or `replies`. `next` then gives only what is left after the loop. */
  readonly streamed?: boolean | undefined;
}

/** A call of one of a client's operations. Testing `operation` narrows `input`. */
export type Call<Client> = {
  [Name in keyof Client & string]: Client[Name] extends {
    withResponse(...args: infer Arguments): unknown;
  }
    ? {
        readonly operation: Name;
        readonly input: Arguments[0];
        readonly options: NonNullable<Arguments[1]>;
        readonly streamed?: boolean | undefined;
      }
    : never;
}[keyof Client & string];

/** What `withResponse` gives for the operations with these names. */
export type ResultOf<Client, Name> = Client[Name & keyof Client] extends {
  withResponse(...args: never): Promise<infer Result>;
}
  ? Result
  : never;

/** What an interceptor gives back: the result of `next`, or at least a `value`. */
export interface InterceptedResult extends Partial<CallResult<unknown>> {
  /** The value that the call resolves to. */
  readonly value: unknown;
}

/** An interceptor that knows no contract, and so fits every client. */
export type AnyInterceptor = <Given extends AnyCall>(
  call: Given,
  next: (call: Given) => Promise<CallResult<unknown>>,
) => InterceptedResult | PromiseLike<InterceptedResult>;

/**
 * Stands around a whole call. `next` resolves to what `withResponse` gives, or
 * rejects with what the caller would get, typed faults included. It may be called
 * again, with a changed call, or never. Without `Client`, the type fits every client.
 *
 * @example
 * const timing: Interceptor = async (call, next) => {
 *   const start = performance.now();
 *   try {
 *     return await next(call);
 *   } finally {
 *     console.log(call.operation, performance.now() - start);
 *   }
 * };
 * const shop = createShopPortClient({ interceptors: [timing] });
 */
export type Interceptor<Client = unknown> = unknown extends Client
  ? AnyInterceptor
  : (
      call: Call<Client>,
      next: <Given extends Call<Client>>(
        call: Given,
      ) => Promise<ResultOf<Client, Given["operation"]>>,
    ) => InterceptedResult | PromiseLike<InterceptedResult>;

type Next = (call: AnyCall) => Promise<CallResult<unknown>>;

/** Runs a call through the interceptors, of which the first is the outermost. */
export function intercept(
  interceptors: readonly AnyInterceptor[],
  call: AnyCall,
  send: Next,
): Promise<CallResult<unknown>> {
  const chain = interceptors.reduceRight<Next>(
    (next, interceptor, index) => async (call) => {
      const result = await interceptor(call, (changed = call) => next(changed));
      if (typeof result === "object" && result !== null && "value" in result)
        return completeResult(result);
      throw new WebServiceError(
        "CALL_FAILED",
        `interceptors[${index}] gave no result for ${call.operation}. Return the result of next(call), or { value }.`,
      );
    },
    send,
  );
  return chain(call);
}

const RESULT_KEYS = [
  "soapHeaders",
  "attachments",
  "warnings",
  "http",
  "properties",
];

/** Fills in what an interceptor that answers a call by itself has left out. */
function completeResult(given: InterceptedResult): CallResult<unknown> {
  // A result of `next` is not copied, since that would read its `soapHeaders`.
  if (RESULT_KEYS.every((key) => key in given))
    return given as CallResult<unknown>;
  return {
    soapHeaders: {},
    attachments: attachmentSet(),
    warnings: [],
    http: { status: 0, headers: new Headers() },
    properties: { get: () => undefined },
    ...given,
  };
}
