// The part of `spi` that needs Node.

// Writing a client's transport.
export { spillToDisk } from "./pipeline/attachments/node/temp-file.js";
export { ownAgentKey } from "./transport/http/node/connections.js";

// Hosting endpoints on a socket. A copy of the runtime has these only with a server.
export { publish } from "./transport/http/host/node/publish.js";
export type { PublishOptions } from "./transport/http/host/node/publish.js";
export type { PublishedEndpoint } from "./transport/http/host/node/shared-server.js";
export { listenOnSocket } from "./transport/http/host/node/socket-host.js";
export type {
  SocketHost,
  SocketRoute,
} from "./transport/http/host/node/socket-host.js";
