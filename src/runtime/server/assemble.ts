import { resolveLimits } from "../core/limits.js";
import { resolveSpelling } from "../protocol/xml-options.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { fetchHandler } from "../transport/http/host/fetch.js";
import type { Spelling } from "../xml/writer.js";
import { httpAdapter } from "./http-adapter.js";
import { toResolver } from "./instances.js";
import { serverLimits } from "./options.js";
import type { EndpointOptions } from "./options.js";
import { ServerPipeline } from "./pipeline.js";
import type { Service, ServiceFactory } from "./service.js";

/** Joins a service and its implementation to tubes, a codec and the adapters for hosts. */
export function assembleEndpoint(
  define: ServiceFactory,
  implementation: unknown,
  given: EndpointOptions,
): WSEndpoint {
  const options = { ...given };
  const limits = resolveLimits(serverLimits(), options.limits);
  const { validate = false, tolerant, onInvalidValue } = options;
  const writing = {
    validate,
    limits,
    tolerant,
    onInvalidValue,
    xsiType: options.xml?.xsiType,
    spelling: undefined as Spelling | undefined,
  };
  const service: Service = {
    ...define(writing),
    options: writing,
    resolver: toResolver(implementation),
    invoker: options.invoker,
  };
  const { soapVersion } = service.protocol.traits;
  // The envelope's prefix depends on the SOAP version, which only the defined service tells.
  writing.spelling = resolveSpelling(options.xml, soapVersion);
  const pipeline = new ServerPipeline(
    service,
    options,
    limits,
    writing.spelling,
  );
  const { minBytesPerSecond = 256 } = options;
  const { timeoutMs } = pipeline;
  const { isContainer } = pipeline.codec;
  const settings = {
    soapVersion,
    limits,
    timeoutMs,
    minBytesPerSecond,
    isContainer,
  };
  const handleHttp = httpAdapter(pipeline, service, options, settings);
  return {
    httpMethod: service.protocol.urlSpace?.method,
    settings,
    fetch: fetchHandler(handleHttp),
    dispose: () => pipeline.dispose(),
    handle: (request, respond) => pipeline.handle(request, respond),
    handleHttp,
    reportRejection:
      options.onRejected && ((it) => pipeline.reportRejection(it)),
  };
}
