import type { ReadOptions } from "../binding/context.js";
import type { SchemaDescriptor } from "../binding/descriptors.js";
import type {
  BindingDescriptor,
  OperationDescriptor,
} from "../binding/service-descriptors.js";
import { liftedChecks } from "../binding/unchecked.js";
import { invalidOption } from "../core/errors.js";
import type { Warning } from "../core/errors.js";
import { clientLimits, resolveLimits } from "../core/limits.js";
import { publicUrl } from "../core/secrets.js";
import { warningPrinter } from "../core/warnings.js";
import { withMarshaller } from "../pipeline/attachments/marshaller.js";
import { credentialsKey, trustedUrlKey } from "../pipeline/credentials.js";
import { idempotentKey } from "../pipeline/delivery.js";
import { mergeFeatures } from "../pipeline/feature.js";
import type { Feature, FeatureContext } from "../pipeline/feature.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import type { ValueOptions } from "../pipeline/message/body.js";
import { createPacket, DEFAULT_TIMEOUT_MS } from "../pipeline/packet.js";
import type { Packet } from "../pipeline/packet.js";
import { signedKey } from "../pipeline/received.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import type { TransportFactory } from "../pipeline/transport.js";
import { handlersFeature } from "../protocol/handlers/chain.js";
import { uncheckedKey } from "../protocol/handlers/context.js";
import type { ClientProtocol } from "../protocol/protocol.js";
import type { DeclaredHeaders } from "../protocol/soap/must-understand.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import type { FaultClasses } from "../protocol/soap/received-fault.js";
import { expectationKey } from "../protocol/soap/repair/expectation.js";
import {
  buildHeaders,
  checkHeaderKeys,
  headerKey,
} from "../protocol/soap/soap-headers.js";
import type { HeaderBindings } from "../protocol/soap/soap-headers.js";
import { resolveSpelling } from "../protocol/xml-options.js";
import type { CallOptions } from "./call-options.js";
import { CallQueue } from "./call-queue.js";
import { parseEndpoint, resolveDestination } from "./destination.js";
import type { Destination, Route } from "./destination.js";
import type { PreparedCall } from "./form.js";
import type { AnyInterceptor } from "./interceptor.js";
import { splitFunctions } from "./option-functions.js";
import type { Answers, OptionFunctions } from "./option-functions.js";
import type { ClientOptions } from "./options.js";
import { clientClosed, createPipeline } from "./pipeline.js";
import type { Pipeline } from "./pipeline.js";
import { RunningCalls } from "./running-calls.js";
import type { CallLimits } from "./running-calls.js";

/** What a client knows before its options: from its contract, or from the kind of Dispatch that it is. */
export interface ChannelSetup {
  readonly protocol: ClientProtocol;
  readonly binding?: BindingDescriptor | undefined;
  readonly schema?: SchemaDescriptor | undefined;
  readonly address?: string | undefined;
  readonly features?: readonly Feature[] | undefined;
  readonly faults?: FaultClasses | undefined;
  readonly bind?: (descriptor: OperationDescriptor) => OperationBinding;
}

/** What all calls of one client share: its options, its destination and its pipeline. */
export class Channel {
  readonly pipeline: Pipeline;
  readonly valueOptions: ValueOptions;
  readonly faultClasses: FaultClasses;
  readonly interceptors: readonly AnyInterceptor[];
  /** The queue of a client that has `maxConcurrentCalls`. */
  readonly queue: CallQueue | undefined;
  /** The options that are functions, if there are any. */
  readonly functions: OptionFunctions | undefined;
  /** For each open stream, the function that ends its loop with an error. */
  readonly streams: Set<(error: Error) => void> = new Set();
  readonly #address: string | undefined;
  readonly #binding: BindingDescriptor | undefined;
  #headerKeys: ReadonlySet<string> | undefined;
  readonly #options: ClientOptions;
  readonly #destination: Destination;
  readonly #onWarning: (warning: Warning) => void;
  readonly #intercepted = new RunningCalls();
  readonly #isMessageName: (localName: string) => boolean;
  #closing: Promise<void> | undefined;

