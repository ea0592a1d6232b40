// A fake is the real client joined in memory to a real endpoint, so it cannot differ from them.
import { AsyncLocalStorage } from "node:async_hooks";
import { portKey } from "../../client/client.js";
import type { HttpPortDescriptor } from "../../client/http-port.js";
import type { Operation } from "../../client/operation.js";
import type { WithFunctions } from "../../client/option-functions.js";
import type { ClientOptions } from "../../client/options.js";
import type { PortDescriptor } from "../../client/soap-port.js";
import {
  invalidOption,
  messageOf,
  WebServiceError,
} from "../../core/errors.js";
import { wholeByDesignKey } from "../../pipeline/arriving-reply.js";
import type { Feature } from "../../pipeline/feature.js";
import type { Tube } from "../../pipeline/tube.js";
import { isOwnFault } from "../../protocol/caller-faults.js";
import type { Awaitable, Context } from "../../server/context.js";
import { createHttpEndpoint } from "../../server/http-port.js";
import type { Invoker } from "../../server/options.js";
import { createEndpointWith } from "../../server/soap-port.js";
import type { WSEndpoint } from "../../transport/endpoint.js";
import { inMemory } from "../../transport/memory/in-memory.js";

/** Some of a client's operations, each as an endpoint would implement it. */
export type FakeOperations<Client> = {
  readonly [Name in keyof Client]?: Client[Name] extends Operation<
    infer Input,
    infer Output,
    infer InputHeaders,
    infer OutputHeaders
  >
    ? (
        input: [Input] extends [void] ? Input : Exclude<Input, undefined>,
        context: Context<InputHeaders, OutputHeaders>,
      ) => Awaitable<Output>
    : never;
};

/**
 * A client's options, all optional. `soapHeaders` stands apart, since TypeScript
 * infers `Sent` only from a property that it can see before it knows `Options`.
 *
 * @inline
 */
type FakeOptions<Options, Client, Sent> = NoInfer<
  Partial<WithFunctions<Omit<Options, "soapHeaders">, Client>>
> &
  WithFunctions<
    { readonly soapHeaders?: Options["soapHeaders" & keyof Options] },
    NoInfer<Client>,
    Sent
  >;

type Port = PortDescriptor | HttpPortDescriptor;

/** What the endpoint tells the client of one call, apart from its reply. */
interface FakeCall {
  /** What the caller gets in place of the endpoint's "Internal server error". */
  failure?: { readonly error: unknown } | undefined;
}

const currentCall = /* @__PURE__ */ new AsyncLocalStorage<FakeCall>();

const FACTORY_WANTED =
  "fakeClient takes a generated factory, such as createShopPortClient. A function around one must pass its options on.";

/** Keeps what a method throws for the caller, unless it is a fault, which travels as XML. */
const keepThrown: Invoker = async (invocation, next) => {
  const call = currentCall.getStore() ?? {};
  call.failure = undefined;
  try {
    return await next(invocation);
  } catch (error) {
    if (!isOwnFault(error)) call.failure = { error };
    throw error;
  }
};

/** Throws a method's `WebServiceError` where a transport would, so that `retry()` and handlers see it. */
const failAsTransport: Tube = {
  headersOnly: true,
  async process(request, next) {
    const response = await next(request);
    const error = currentCall.getStore()?.failure?.error;
    if (error instanceof WebServiceError) throw error;
    return response;
  },
};

function fakeEndpoint(
  port: Port,
  operations: object,
  validate: boolean,
): WSEndpoint {
  const options = {
    validate,
    awaitOneWay: true,
    invoker: keepThrown,
    onWarning() {},
    onError(
      cause: unknown,
      { operation }: { operation?: { name: string } | undefined },
    ) {
      const message = `What the fake ${operation?.name ?? "operation"} gave does not fit the contract. ${messageOf(cause)}`;
      const { path } = Object(cause) as { path?: string };
      const call = currentCall.getStore() ?? {};
      call.failure ??= {
        error: new WebServiceError("INVALID_VALUE", message, { cause, path }),
      };
    },
  };
  if ("httpMethod" in port.binding)
    return createHttpEndpoint(port as HttpPortDescriptor, operations, options);
  // A fake has no keys, so it accepts the mandatory headers of security and the like unread.
  const features = [{ name: "mustUnderstand" }];
  return createEndpointWith([], port as PortDescriptor, operations, {
    ...options,
    features,
  });
}

function checkNames(operations: object, { binding }: Port): void {
  // A class may have helpers beside its operations, so only an object literal is checked.
  if (Object.getPrototypeOf(Object.getPrototypeOf(operations) ?? {}) !== null)
    return;
  for (const [name, value] of Object.entries(operations)) {
    if (!Object.hasOwn(binding.operations, name))
      throw invalidOption(
        `fakeClient was given ${JSON.stringify(name)}, which is not an operation of the client.`,
      );
    if (value !== undefined && typeof value !== "function")
      throw invalidOption(
        `fakeClient's ${name} must be a function that gives the result.`,
      );
  }
}

/**
 * Makes a real client whose calls are answered by `operations`, with no network.
 * Input and results are checked against the contract. A fault arrives as it would
 * from a server, and anything else that is thrown reaches the caller as it is.
 *
 * @example
 * const shop = fakeClient(createShopPortClient, { placeOrder: () => receipt });
 */
export function fakeClient<
  Factory extends (options: never) => object,
  Sent = object,
>(
  create: Factory,
  operations: NoInfer<FakeOperations<ReturnType<Factory>>>,
  options?: FakeOptions<
    NonNullable<Parameters<Factory>[0]>,
    ReturnType<Factory>,
    Sent
  >,
): ReturnType<Factory> {
  if (typeof create !== "function") throw invalidOption(FACTORY_WANTED);
  if (typeof operations !== "object" || operations === null)
    throw invalidOption(
      "fakeClient takes an object with a function for each operation that the test calls.",
    );
  const given: {
    readonly endpoint?: unknown;
    readonly soapHeaders?: unknown;
    readonly features?: readonly Feature[];
    readonly validate?: boolean;
    readonly properties?: ClientOptions["properties"];
  } = options ?? {};
  const { validate = true, features = [] } = given;

  let installed = false;
  // The endpoint needs the contract, which only the finished client can tell.
  const endpoint = {} as WSEndpoint;
  const fake: Feature = {
    ...inMemory(endpoint),
    tubes: () => ({ delivery: failAsTransport }),
    clientInterceptor() {
      installed = true;
      return async (call, next) => {
        const { operation } = call;
        if (typeof Reflect.get(operations, operation) !== "function")
          throw new WebServiceError(
            "CALL_FAILED",
            `${operation} was called, but the fake client does not have it. Add ${operation} to the operations given to fakeClient.`,
          );
        const state: FakeCall = {};
        try {
          return await currentCall.run(state, () => next(call));
        } catch (error) {
          throw state.failure ? state.failure.error : error;
        }
      };
    },
  };
  const client = create({
    ...given,
    endpoint: given.endpoint ?? "https://fake.invalid/",
    validate,
    properties: [...(given.properties ?? []), [wholeByDesignKey, true]],
    // The contract's security policy would warn of credentials that a fake does not need.
    features: [{ name: "securityPolicy" }, ...features, fake],
  } as never) as ReturnType<Factory>;
  const port = Reflect.get(Object(client) as object, portKey) as
    Port | undefined;
  if (!port || !installed) throw invalidOption(FACTORY_WANTED);
  checkNames(operations, port);
  Object.assign(endpoint, fakeEndpoint(port, operations, validate));
  return client;
}
