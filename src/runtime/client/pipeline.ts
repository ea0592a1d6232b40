import { storeKey } from "../pipeline/attachments/part-store.js";
import { bindingCodec } from "../protocol/soap/binding-codec.js";
import type { Codec } from "../pipeline/codec.js";
import { textCodec } from "../protocol/soap/text-codec.js";
import type { TextCodecOptions } from "../protocol/soap/text-codec.js";
import { invalidOption, WebServiceError } from "../core/errors.js";
import type { HttpExchange } from "../pipeline/http-filter.js";
import type { Transport, TransportFactory } from "../pipeline/transport.js";
import { assembleTubes } from "../pipeline/feature.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import type { Packet } from "../pipeline/packet.js";
import { connectTubes, disposeAll } from "../pipeline/tube.js";
import type { Spelling } from "../xml/writer.js";
import { leadsToAttachments } from "../protocol/soap/received-fault.js";
import { RunningCalls } from "./running-calls.js";
import type { ClientOptions } from "./options.js";

/** A client's tubes, codec and transports. It knows nothing of typed values. */
export interface Pipeline {
  /** Sends the request. The call lasts until `read` has made its result of the response. */
  call<T>(
    request: Packet,
    read: (response: Packet) => T | Promise<T>,
  ): Promise<T>;
  /** Refuses new requests, waits for those in flight, then disposes all. */
  close(): Promise<void>;
}

/** What is spoken in place of SOAP. */
export interface Protocol {
  codec(options: TextCodecOptions): Codec;
  readonly httpExchange: HttpExchange;
}

export function createPipeline(
  httpTransport: TransportFactory,
  features: readonly Feature[],
  context: FeatureContext,
  options: ClientOptions,
  spelling: Spelling | undefined,
  protocol?: Protocol,
): Pipeline {
  const { soapVersion, limits } = context;
  const text = (protocol?.codec ?? textCodec)({
    soapVersion,
    limits,
    spelling,
    tolerant: !options.validate,
    onRawXml: options.onRawReply,
  });
  const transportContext = {
    tls: options.tls,
    proxy: options.proxy,
    noProxy: options.noProxy,
    agent: options.agent,
    fetch: options.fetch,
    limits,
    codec: protocol ? text : bindingCodec(text, features, context),
    httpExchange: protocol?.httpExchange,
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

  const tubes = assembleTubes(options.tubes ?? [], features, context);
  const run = connectTubes(tubes, async (request) => {
    const scheme = request.address.split(":", 1)[0]?.toLowerCase() ?? "";
    const transport = transports.get(factories.get(scheme));
    if (transport) return transport.send(request);
    throw invalidOption(
      `No transport serves "${scheme}:" addresses. Set the endpoint option, or add a feature that has one, as tcp() (--with tcp) has for SOAP/TCP.`,
    );
  });

  const calls = new RunningCalls();
  let closing: Promise<void> | undefined;
  return {
    async call(request, read) {
      if (closing)
        throw new WebServiceError("CLIENT_CLOSED", "The client was closed.");
      return calls.run(request, async () => {
        try {
          return await read(await run(request));
        } catch (error) {
          // Parts that nobody can reach would hold their connection and file.
          if (!leadsToAttachments(error)) request.get(storeKey)?.close();
          throw error;
        }
      });
    },
    close: () =>
      (closing ??= calls
        .ended()
        .then(() => disposeAll([...tubes, ...transports.values()]))),
  };
}
