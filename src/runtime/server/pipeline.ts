import type { Warning } from "../core/errors.js";
import { InFlight } from "../core/in-flight.js";
import type { Limits } from "../core/limits.js";
import { warningPrinter } from "../core/warnings.js";
import { meterKey } from "../pipeline/attachments/body-meter.js";
import { partStoreKey } from "../pipeline/attachments/part-store.js";
import { spillKey } from "../pipeline/attachments/spool.js";
import { mergeFeatures } from "../pipeline/feature.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import type {
  EndpointInterceptor,
  ExchangeResult,
} from "../pipeline/interceptors.js";
import { createPacket, DEFAULT_TIMEOUT_MS } from "../pipeline/packet.js";
import type { Packet } from "../pipeline/packet.js";
import { failureKey } from "../pipeline/server-keys.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import { disposeAll } from "../pipeline/tube.js";
import type { Next, Tube } from "../pipeline/tube.js";
import {
  blameCaller,
  faultResponse,
  isForCaller,
  isOwnFault,
  requestError,
  SHUTTING_DOWN,
  unavailable,
} from "../protocol/caller-faults.js";
import { requestLineKey } from "../protocol/http/request-line.js";
import type { ServerCodec } from "../protocol/protocol.js";
import { transportCodecKey } from "../protocol/soap/binding-codec.js";
import type {
  HostRejection,
  Respond,
  TransportRequest,
} from "../transport/endpoint.js";
import type { Spelling } from "../xml/writer.js";
import { authenticateRequest } from "./authenticate.js";
import { Budget, DEFAULT_BYTES_IN_FLIGHT, Share } from "./budget.js";
import { remoteAddressKey } from "./context.js";
import { resultOf } from "./exchange-result.js";
import { Exchange, exchangeKey } from "./exchange.js";
import type { ExchangeSettings } from "./exchange.js";
import { interceptExchange } from "./interceptor.js";
import type { EndpointOptions } from "./options.js";
import { logSafe, rejectionOf } from "./rejection.js";
import { ReplyEncoder } from "./reply.js";
import type { Service } from "./service.js";
import { connectServerTubes, serverTubes } from "./tubes.js";

const BASIC_CHALLENGE = 'Basic realm="SOAP", charset="UTF-8"';

function printError(error: unknown, { operation }: Packet): void {
  console.error(`wsimport: ${operation?.name ?? "A call"} failed:`, error);
}

/**
 * Makes a server's default `onWarning`. Warnings quote what a caller sent, so
 * they are kept short and on one line.
 */
function serverWarningPrinter(): (warning: Warning) => void {
  const print = warningPrinter();
  return ({ code, path, message }) =>
    print({ code, path: logSafe(path), message: logSafe(message) });
}

/** Takes the bytes of a request to those of its reply, whatever transport carries them. */
export class ServerPipeline {
  readonly timeoutMs: number;
  readonly codec: ServerCodec;
  readonly #service: Service;
  readonly #options: EndpointOptions;
  readonly #settings: ExchangeSettings;
  readonly #budget: Budget;
  readonly #tubes: readonly Tube[];
  readonly #tapping: readonly Feature[];
  readonly #interceptors: readonly EndpointInterceptor[];
  readonly #run: Next;
  readonly #onWarning: (warning: Warning) => void;
  readonly #inFlight = new InFlight();
  #disposing: Promise<void> | undefined;

