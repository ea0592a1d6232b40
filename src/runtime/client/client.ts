// Builds the object that users hold: a method for each operation, around the one `call`.
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import { invalidOption, toWebServiceError } from "../core/errors.js";
import type { CallOptions } from "./call-options.js";
import { call } from "./call.js";
import type { Reply } from "./call.js";
import type { Channel } from "./channel.js";
import type { PayloadForm } from "./form.js";
import { intercept } from "./interceptor.js";
import type { AnyCall } from "./interceptor.js";
import { clientClosed } from "./pipeline.js";
import { streamReplies } from "./replies.js";
import { lazyResult, eagerResult } from "./result.js";
import { streamItems } from "./stream.js";
import type { Intercepted } from "./streaming-call.js";

/**
 * The key of a client's close function. It is a symbol, since any string may be
 * an operation's name.
 */
const closeKey = Symbol.for("wsimport.close");

/** The key under which a generated client keeps its port, for `fakeClient` to serve. */
export const portKey: symbol = Symbol.for("wsimport.port");

type Method = (input?: unknown, options?: CallOptions) => unknown;

/** Gives the form of the operation with this name, if the client has one. */
export type Forms = (operation: string) => PayloadForm | undefined;

/** Makes a call, and wraps whatever it throws in a `WebServiceError`. */
async function send<Result>(
  channel: Channel,
  forms: Forms,
  given: AnyCall,
  finish: (reply: Reply) => Result,
  perform: typeof call = call,
): Promise<Result> {
  const { operation, options } = given;
  try {
    const form = forms(operation);
    if (!form)
      throw invalidOption(
        `An interceptor asked for the operation ${JSON.stringify(operation)}, which the client does not have.`,
      );
    return finish(await perform(channel, form, given));
  } catch (thrown) {
    const error = toWebServiceError(thrown);
    // An error from a call within a tube, as to a token service, keeps naming that call.
    if (error.operation === undefined && Object.isExtensible(error))
      Object.assign(error, {
        operation,
        endpoint: channel.endpointOf(options),
      });
    throw error;
  }
}

const valueOf = ({ value }: { readonly value: unknown }): unknown => value;

function createMethod(
  channel: Channel,
  forms: Forms,
  operation: string,
): Method {
  const method =
    (whole: boolean): Method =>
    (input, options = {}) => {
      const given = { operation, input, options };
      const { interceptors } = channel;
      if (interceptors.length === 0) {
        if (channel.closed) return Promise.reject(clientClosed());
        return send(channel, forms, given, whole ? eagerResult : valueOf);
      }
      const result = channel.admit(options, () =>
        intercept(interceptors, given, (it) =>
          send(channel, forms, it, whole ? eagerResult : lazyResult),
        ),
      );
      return whole ? result : result.then(valueOf);
    };
  const streamed = (
    input: unknown,
    options: CallOptions = {},
  ): Intercepted => ({
    options,
    run: (perform) =>
      channel.admit(options, () =>
        intercept(
          channel.interceptors,
          { operation, input, options, streamed: true },
          // An interceptor's call of another operation, such as a login, is an ordinary one.
          (it) =>
            send(
              channel,
              forms,
              it,
              lazyResult,
              it.operation === operation ? perform : call,
            ),
        ),
      ),
  });
  return Object.assign(method(false), {
    withResponse: method(true),
    stream: (input: unknown, path: unknown, options?: CallOptions) =>
      streamItems(
        channel,
        () => forms(operation)!,
        path,
        streamed(input, options),
      ),
    replies: (input: unknown, options?: CallOptions) =>
      streamReplies(channel, streamed(input, options)),
  });
}

/** Keeps `await client` from calling an operation that is named `then`. */
function guardThen(client: { then?: Method }, method: Method): void {
  const then: Method = (input, options) => {
    if (typeof input !== "function") return method(input, options);
    delete client.then;
    try {
      return input(client);
    } finally {
      client.then = then;
    }
  };
  client.then = Object.assign(then, method);
}

/** A client with a method for each of `operations`, which `closeClient` can close. */
export function clientOf<Client>(
  channel: Channel,
  operations: readonly string[],
  forms: Forms,
  port?: object,
): Client {
  // An object with no prototype takes any name safely, and thousands of them quickly.
  const client = Object.create(null) as Record<string, Method>;
  for (const name of operations)
    client[name] = createMethod(channel, forms, name);
  Object.setPrototypeOf(client, Object.prototype);
  if (client["then"]) guardThen(client, client["then"]);
  const close = (): Promise<void> => channel.close();
  Object.defineProperty(client, portKey, { value: port });
  return Object.defineProperty(client, closeKey, { value: close }) as Client;
}

/** The forms of a contract's operations, each made when it is first called. */
export function contractForms<Descriptor extends OperationDescriptor>(
  operations: Readonly<Record<string, Descriptor>>,
  create: (name: string, descriptor: Descriptor) => PayloadForm,
): Forms {
  const forms = new Map<string, PayloadForm>();
  return (name) => {
    if (!forms.has(name) && Object.hasOwn(operations, name))
      forms.set(name, create(name, operations[name]!));
    return forms.get(name);
  };
}

/**
 * Waits for the client's calls in flight, then disposes its tubes and closes
 * its connections. A program can end without it.
 */
export async function closeClient(client: object): Promise<void> {
  const close = (client as { [closeKey]?: () => Promise<void> } | null)?.[
    closeKey
  ];
  if (!close)
    throw invalidOption("closeClient takes a generated client or a Dispatch.");
  try {
    await close();
  } catch (error) {
    throw toWebServiceError(error);
  }
}
