import { resolveLimits } from "../core/limits.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { httpAdapter } from "./http-adapter.js";
import { fetchHandler } from "../transport/http/host/fetch.js";
import { serverLimits } from "./options.js";
import type { EndpointOptions } from "./options.js";
import { ServerPipeline } from "./pipeline.js";
import type { ServiceFactory } from "./service.js";

export function assembleEndpoint(
  createService: ServiceFactory,
  given: EndpointOptions,
): WSEndpoint {
  const options = { ...given };
  const limits = resolveLimits(serverLimits(), options.limits);
  const service = createService({
    validate: options.validate ?? false,
    limits,
  });
  const pipeline = new ServerPipeline(service, options, limits);
  const { minBytesPerSecond = 256 } = options;
  const { soapVersion } = service;
  const { timeoutMs } = pipeline;
  const settings = { soapVersion, limits, timeoutMs, minBytesPerSecond };
  const handleHttp = httpAdapter(pipeline, service, options, settings);
  return {
    httpMethod: service.plainHttp?.method,
    settings,
    fetch: fetchHandler(handleHttp),
    dispose: () => pipeline.dispose(),
    handle: (request, respond) => pipeline.handle(request, respond),
    handleHttp,
  };
}
