import type { ClassEndpointDescriptor } from "../server/class/resolver.js";
import type { Implementation } from "../server/instances.js";
import { contextStorage } from "../server/node/current-context.js";
import type { EndpointOptions } from "../server/options.js";
import type { WSEndpoint } from "../transport/endpoint.js";
import { createClassEndpoint as createPortable } from "./class-endpoint.js";
import { withDisk } from "./node-endpoints.js";

/** An endpoint for a class that wsgen read, with `currentContext()` and with a disk for attachments. */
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