  /** The caller has checked `options`. */
  constructor(
    http: TransportFactory,
    setup: ChannelSetup,
    options: ClientOptions,
  ) {
    const { binding, address, protocol, bind } = setup;
    const { soapVersion } = protocol.traits;
    const limits = resolveLimits(clientLimits, options.limits);
    const spelling = resolveSpelling(options.xml, soapVersion);
    this.faultClasses = setup.faults ?? {};
    this.#address = address;
    this.#isMessageName = (localName) =>
      Object.values(binding?.operations ?? {})
        .flatMap(({ input, output }) => [input, output])
        .some(
          (it) =>
            it && "element" in it && it.element.split(":").pop() === localName,
        );
    this.#binding = binding;
    [this.#options, this.functions] = splitFunctions(options);
    this.#checkHeaders(this.#options);
    this.#destination = this.#clientDestination(this.#options);
    const { maxConcurrentCalls = Infinity } = options;
    if (maxConcurrentCalls < Infinity)
      this.queue = new CallQueue(maxConcurrentCalls);
    this.valueOptions = {
      validate: options.validate ?? false,
      limits,
      spelling,
      onInvalidValue: options.onInvalidValue,
      xsiType: options.xml?.xsiType,
      unchecked: liftedChecks(options.unchecked),
    };
    this.#onWarning = options.onWarning ?? warningPrinter();

    const handlers = handlersFeature(options.handlers, {
      side: "client",
      soapVersion,
      options: this.valueOptions,
      bind,
      faultMessage: protocol.faultMessage,
    });
    const declared: DeclaredHeaders = ({ operation }) => {
      const output = operation && bind?.(operation.descriptor).output;
      return Array.from(output?.headers.values() ?? [], (it) => it.name);
    };
    const defaults = [
      ...protocol.defaultFeatures(options, declared),
      ...(setup.features ?? []),
    ];
    const { roles } = options;
    const features = mergeFeatures(defaults, options.features);
    const context: FeatureContext = {
      side: "client",
      ...protocol.traits,
      binding,
      schema: setup.schema,
      portFeatures: setup.features,
      limits,
      roles,
      spelling,
      tolerant: !options.validate,
    };
    this.interceptors = [
      ...(options.interceptors ?? []),
      ...features.flatMap((it) => it.clientInterceptor?.(context) ?? []),
    ];
    this.pipeline = createPipeline(
      http,
      // The handlers are an option and no default, so no feature replaces them.
      [handlers, ...features],
      context,
      options,
      protocol,
      this.queue,
    );
  }

  #checkHeaders({ soapHeaders }: Answers): void {
    if (!soapHeaders) return;
    const binding = this.#binding;
    this.#headerKeys ??= new Set(
      Object.values(binding?.operations ?? {}).flatMap(
        ({ input }) => input.headers?.map(headerKey) ?? [],
      ),
    );
    checkHeaderKeys(
      soapHeaders,
      this.#headerKeys,
      binding ? "the binding" : "a Dispatch",
    );
  }

  #clientDestination(options: ClientOptions): Destination {
    const url = this.#address ? parseEndpoint(this.#address) : undefined;
    return resolveDestination(
      { url, credentials: undefined, headers: new TransportHeaders() },
      options,
    );
  }

  get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Runs a call's interceptors, for which closing waits, so that they can still reach `next`. */
  admit<T>(options: CallOptions | null, work: () => Promise<T>): Promise<T> {
    if (this.closed) return Promise.reject(clientClosed());
    const running = work();
    // The options have not been checked yet, since an interceptor may replace them.
    const signal =
      typeof options?.signal?.aborted === "boolean"
        ? options.signal
        : undefined;
    const timeoutMs =
      options?.timeoutMs ?? this.#options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    return this.#intercepted.track({ signal, timeoutMs }, running);
  }

  /** Refuses new calls, ends streams, waits for the other calls, then disposes the tubes and transports. */
  close(): Promise<void> {
    for (const end of this.streams) end(clientClosed());
    return (this.#closing ??= this.#intercepted
      .ended()
      .then(() => this.pipeline.close()));
  }

  /** The options for writing the values of one call. */
  writeOptions({ unchecked }: CallOptions): ValueOptions {
    return unchecked === undefined
      ? this.valueOptions
      : { ...this.valueOptions, unchecked: liftedChecks(unchecked) };
  }

  /** The signal and the time-out of a call. */
  limitsOf({ signal, timeoutMs }: CallOptions): CallLimits {
    return {
      signal,
      timeoutMs: timeoutMs ?? this.#options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    };
  }

  /** Lays a call's options over the client's, and over what the client's functions have answered. */
  route(
    prepared: PreparedCall,
    options: CallOptions,
    answers?: Answers,
  ): Route {
    const declared: HeaderBindings =
      prepared.declared?.input.headers ?? new Map();
    const own = answers ? { ...this.#options, ...answers } : this.#options;
    if (answers) this.#checkHeaders(answers);
    const { url, credentials, headers, trusted } = resolveDestination(
      answers ? this.#clientDestination(own) : this.#destination,
      options,
      // A call with its own endpoint does not ask for the client's, whose origin is then unknown.
      this.functions?.endpoint !== undefined && options.endpoint !== undefined,
    );
    if (!url) {
      throw invalidOption(
        this.#address === undefined
          ? "Set the endpoint option."
          : `The WSDL's address, "${this.#address}", is not a URL. Set the endpoint option.`,
      );
    }
    if (options.soapHeaders) {
      const owner = prepared.operation?.name ?? "a Dispatch";
      checkHeaderKeys(options.soapHeaders, declared.keys(), owner);
    }
    const layers = [own.soapHeaders ?? {}, options.soapHeaders ?? {}];
    const soapHeaders =
      (own.soapHeaders ?? options.soapHeaders)
        ? buildHeaders(
            declared,
            layers,
            withMarshaller(
              this.writeOptions(options),
              prepared.message.attachments,
            ),
          )
        : [];
    return { url, credentials, headers, trusted, soapHeaders };
  }

  /** The packet for a call: addressed, and with the client's and the call's headers. */
  request(prepared: PreparedCall, options: CallOptions, route: Route): Packet {
    const { message, action, operation, oneWay = false } = prepared;
    const { url, credentials, headers, soapHeaders } = route;
    const own = this.#options;
    const { attachments } = message;
    for (const header of soapHeaders) message.headers.add(header);
    if (options.attachments)
      for (const it of attachmentSet(options.attachments).known)
        attachments.add(it);
    const packet = createPacket(
      {
        message,
        address: url.href,
        action,
        operation,
        oneWay,
        transportHeaders: headers,
        secure: url.protocol === "https:",
        signal: options.signal,
        timeoutMs: options.timeoutMs ?? own.timeoutMs ?? DEFAULT_TIMEOUT_MS,
      },
      this.#onWarning,
    );
    for (const { properties = [] } of [own, options, prepared])
      for (const [key, value] of properties) packet.set(key, value);
    if (options.unchecked !== undefined)
      packet.set(uncheckedKey, liftedChecks(options.unchecked));
    if (!own.validate) {
      const reply = prepared.declared?.output?.body;
      packet.set(expectationKey, { request: message.payloadName, reply });
    }
    packet.set(credentialsKey, credentials);
    packet.set(trustedUrlKey, route.trusted);
    packet.set(idempotentKey, options.idempotent);
    return packet;
  }

  /** The URL of a call as an error may show it. The options may be what is wrong. */
  endpointOf(options: CallOptions | null | undefined): string | undefined {
    const given = options?.endpoint;
    const url = given ? parseEndpoint(given) : this.#destination.url;
    return url && publicUrl(url);
  }

  readOptions(response: Packet): ReadOptions {
    return {
      side: "client",
      ...this.valueOptions,
      signed: response.get(signedKey),
      isOtherMessage: this.#isMessageName,
      onWarning: (warning) => response.warn(warning),
    };
  }
}
