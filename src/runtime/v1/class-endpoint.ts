import { classResolver } from "../server/class/resolver.js";
import type { ClassEndpointDescriptor } from "../server/class/resolver.js";
import type { Implementation } from "../server/instances.js";
import type { EndpointOptions } from "../server/options.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { createEndpoint } from "./endpoints.js";

/** An endpoint whose implementation has the signatures that wsgen read. */
export function createClassEndpoint<T extends object>(
  port: ClassEndpointDescriptor,
  implementation: Implementation<T>,
  options?: EndpointOptions,
): WSEndpoint {
  return createEndpoint(port, classResolver(port, implementation), options);
}
