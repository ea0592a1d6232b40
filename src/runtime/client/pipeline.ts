import { invalidOption, WebServiceError } from "../core/errors.js";
import { arrivingReplyKey } from "../pipeline/arriving-reply.js";
import { assembleTubes } from "../pipeline/feature.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import type { Packet } from "../pipeline/packet.js";
import { receivedReplyKey } from "../pipeline/received.js";
import type { Transport, TransportFactory } from "../pipeline/transport.js";
import { connectTubes, disposeAll } from "../pipeline/tube.js";
import type { Next, Tube } from "../pipeline/tube.js";
import type { ClientProtocol } from "../protocol/protocol.js";
import { wcfTransportOf } from "../transport/wcf-transports.js";
import type { CallQueue } from "./call-queue.js";
import type { ClientOptions } from "./options.js";
import { RunningCalls } from "./running-calls.js";
import type { CallLimits } from "./running-calls.js";

/** A client's tubes, codec and transports. It knows nothing of typed values. */
export interface Pipeline {
  /** Runs a call, which sends its request with `send`. An abort rejects it at once. */
  call<T>(limits: CallLimits, work: (send: Next) => Promise<T>): Promise<T>;
  /** Why a reply must be whole before any of it is given, if that is so. */
  readonly needsWhole: string | undefined;
  /** Refuses new requests, waits for those in flight, then disposes all. */
  close(): Promise<void>;
}

/** The error for a call that begins after `closeClient`. */
export function clientClosed(): WebServiceError {
  return new WebServiceError("CLIENT_CLOSED", "The client was closed.");
}

/** Sends a request. A call that streams gets its response before the transport is done. */
function sendBy(transport: Transport, request: Packet): Promise<Packet> {
  const arriving = request.get(arrivingReplyKey);
  return arriving
    ? arriving.send(() => transport.send(request))
    : transport.send(request);
}

/** Names what keeps a reply from being streamed: a tube of this feature, or else one of the user's. */
function mayReadBody(feature: string | undefined): string {
  if (feature && feature !== "handlers")
    return `the feature ${feature} needs the whole reply`;
  return `a ${feature ? "handler" : "tube"} may read the body. If it does not, give it headersOnly: true`;
}

export function createPipeline(
  httpTransport: TransportFactory,
  features: readonly Feature[],
  context: FeatureContext,
  options: ClientOptions,
  protocol: ClientProtocol,
  queue: CallQueue | undefined,
): Pipeline {
  const { limits, spelling } = context;
  const xml = {
    limits,
    spelling,
    tolerant: !options.validate,
    onRawXml: options.onRawReply,
    onRawRequest: options.onRawRequest,
  };
  const transportContext = {
    tls: options.tls,
    proxy: options.proxy,
    noProxy: options.noProxy,
    agent: options.agent,
    fetch: options.fetch,
    followRedirects: options.followRedirects,
    insecureHTTPParser: options.insecureHTTPParser,
    limits,
    codec: protocol.codec(xml, features, context),
    httpExchange: protocol.httpExchange,
    httpFilters: features.flatMap((it) => it.httpFilter?.(context) ?? []),
  };
  const factories = new Map([
    ["http", httpTransport],
    ["https", httpTransport],
    ...features.flatMap((it) => Object.entries(it.transports ?? {})),
  ]);
  const transports = new Map<TransportFactory | undefined, Transport>();
  for (const factory of new Set(factories.values()))
    transports.set(factory, factory(transportContext));

  const owners = new Map<Tube, string>();
  const tubes = assembleTubes(options.tubes ?? [], features, context, owners);
  const bodyReader = tubes.find((it) => !it.headersOnly);
  const run = connectTubes(tubes, async (request) => {
    const scheme = request.address.split(":", 1)[0]?.toLowerCase() ?? "";
    const transport = transports.get(factories.get(scheme));
    request.set(receivedReplyKey, {});
    if (transport && queue)
      return queue.send(request, (it) => sendBy(transport, it));
    if (transport) return sendBy(transport, request);
    const wcf = wcfTransportOf(request.address);
    throw invalidOption(
      wcf
        ? `"${scheme}:" addresses are for ${wcf}, which wsimport does not support. Use the client of the service's HTTP port, or ask its owner for one.`
        : `No transport serves "${scheme}:" addresses. Set the endpoint option, or add a feature that has one, as tcp() (--with tcp) has for SOAP/TCP.`,
    );
  });

  const calls = new RunningCalls();
  let closing: Promise<void> | undefined;
  return {
    needsWhole: options.onRawReply
      ? "onRawReply is set"
      : bodyReader && mayReadBody(owners.get(bodyReader)),
    call(limits, work) {
      if (closing) return Promise.reject(clientClosed());
      return calls.run(limits, () => work(run));
    },
    close: () =>
      (closing ??= calls
        .ended()
        .then(() => disposeAll([...tubes, ...transports.values()]))),
  };
}
