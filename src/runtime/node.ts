export { dataFromFile, saveToFile } from "./core/node/data-files.js";
export { createDispatch, createHttpDispatch } from "./client/node/dispatch.js";
export { httpAuth } from "./features/http-auth/node/feature.js";
export type {
  KerberosContext,
  KerberosPackage,
} from "./features/http-auth/node/kerberos.js";
export type { NegotiateOptions } from "./features/http-auth/node/negotiate.js";
export type { AuthScheme } from "./features/http-auth/schemes.js";
export { nodeHttpTransport } from "./transport/http/node/http.js";
export { currentContext } from "./server/node/current-context.js";
export { nodeHandler } from "./transport/http/host/node/handler.js";
export type { NodeHandler } from "./transport/http/host/node/handler.js";
export type { HttpServerOptions } from "./transport/http/host/node/http-server.js";
export type { PublishedEndpoint } from "./transport/http/host/node/shared-server.js";
export { publish } from "./transport/http/host/node/publish.js";
export type { PublishOptions } from "./transport/http/host/node/publish.js";