  constructor(
    service: Service,
    options: EndpointOptions,
    limits: Limits,
    spelling?: Spelling,
  ) {
    const { protocol, binding } = service;
    const { report } = this;
    const { roles, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    const context: FeatureContext = {
      side: "server",
      ...protocol.traits,
      binding,
      schema: service.schema,
      limits,
      roles,
      spelling,
      senderFaultStatus: options.senderFaultStatus,
      report(error, request) {
        request.set(failureKey, request.get(failureKey) ?? error);
        report(error, request);
      },
    };
    const features = mergeFeatures(service.features, options.features);
    const codec = protocol.codec(features, context);
    const challenge = options.challenge ?? BASIC_CHALLENGE;
    this.timeoutMs = timeoutMs;
    this.codec = codec;
    this.#service = service;
    this.#options = options;
    this.#onWarning = options.onWarning ?? serverWarningPrinter();
    this.#settings = {
      replies: new ReplyEncoder({
        codec,
        protocol,
        context,
        challenge,
        timeoutMs,
        report,
      }),
      timeoutMs,
      report,
    };
    this.#budget = new Budget(
      options.maxBytesInFlight ?? DEFAULT_BYTES_IN_FLIGHT,
      timeoutMs,
    );
    this.#tapping = features.filter((it) => it.wireTap);
    this.#interceptors = [
      ...features.flatMap((it) => it.endpointInterceptor?.(context) ?? []),
      ...(options.interceptors ?? []),
    ];
    this.#tubes = serverTubes(service, features, options, context);
    this.#run = connectServerTubes(this.#tubes, service, this.#toFault);
  }

  async handle(incoming: TransportRequest, respond: Respond): Promise<void> {
    const request = this.#createRequest(incoming);
    const exchange = new Exchange(request, respond, this.#settings);
    const share = new Share(this.#budget, request);
    request.set(exchangeKey, exchange);
    request.set(meterKey, share);
    const admitted = !this.#disposing;
    const process = (): Packet | Promise<Packet> =>
      admitted
        ? this.#process(incoming, request, exchange, share)
        : this.#toFault(request, unavailable(SHUTTING_DOWN));
    if (admitted) this.#inFlight.enter();
    const response = await (this.#interceptors.length > 0
      ? this.#intercept(request, exchange, process)
      : process());
    if (this.#options.onRejected)
      await this.#reportIfRejected(exchange, request, response);
    await exchange.send(response);
    share.release();
    if (admitted) this.#inFlight.leave();
  }

  dispose(): Promise<void> {
    return (this.#disposing ??= this.#inFlight
      .drained()
      .then(() => disposeAll([...this.#tubes, this.#service.resolver])));
  }

  /** Tells `onRejected` of a request that was answered without becoming an exchange. */
  reportRejection(rejection: HostRejection): void {
    const { status, reason, address, headers, remoteAddress } = rejection;
    const transportHeaders = headers ?? new TransportHeaders();
    const request = createPacket({ address, transportHeaders });
    request.set(remoteAddressKey, remoteAddress);
    this.#tellRejected(request, status, requestError(reason, status));
  }

  async #reportIfRejected(
    exchange: Exchange,
    request: Packet,
    response: Packet,
  ): Promise<void> {
    // A method's faults are its answers, but it may be the first to meet a flaw of the request.
    const failure = request.get(failureKey);
    if (exchange.invoked && (!isForCaller(failure) || isOwnFault(failure)))
      return;
    // A failure to encode the reply is reported when the reply is sent.
    const result = await resultOf(exchange, request, response).catch(() => {});
    if (!result || (result.error === undefined && result.status < 400)) return;
    const { status, error = requestError(`A tube answered ${status}.`) } =
      result;
    this.#tellRejected(request, status, error);
  }

  #tellRejected(request: Packet, status: number, error: unknown): void {
    const { onRejected } = this.#options;
    // The reply does not wait for the hook, nor fail with it.
    (async () =>
      onRejected?.(rejectionOf(request, status, error), request))().catch(
      (failure: unknown) => this.report(failure, request),
    );
  }

  #createRequest(incoming: TransportRequest): Packet {
    const request = createPacket(
      {
        address: incoming.address,
        transportHeaders: incoming.headers,
        secure: incoming.secure,
        signal: incoming.signal,
        timeoutMs: this.timeoutMs,
      },
      this.#onWarning,
    );
    request.set(remoteAddressKey, incoming.remoteAddress);
    request.set(spillKey, incoming.spill);
    request.set(transportCodecKey, incoming.codec);
    if (incoming.line) request.set(requestLineKey, incoming.line);
    return request;
  }

  /** Authenticates the request, decodes it and passes it through the tubes. Any failure becomes a fault. */
  async #process(
    { content, line, headers }: TransportRequest,
    request: Packet,
    exchange: Exchange,
    share: Share,
  ): Promise<Packet> {
    const { authenticate, awaitOneWay } = this.#options;
    const container = this.codec.isContainer(content.contentType);
    exchange.mayAcceptEarly = !awaitOneWay && !container;
    try {
      let { body } = content;
      exchange.taps = this.#tapping.map((it) => it.wireTap!(request));
      for (const tap of exchange.taps) {
        const url = new URL(request.address);
        if (line) url.search = line.query;
        body = tap({ method: line?.method ?? "POST", url, headers }, body);
      }
      if (authenticate) await authenticateRequest(authenticate, request);
      // A container's codec meters its envelope, and lets the attachments stream.
      if (!container) body = share.envelope(body);
      const fault = await this.codec.read({ ...content, body }, request);
      return fault ? request.createResponse(fault) : await this.#run(request);
    } catch (error) {
      // An abandoned body must not hold its share of the budget while the fault
      // is sent.
      share.release();
      return this.#toFault(request, error);
    }
  }

  async #intercept(
    request: Packet,
    exchange: Exchange,
    process: () => Packet | Promise<Packet>,
  ): Promise<Packet> {
    let response: Packet | undefined;
    const finish = (it: Packet): Promise<ExchangeResult> =>
      resultOf(exchange, request, (response = it));
    try {
      await interceptExchange(this.#interceptors, {
        request,
        run: async () => finish(await process()),
        refuse: (error) => finish(this.#toFault(request, error)),
        report: (error) => this.report(error, request),
        ofFeatures:
          this.#interceptors.length - (this.#options.interceptors?.length ?? 0),
      });
    } catch (error) {
      response ??= this.#toFault(request, error);
    }
    return response!;
  }

  /** A hook that fails must not fail the server. */
  readonly report = (error: unknown, request: Packet): void => {
    const { onError = printError } = this.#options;
    (async () => onError(error, request))().catch((failure: unknown) =>
      console.error("wsimport: onError failed:", failure, "on:", error),
    );
  };

  readonly #toFault = (request: Packet, error: unknown): Packet => {
    // A method may be the first to meet a flaw of an attachment.
    if (request.get(partStoreKey)?.flaws.has(error as object))
      blameCaller(error);
    request.set(failureKey, error);
    const exchange = request.get(exchangeKey);
    // Once the caller has gone with its 202, a fault can be reported only to
    // `onError`.
    if (
      exchange?.acceptedEarly &&
      exchange.diversion === "none" &&
      isForCaller(error)
    )
      this.report(error, request);
    return faultResponse(this.#service.protocol, request, error, this.report);
  };
}
