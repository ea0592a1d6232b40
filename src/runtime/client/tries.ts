import { abortedError, pause } from "../core/abort.js";
import { isSecretName } from "../core/secrets.js";
import { readWithAttachments } from "../pipeline/attachments/unmarshaller.js";
import { credentialsKey, trustedUrlKey } from "../pipeline/credentials.js";
import { triesKey } from "../pipeline/delivery.js";
import type { Tries } from "../pipeline/delivery.js";
import type { SoapFault } from "../pipeline/message/fault.js";
import type { Header } from "../pipeline/message/header.js";
import type { Packet } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import { toFault } from "../protocol/soap/received-fault.js";
import { sameName } from "../xml/names.js";
import type { Leave } from "./call-queue.js";
import type { Channel } from "./channel.js";
import type { Route } from "./destination.js";
import type { PreparedCall } from "./form.js";
import type { AnyCall } from "./interceptor.js";
import { askFunctions } from "./option-functions.js";
import type { Answers } from "./option-functions.js";

/** Makes the request of one call, and brings it up to date for each further try. */
export class CallTries implements Tries {
  readonly #channel: Channel;
  readonly #prepared: PreparedCall;
  readonly #call: AnyCall;
  #attempt = 0;
  #leave: Leave | undefined;
  /** The first try's route, kept only where functions may give another. */
  #first: Route | undefined;

  constructor(channel: Channel, prepared: PreparedCall, call: AnyCall) {
    this.#channel = channel;
    this.#prepared = prepared;
    this.#call = call;
  }

  /** Waits for the call's turn, and only then asks the client's functions, so that their answers are fresh. */
  async ready(): Promise<Answers | undefined> {
    const { queue, functions } = this.#channel;
    const { signal } = this.#call.options;
    if (queue) this.#leave = await queue.turn(signal);
    if (signal?.aborted) throw abortedError(signal);
    const attempt = ++this.#attempt;
    const answers =
      functions && (await askFunctions(functions, { ...this.#call, attempt }));
    if (signal?.aborted) throw abortedError(signal);
    return answers;
  }

  /** Gives the call's turn to the next one. */
  leave(): void {
    this.#leave?.();
  }

  /** The request of the first try. */
  first(answers?: Answers): Packet {
    const { options } = this.#call;
    const route = this.#channel.route(this.#prepared, options, answers);
    if (answers)
      this.#first = {
        ...route,
        headers: new TransportHeaders([...route.headers]),
      };
    const request = this.#channel.request(this.#prepared, options, route);
    request.set(triesKey, this);
    return request;
  }

  async renew(request: Packet, delayMs: number): Promise<void> {
    this.leave();
    await pause(delayMs, request.signal);
    const answers = await this.ready();
    if (!this.#first) return;
    const route = this.#channel.route(
      this.#prepared,
      this.#call.options,
      answers,
    );
    replaceDestination(request, this.#first, route);
    if (this.#channel.functions?.soapHeaders && request.message)
      replaceSoapHeaders(request.message.headers.items, this.#first, route);
  }

  async faultOf(reply: Packet): Promise<SoapFault | undefined> {
    const { message, status } = reply;
    if (!message?.isFault) return undefined;
    const { faultClasses } = this.#channel;
    const declared = this.#prepared.declared?.faults() ?? [];
    // The call reads the reply that it ends with, and reports that one's flaws.
    const options = { ...this.#channel.readOptions(reply), onWarning() {} };
    return readWithAttachments(message.copy(), options, (copy, reading) =>
      toFault(copy, status, declared, faultClasses, reading),
    );
  }
}

/** Moves a request from one route to another. What an earlier tube has changed stays as that tube left it. */
function replaceDestination(request: Packet, from: Route, to: Route): void {
  const headers = request.transportHeaders;
  const readdressed = request.address !== from.url.href;
  if (!readdressed) {
    request.address = to.url.href;
    request.secure = to.url.protocol === "https:";
  }
  request.set(credentialsKey, to.credentials);
  request.set(trustedUrlKey, to.trusted);
  // A tube's secrets were meant for the origin that the tube saw.
  if (!readdressed && to.url.origin !== from.url.origin)
    headers.entries = headers.entries.filter(
      ([name]) =>
        !isSecretName(name) || headers.get(name) === from.headers.get(name),
    );
  const isUntouched = ([name]: readonly [string, string]): boolean =>
    headers.get(name) === from.headers.get(name);
  headers.entries = [
    ...to.headers.entries.filter(isUntouched),
    ...headers.entries.filter((it) => !isUntouched(it)),
  ];
}

/** Replaces the headers of one route by another's, and keeps those that earlier tubes have added. */
function replaceSoapHeaders(headers: Header[], from: Route, to: Route): void {
  for (const { name } of from.soapHeaders) {
    const index = headers.findIndex((it) => sameName(it.name, name));
    if (index >= 0) headers.splice(index, 1);
  }
  headers.unshift(...to.soapHeaders);
}
