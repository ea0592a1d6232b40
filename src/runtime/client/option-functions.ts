// The options of a client that may be functions, which are asked for each try.
import { invalidOption } from "../core/errors.js";
import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import type { CallOptions } from "./call-options.js";
import { callRules } from "./check-options.js";
import type { HttpClientOptions } from "./http-options.js";
import type { AnyCall, Call } from "./interceptor.js";
import type { ClientOptions } from "./options.js";

/**
 * One try of a call, as the functions given for `endpoint`, `soapHeaders` and
 * `httpHeaders` see it. Testing `operation` narrows `input`.
 */
export type Try<Client = unknown> = (unknown extends Client
  ? AnyCall
  : Call<Client>) & {
  /** The number of the try, from 1. `retry()` raises it. */
  readonly attempt: number;
};

/**
 * A value, or a promise of it.
 *
 * @inline
 */
type Eventually<Value> = Value | PromiseLike<Value>;

/**
 * The keys of each member of a union.
 *
 * @inline
 */
type KeysOf<Value> = Value extends unknown ? keyof Value : never;

/**
 * What a `soapHeaders` function may return. TypeScript looks for no excess property
 * in a function's result, so the first branch has it infer that result as `Sent`,
 * and the second forbids those of its keys that are not declared. It forbids `then`
 * too, or any promise would pass for headers that are all optional.
 *
 * @inline
 */
type HeadersResult<Headers, Sent> = [Sent] extends [never]
  ? Sent
  : Eventually<
      | (Headers & {
          readonly [
            Key in Exclude<KeysOf<Awaited<Sent>> | "then", keyof Headers>
          ]?: never;
        })
      | undefined
    >;

/**
 * A client's options, in which `endpoint`, `soapHeaders` and `httpHeaders` may also
 * be functions, sync or async. They are asked for each try of each call.
 *
 * @example
 * const options: WithFunctions<ClientOptions<ShopHeaders>> = {
 *   httpHeaders: async () => ({ "x-token": await token() }),
 * };
 */
export type WithFunctions<Options, Client = unknown, Sent = object> = {
  [Key in keyof Options]: Key extends "endpoint"
    ? Options[Key] | ((call: Try<Client>) => Eventually<string | URL>)
    : Key extends "httpHeaders"
      ? Options[Key] | ((call: Try<Client>) => Eventually<Options[Key]>)
      : Key extends "soapHeaders"
        ? | Options[Key]
          | ((
              call: Try<Client>,
            ) => HeadersResult<NonNullable<Options[Key]>, Sent>)
        : Options[Key];
};

/**
 * What a client's factory takes, which is `WithFunctions<Options>`. Only
 * `Parameters<typeof factory>`, for which `Sent` is `unknown`, gives the plain
 * `Options`, so that code which reads their `endpoint` finds no function.
 */
export type FactoryOptions<Options, Client, Sent> = [
  keyof Sent,
  unknown,
] extends [never, Sent]
  ? Options
  : WithFunctions<Options, Client, Sent>;

/**
 * Options whose functions are typed for some contract.
 *
 * @inline
 */
type ForAnyContract<Options> = {
  [Key in keyof Options]: Key extends keyof Answers
    ? Options[Key] | ((call: never) => unknown)
    : Options[Key];
};

/**
 * The options of any SOAP port's client.
 *
 * @inline
 */
export type AnyClientOptions = ForAnyContract<
  ClientOptions<NoHeaders, unknown>
>;

/**
 * The options of any `http:` port's client.
 *
 * @inline
 */
export type AnyHttpClientOptions = ForAnyContract<HttpClientOptions<unknown>>;

/**
 * What a client's functions have given for one try.
 *
 * @inline
 */
export type Answers = Pick<
  CallOptions,
  "endpoint" | "soapHeaders" | "httpHeaders"
>;

export type OptionFunctions = {
  [Name in keyof Answers]: (call: Try) => unknown;
};

const FUNCTION_OPTIONS = ["endpoint", "soapHeaders", "httpHeaders"] as const;

/** Parts a client's options into values and functions. */
export function splitFunctions(
  options: ClientOptions,
): [ClientOptions, OptionFunctions | undefined] {
  const values = { ...options };
  let functions: OptionFunctions | undefined;
  for (const name of FUNCTION_OPTIONS) {
    const given: unknown = options[name];
    if (typeof given !== "function") continue;
    functions = { ...functions, [name]: given };
    values[name] = undefined;
  }
  return [values, functions];
}

/** Asks all functions in the same tick, so that they see the same state, and checks their answers. */
export async function askFunctions(
  functions: OptionFunctions,
  call: Try,
): Promise<Answers> {
  const answers: Record<string, unknown> = {};
  await Promise.all(
    FUNCTION_OPTIONS.map(async (name) => {
      const ask = functions[name];
      const isEndpoint = name === "endpoint";
      if (!ask || (isEndpoint && call.options.endpoint !== undefined)) return;
      const answer = (answers[name] = await ask(call));
      const [expected, test] = callRules[name];
      // A missing endpoint must not send the call to the address in the WSDL.
      if (answer === undefined ? isEndpoint : !test(answer))
        throw invalidOption(
          `The ${name} function must give ${expected}, and did not for ${call.operation}.`,
        );
    }),
  );
  return answers;
}
