import { tempFile } from "../pipeline/attachments/node/temp-file.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { fetchHandler } from "../transport/http/host/fetch.js";
import type { Implementation } from "../server/instances.js";
import type { EndpointOptions } from "../server/options.js";
import { createEndpoint as createPortable } from "./endpoints.js";
import type { EndpointDescriptor } from "../server/soap-port.js";

/** Lets attachments wait in files also where the host, such as `fetch`, offers none. */
export function withDisk(endpoint: WSEndpoint): WSEndpoint {
  const handleHttp: WSEndpoint["handleHttp"] = (call, respond) =>
    endpoint.handleHttp(
      call.spill ? call : Object.assign(call, { spill: tempFile }),
      respond,
    );
  return { ...endpoint, handleHttp, fetch: fetchHandler(handleHttp) };
}

/**
 * Makes the typed endpoint of a SOAP port, whose attachments may wait in
 * temporary files. Generated code calls this.
 */
export function createEndpoint<T extends object>(
  port: EndpointDescriptor,
  implementation: Implementation<T>,
  options?: EndpointOptions,
): WSEndpoint {
  return withDisk(createPortable(port, implementation, options));
}
