import type { WSEndpoint } from "../transport/endpoint.js";
import type { Implementation } from "../server/instances.js";
import { contextStorage } from "../server/node/current-context.js";
import { withDisk } from "./node-endpoints.js";
import type { EndpointOptions } from "../server/options.js";
import { createClassEndpoint as createPortable } from "../server/class/endpoint.js";
import type { ClassEndpointDescriptor } from "../server/class/endpoint.js";

/** The same, with `currentContext()` and a disk. */
export function createClassEndpoint<T extends object>(
  port: ClassEndpointDescriptor,
  implementation: Implementation<T>,
  options?: EndpointOptions,
): WSEndpoint {
  const storage = contextStorage();
  return withDisk(
    createPortable(
      { ...port, around: (context, run) => storage.run(context, run) },
      implementation,
      options,
    ),
  );
}
