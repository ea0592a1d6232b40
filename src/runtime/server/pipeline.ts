import { meterKey } from "../pipeline/attachments/body-meter.js";
import { storeKey } from "../pipeline/attachments/part-store.js";
import { spillKey } from "../pipeline/attachments/spool.js";
import { transportCodecKey } from "../protocol/soap/binding-codec.js";
import { warningPrinter } from "../client/warnings.js";
import type { Warning } from "../core/errors.js";
import type { Limits } from "../core/limits.js";
import type { WireTap } from "../pipeline/wire-tap.js";
import { mergeFeatures } from "../pipeline/feature.js";
import type { Feature } from "../pipeline/feature.js";
import { createPacket, DEFAULT_TIMEOUT_MS } from "../pipeline/packet.js";
import type { Packet } from "../pipeline/packet.js";
import { detourKey } from "../pipeline/server-keys.js";
import { disposeAll } from "../pipeline/tube.js";
import type { Next, Tube } from "../pipeline/tube.js";
import { authenticateRequest } from "./authenticate.js";
import { Budget, DEFAULT_BYTES_IN_FLIGHT, Share } from "./budget.js";
import { remoteAddressKey } from "./context.js";
import type { Respond, TransportRequest } from "../transport/endpoint.js";
import {
  blameCaller,
  faultResponse,
  isForCaller,
  SHUTTING_DOWN,
  unavailable,
} from "../protocol/caller-faults.js";
import { InFlight } from "../core/in-flight.js";
import type { EndpointOptions } from "./options.js";
import { ReplyEncoder } from "./reply.js";
import { isContainer, serverCodec } from "../protocol/soap/request-codec.js";
import type { ServerCodec } from "../protocol/soap/request-codec.js";
import { acknowledgeKey, requestLineKey } from "./service.js";
import type { Service } from "./service.js";
import { connectServerTubes, serverTubes } from "./tubes.js";

const BASIC_CHALLENGE = 'Basic realm="SOAP", charset="UTF-8"';
const MAX_WARNING = 500;

function printError(error: unknown, { operation }: Packet): void {
  console.error(`wsimport: ${operation?.name ?? "A call"} failed:`, error);
}

/** Warnings quote what a stranger sent, so they are kept short and on one line. */
function serverWarningPrinter(): (warning: Warning) => void {
  const print = warningPrinter();
  const tame = (text: string): string =>
    text.slice(0, MAX_WARNING).replace(/\p{Cc}/gu, " ");
  return ({ code, path, message }) =>
    print({ code, path: tame(path), message: tame(message) });
}

/** From the bytes of a request to those of its reply. It knows no transport. */
export class ServerPipeline {
  readonly timeoutMs: number;
  readonly #service: Service;
  readonly #options: EndpointOptions;
  readonly #codec: ServerCodec;
  readonly #replies: ReplyEncoder;
  readonly #budget: Budget;
  readonly #tubes: readonly Tube[];
  readonly #tapping: readonly Feature[];
  readonly #run: Next;
  readonly #onWarning: (warning: Warning) => void;
  readonly #inFlight = new InFlight();
  /** One-way calls that have had their 202. */
  readonly #acknowledged = new WeakSet<() => void>();
  #disposing: Promise<void> | undefined;

  constructor(service: Service, options: EndpointOptions, limits: Limits) {
    const { soapVersion, binding } = service;
    const context = {
      side: "server",
      soapVersion,
      binding,
      limits,
      plainHttp: !!service.plainHttp,
      report: this.report,
    } as const;
    const features = mergeFeatures(service.features, options.features);
    this.timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#service = service;
    this.#options = options;
    this.#onWarning = options.onWarning ?? serverWarningPrinter();
    this.#codec = service.plainHttp?.codec ?? serverCodec(features, context);
    this.#replies = new ReplyEncoder({
      codec: this.#codec,
      soapVersion,
      plainHttp: context.plainHttp,
      challenge: options.challenge ?? BASIC_CHALLENGE,
      timeoutMs: this.timeoutMs,
      report: this.report,
    });
    this.#budget = new Budget(
      options.maxBytesInFlight ?? DEFAULT_BYTES_IN_FLIGHT,
      this.timeoutMs,
    );
    this.#tapping = features.filter((it) => it.wireTap);
    this.#tubes = serverTubes(service, features, options, context);
    this.#run = connectServerTubes(this.#tubes, service, this.#toFault);
  }

  async handle(incoming: TransportRequest, respond: Respond): Promise<void> {
    const { content, line } = incoming;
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
    if (line) request.set(requestLineKey, line);
    let taps: WireTap[] = [];
    let sending: Promise<void> | undefined;
    const send = async (response: Packet): Promise<void> => {
      try {
        const reply = this.#replies.encode(request, response, taps);
        await respond("then" in reply ? await reply : reply, this.timeoutMs);
      } catch (error) {
        request.get(storeKey)?.close();
        this.report(error, request);
      }
    };
    if (this.#disposing)
      return send(this.#toFault(request, unavailable(SHUTTING_DOWN)));

    const container = isContainer(content.contentType);
    if (!this.#options.awaitOneWay && !container) {
      const acknowledge = (): void => {
        this.#acknowledged.add(acknowledge);
        sending ??= send(request.createResponse());
      };
      request.set(acknowledgeKey, acknowledge);
    }
    this.#inFlight.enter();
    const share = new Share(this.#budget, request);
    request.set(meterKey, share);
    let response: Packet;
    try {
      let { body } = content;
      taps = this.#tapping.map((it) => it.wireTap!(request));
      for (const tap of taps) {
        const url = new URL(request.address);
        if (line) url.search = line.query;
        body = tap(
          { method: line?.method ?? "POST", url, headers: incoming.headers },
          body,
        );
      }
      const { authenticate } = this.#options;
      if (authenticate) await authenticateRequest(authenticate, request);
      // A container's codec meters its envelope, and lets the attachments stream.
      if (!container || this.#service.plainHttp) body = share.envelope(body);
      const mismatch = await this.#codec.read({ ...content, body }, request);
      response = mismatch
        ? request.createResponse(mismatch)
        : await this.#run(request);
    } catch (error) {
      // A body that was given up must not hold its room while the refusal is sent.
      share.release();
      response = this.#toFault(request, error);
    }
    const sender = request.get(detourKey)?.senderFor(response);
    if (sender) {
      const accepted = request.createResponse();
      // The 202 ends the request's attachments, which the response may yet read.
      if (!request.get(storeKey)) sending ??= send(accepted);
      try {
        const { content } = await this.#replies.encode(request, response, taps);
        if (content) await sender(content);
      } catch (error) {
        this.report(error, request);
      }
      response = accepted;
    }
    await (sending ??= send(response));
    share.release();
    this.#inFlight.leave();
  }

  dispose(): Promise<void> {
    return (this.#disposing ??= this.#inFlight
      .drained()
      .then(() => disposeAll([...this.#tubes, this.#service])));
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
    if (request.get(storeKey)?.flaws.has(error as object)) blameCaller(error);
    const acknowledge = request.get(acknowledgeKey);
    // Once the caller has gone with its 202, only the owner can hear of a fault.
    if (
      acknowledge &&
      this.#acknowledged.has(acknowledge) &&
      !request.get(detourKey) &&
      isForCaller(error)
    )
      this.report(error, request);
    const { soapVersion } = this.#service;
    return faultResponse(soapVersion, request, error, this.report);
  };
}
