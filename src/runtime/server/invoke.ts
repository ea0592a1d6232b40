// The one way in which every request reaches an implementation, whatever its protocol and its form of payload.
import type { ReadOptions, WriteOptions } from "../binding/context.js";
import { meterKey } from "../pipeline/attachments/body-meter.js";
import { withMarshaller } from "../pipeline/attachments/marshaller.js";
import { readWithAttachments } from "../pipeline/attachments/unmarshaller.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import { signedKey } from "../pipeline/received.js";
import { failureKey } from "../pipeline/server-keys.js";
import {
  addFaultHeaders,
  blameCaller,
  isOwnFault,
  requestError,
} from "../protocol/caller-faults.js";
import {
  buildHeaders,
  checkHeaderKeys,
  readHeaders,
} from "../protocol/soap/soap-headers.js";
import type { HeaderValues } from "../protocol/soap/soap-headers.js";
import { CallContext, warnOfUnsent } from "./context.js";
import type { Context } from "./context.js";
import { exchangeKey } from "./exchange.js";
import { methodOf } from "./instances.js";
import type { Invocation } from "./options.js";
import type { MethodForm, Service } from "./service.js";

/** Runs the `invoker` option, then the instance resolver, then the method. */
function callMethod(
  { resolver, invoker }: Service,
  form: MethodForm,
  request: Packet,
  invocation: Invocation,
): unknown {
  // Attachments that the method reads are streamed, so they are not charged to the budget.
  request.get(meterKey)?.stop();
  const next = ({ operation, input, context } = invocation) =>
    resolver.$resolve(
      async (instance) => {
        const method = methodOf(instance, operation);
        const { $commits } = resolver;
        const exchange = request.get(exchangeKey);
        if (exchange) exchange.invoked = true;
        // A caller must not be told that its call was accepted while saving its state can still fail.
        if (!$commits) exchange?.acceptEarly();
        const result = method.call(instance, input, context as Context);
        if ($commits) form.checkResult?.(await result);
        return result;
      },
      context,
      request,
    );
  // An invoker expects a promise from `next`, even where a resolver throws at once.
  return invoker ? invoker(invocation, async (it) => next(it)) : next();
}

/** The message for a fault that an implementation or a handler threw. */
export function ownFaultMessage(
  service: Service,
  fault: SoapFault,
  request: Packet,
): Message {
  const message =
    service.declaredFaultMessage?.(fault, request) ??
    service.protocol.faultMessage(fault);
  return addFaultHeaders(message, fault);
}

function addResponseHeaders(
  { owner, bindings }: NonNullable<MethodForm["responseHeaders"]>,
  { responseSoapHeaders: values }: CallContext,
  reply: Message | undefined,
  options: WriteOptions,
): void {
  checkHeaderKeys(values, bindings.keys(), owner);
  if (!reply) return;
  const writing = withMarshaller(options, reply.attachments);
  for (const header of buildHeaders(bindings, [values], writing))
    reply.headers.add(header);
}

/** Reads a request, calls the implementation, and makes the response of its result or its fault. */
export async function invoke(
  service: Service,
  request: Packet,
): Promise<Packet> {
  const { message } = request;
  if (!message) throw requestError("The request has no message.");
  const form = service.formOf(request, message);
  // The spread is last, since in V8 adding to a spread copy makes a new hidden class each time.
  const reading: ReadOptions = {
    side: "server",
    signed: request.get(signedKey),
    onWarning: (warning) => request.warn(warning),
    ...service.options,
  };
  let soapHeaders: HeaderValues, input: unknown;
  try {
    const read = readWithAttachments(
      message,
      reading,
      (message, options): [HeaderValues, unknown] => [
        readHeaders(form.requestHeaders ?? new Map(), message, options),
        form.read(message, options),
      ],
    );
    [soapHeaders, input] = "then" in read ? await read : read;
  } catch (error) {
    throw blameCaller(error);
  }

  const response = request.createResponse();
  const operation = form.name;
  const context = new CallContext(operation, request, response, soapHeaders);
  form.extendContext?.(context, request);
  let failed = false;
  try {
    const invocation = { operation, input, context };
    const result = await callMethod(service, form, request, invocation);
    response.message = form.write(result, context);
  } catch (error) {
    if (!form.faultKeepsHeaders || !isOwnFault(error)) throw error;
    failed = true;
    request.set(failureKey, error);
    response.message = ownFaultMessage(service, error, request);
  }
  if (service.protocol.traits.plainHttp)
    warnOfUnsent(context, request, "plain HTTP");
  // The attachments were meant for a result, which the fault may be there to deny.
  else if (failed) warnOfUnsent(context, request, "a fault");
  else if (!response.message) warnOfUnsent(context, request, "an empty reply");
  if (form.responseHeaders)
    addResponseHeaders(
      form.responseHeaders,
      context,
      response.message,
      service.options,
    );
  form.finish?.(context, response);
  return response;
}
