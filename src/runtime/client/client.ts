import { invalidOption, toWebServiceError } from "../core/errors.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import { toWebHeaders } from "../protocol/http-error.js";
import type { TransportFactory } from "../pipeline/transport.js";
import type { OperationDescriptor } from "../binding/service-descriptors.js";
import type { OperationInfo } from "../pipeline/packet.js";
import type { CallResult } from "./operation.js";
import type { CallOptions, ClientOptions } from "./options.js";
import type { Pipeline } from "./pipeline.js";
import { Stub } from "./soap-port.js";
import type { Caller, PortDescriptor, Reply } from "./soap-port.js";

/** A symbol, since any string may be an operation's name. */
const closeKey = Symbol.for("wsimport.close");

function toResult(reply: Reply): CallResult<unknown> {
  const { value, packet } = reply;
  return {
    value,
    soapHeaders: reply.soapHeaders(),
    attachments: packet.message?.attachments ?? attachmentSet(),
    warnings: packet.warnings,
    http: {
      status: packet.status ?? 0,
      headers: toWebHeaders(packet.transportHeaders.entries),
    },
    properties: {
      get: (key) => (key.scope === "application" ? packet.get(key) : undefined),
    },
  };
}

const toValue = (reply: Reply): unknown => reply.value;

type Method<Options = CallOptions> = (
  input?: unknown,
  options?: Options,
) => unknown;

export function createMethod<Options>(
  call: (input: unknown, options?: Options) => Promise<Reply>,
): Method<Options> {
  const method =
    (finish: (reply: Reply) => unknown): Method<Options> =>
    async (input, options) => {
      try {
        return finish(await call(input, options));
      } catch (error) {
        throw toWebServiceError(error);
      }
    };
  const plain: Method<Options> & { withResponse?: Method<Options> } =
    method(toValue);
  plain.withResponse = method(toResult);
  return plain;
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

/** Lets `closeClient` take it. */
export function closable<Client>(client: object, { close }: Pipeline): Client {
  return Object.defineProperty(client, closeKey, { value: close }) as Client;
}

export function clientOf<Client>(
  caller: Caller,
  operations: Readonly<Record<string, OperationDescriptor>>,
): Client {
  // With no prototype, any name is safe to assign, and thousands are quick.
  const client = Object.create(null) as Record<string, Method>;
  for (const name of Object.keys(operations)) {
    const operation: OperationInfo = { name, descriptor: operations[name]! };
    client[name] = createMethod<CallOptions>((input, options) =>
      caller.call(operation, input, options),
    );
  }
  Object.setPrototypeOf(client, Object.prototype);
  if (client["then"]) guardThen(client, client["then"]);
  return closable(client, caller.pipeline);
}

/** `httpTransport` serves `http:` and `https:` unless a feature does. */
export function createClientWith<Client>(
  httpTransport: TransportFactory,
  port: PortDescriptor,
  options: ClientOptions = {},
): Client {
  return clientOf(
    new Stub(httpTransport, port, options),
    port.binding.operations,
  );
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
