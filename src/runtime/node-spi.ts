// The part of `spi` that needs Node.

// Writing a client's transport.
export { tempFile } from "./pipeline/attachments/node/temp-file.js";
export { ownAgentKey } from "./transport/http/node/connections.js";
export { bareHost } from "./transport/http/node/proxy.js";

// Hosting endpoints on a socket. A copy of the runtime has these only with a server.
export { Drain } from "./transport/http/host/node/drain.js";
export { publish } from "./transport/http/host/node/publish.js";
export type { PublishOptions } from "./transport/http/host/node/publish.js";
export {
  joinServer,
  routeOf,
  serverAt,
  startServer,
} from "./transport/http/host/node/shared-server.js";
export type {
  PublishedEndpoint,
  SharedServer,
} from "./transport/http/host/node/shared-server.js";
