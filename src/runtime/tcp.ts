export type { TcpEncoding } from "./features/tcp/negotiation.js";
export { tcp } from "./features/tcp/node/feature.js";
export type { TcpOptions } from "./features/tcp/node/pool.js";
export { publish } from "./features/tcp/server/node/publish.js";
export type { TcpPublishOptions } from "./features/tcp/server/node/publish.js";
