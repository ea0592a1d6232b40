import { withMarshaller } from "../pipeline/attachments/marshaller.js";
import type { ReadOptions } from "../binding/context.js";
import { invalidOption } from "../core/errors.js";
import type { Warning } from "../core/errors.js";
import { handlersFeature } from "../protocol/handlers/chain.js";
import { mustUnderstandFeature } from "../protocol/soap/must-understand.js";
import { clientLimits, resolveLimits } from "../core/limits.js";
import { attachmentSet } from "../pipeline/message/attachments.js";
import type { ValueOptions } from "../pipeline/message/body.js";
import type { Message } from "../pipeline/message/message.js";
import type { OperationBinding } from "../protocol/soap/operation-binding.js";
import {
  buildHeaders,
  checkHeaderKeys,
} from "../protocol/soap/soap-headers.js";
import type { HeaderBindings } from "../protocol/soap/soap-headers.js";
import type { SoapVersion } from "../pipeline/message/soap-version.js";
import { faultMessage } from "../protocol/soap/write-fault.js";
import type { BindingDescriptor } from "../binding/service-descriptors.js";
import { credentialsKey } from "../pipeline/credentials.js";
import { idempotentKey } from "../pipeline/delivery.js";
import type { TransportFactory } from "../pipeline/transport.js";
import { mergeFeatures } from "../pipeline/feature.js";
import type { Feature } from "../pipeline/feature.js";
import { createPacket, DEFAULT_TIMEOUT_MS } from "../pipeline/packet.js";
import type { OperationInfo, Packet, PacketInit } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import { parseEndpoint, resolveDestination } from "./destination.js";
import type { Destination } from "./destination.js";
import type { CallOptions, ClientOptions } from "./options.js";
import { createPipeline } from "./pipeline.js";
import type { Pipeline, Protocol } from "./pipeline.js";
import { resolveSpelling } from "./spelling.js";
import { warningPrinter } from "./warnings.js";

export interface ChannelSetup {
  readonly soapVersion: SoapVersion;
  readonly binding?: BindingDescriptor | undefined;
  readonly address?: string | undefined;
  readonly features?: readonly Feature[] | undefined;
  /** Default: SOAP. */
  readonly protocol?: Protocol | undefined;
  readonly bind?: (operation: OperationInfo) => OperationBinding;
}

/** What typed clients and Dispatch share: options, destination and pipeline. */
export class Channel {
  readonly pipeline: Pipeline;
  readonly valueOptions: ValueOptions;
  readonly #address: string | undefined;
  readonly #options: ClientOptions;
  readonly #destination: Destination;
  readonly #onWarning: (warning: Warning) => void;

  /** `options` have been checked. */
  constructor(
    http: TransportFactory,
    setup: ChannelSetup,
    options: ClientOptions,
  ) {
    const { soapVersion, binding, address, protocol } = setup;
    const limits = resolveLimits(clientLimits, options.limits);
    const spelling = resolveSpelling(options.xml, soapVersion);
    this.#address = address;
    this.#options = { ...options };
    this.#destination = resolveDestination(
      {
        url: address ? parseEndpoint(address) : undefined,
        credentials: undefined,
        headers: new TransportHeaders(),
      },
      options,
    );
    this.valueOptions = {
      validate: options.validate ?? false,
      limits,
      spelling,
    };
    this.#onWarning = options.onWarning ?? warningPrinter();

    const bind = (operation: OperationInfo | undefined) =>
      operation && setup.bind?.(operation);
    const handlers = handlersFeature(options.handlers, {
      side: "client",
      soapVersion,
      options: this.valueOptions,
      bind,
      faultMessage: (fault) => faultMessage(soapVersion, fault),
    });
    const mustUnderstand = mustUnderstandFeature(options, ({ operation }) =>
      Array.from(
        bind(operation)?.output?.headers.values() ?? [],
        (it) => it.name,
      ),
    );
    const defaults = [mustUnderstand, ...(setup.features ?? [])];
    this.pipeline = createPipeline(
      http,
      // The handlers are an option and no default, so no feature replaces them.
      [handlers, ...mergeFeatures(defaults, options.features)],
      {
        side: "client",
        soapVersion,
        binding,
        limits,
        spelling,
        plainHttp: !!protocol,
      },
      options,
      spelling,
      protocol,
    );
  }

  /** Adds the client's and the call's headers to `message`, and addresses it. */
  request(
    init: Pick<PacketInit, "action" | "operation" | "oneWay">,
    message: Message,
    options: CallOptions,
    declared: HeaderBindings = new Map(),
  ): Packet {
    const own = this.#options;
    const { url, credentials, headers } = resolveDestination(
      this.#destination,
      options,
    );
    if (!url) {
      throw invalidOption(
        this.#address === undefined
          ? "Set the endpoint option."
          : `The WSDL's address, "${this.#address}", is not a URL. Set the endpoint option.`,
      );
    }
    if (options.soapHeaders) {
      const owner = init.operation?.name ?? "a Dispatch";
      checkHeaderKeys(options.soapHeaders, declared.keys(), owner);
    }
    const layers = [own.soapHeaders ?? {}, options.soapHeaders ?? {}];
    const { attachments } = message;
    const writing = withMarshaller(this.valueOptions, attachments);
    for (const header of buildHeaders(declared, layers, writing))
      message.headers.add(header);
    if (options.attachments)
      for (const it of attachmentSet(options.attachments).known)
        attachments.add(it);
    const packet = createPacket(
      {
        message,
        address: url.href,
        action: init.action,
        operation: init.operation,
        oneWay: init.oneWay ?? false,
        transportHeaders: headers,
        secure: url.protocol === "https:",
        signal: options.signal,
        timeoutMs: options.timeoutMs ?? own.timeoutMs ?? DEFAULT_TIMEOUT_MS,
      },
      this.#onWarning,
    );
    for (const { properties = [] } of [own, options])
      for (const [key, value] of properties) packet.set(key, value);
    packet.set(credentialsKey, credentials);
    packet.set(idempotentKey, options.idempotent);
    return packet;
  }

  readOptions(response: Packet): ReadOptions {
    return {
      side: "client",
      ...this.valueOptions,
      onWarning: (warning) => response.warn(warning),
    };
  }
}
